//! `--memory` and `--work-dir` of `repeats` and `dedup`. The seams of the passes are tested in `tests/uses/passes.rs`.

use crate::harness::Folder;
use crate::texts::{dna, fasta, gzip, random};

/// Some megabytes of JSONL, in which every document has one passage, and some have another's. One line is long.
fn corpus() -> Vec<u8> {
    let letters = |seed, len| String::from_utf8(random(seed, len, b"abcdefgh ")).unwrap();
    let line = |id: u64| {
        let own = letters(id, if id == 77 { 3 << 20 } else { 500 });
        let (all, some) = (letters(!0, 90), letters(id / 3 % 1000, 200));
        format!("{{\"id\":{id},\"text\":\"{own}\\n{all}{some}\"}}\n").into_bytes()
    };
    (0..8000).flat_map(line).collect()
}

fn folder() -> Folder {
    let (folder, corpus) = (Folder::new(), corpus());
    folder.write("b.jsonl.gz", gzip(corpus.rsplit(|&byte| byte == b'\n').nth(1).unwrap()));
    folder.write("c.txt", &corpus[..2 << 20]);
    folder.write("a.jsonl", corpus);
    folder
}

#[test]
fn any_budget_gives_the_same_bytes() {
    let folder = folder();
    folder.write("c.txt", &folder.read("c.txt")[1..]);
    folder.write("d.fa", fasta(&[("x", &dna(1, 900_000)), ("y", &dna(1, 800_000))], 70));
    for rest in ["--top 2", "--against b.jsonl.gz"] {
        let line = format!("repeats a.jsonl b.jsonl.gz c.txt d.fa --min-len 100 --json {rest}");
        let [ample, small] = ["2G -o ample", "25M -o small"]
            .map(|memory| folder.run(&format!("{line} --memory {memory}")).text());
        assert_eq!(ample, small);
        assert!(folder.read("ample") == folder.read("small") && !folder.read("small").is_empty());
    }
    let line = "dedup a.jsonl b.jsonl.gz c.txt --min-len 100 --json";
    let [ample, small] = ["2G -o one", "25M -o other --work-dir other"]
        .map(|memory| folder.run(&format!("{line} --memory {memory}")).text());
    assert_eq!(ample, small);
    for name in ["a.jsonl", "b.jsonl.gz", "c.txt"] {
        assert!(folder.read(&format!("one/{name}")) == folder.read(&format!("other/{name}")));
    }
    assert_eq!(std::fs::read_dir(folder.path("other")).unwrap().count(), 3);
}

#[test]
fn a_pipe_may_be_larger_than_the_budget() {
    let (folder, line) = (Folder::new(), "repeats - --min-len 100 --work-dir work");
    let [ample, small] = ["2G", "25M"]
        .map(|memory| folder.pipe(&format!("{line} --memory {memory}"), corpus()).text());
    assert!(ample == small && small.starts_with("-\t"));
    assert_eq!(std::fs::read_dir(folder.path("work")).unwrap().count(), 0);
}

#[test]
fn a_budget_that_cannot_be_kept_is_refused() {
    let folder = Folder::with("a.jsonl", corpus());
    folder
        .run("repeats a.jsonl --min-len 100 --memory 1M")
        .refused("--memory is 1M, and this job needs at least 25M");
    folder.run("repeats a.jsonl --min-len 4M --memory 25M").refused("needs at least");
    folder
        .write("ids.jsonl", format!("\n{{\"text\":\"\",\"ids\":[{}1]}}\n", "12,".repeat(3 << 20)));
    folder
        .run("repeats ids.jsonl --min-len 100 --memory 25M")
        .refused("ids.jsonl: line 2: it has over 1048576 bytes outside its long strings");
    std::fs::File::create(folder.path("zeros")).unwrap().set_len(200 << 20).unwrap();
    folder.run("dedup ids.jsonl zeros --min-len 100 --memory 280M --threads 1 -o out").summary();
    assert!(folder.read("out/ids.jsonl") == folder.read("ids.jsonl"));
}

#[test]
fn a_bad_line_has_its_number_in_the_whole_file() {
    let folder = Folder::with("a.jsonl", [corpus(), b"{}\n".into()].concat());
    let line = "repeats a.jsonl --min-len 100 --memory 25M";
    folder.run(line).refused("a.jsonl: line 8001: it has no field");
    folder.run(&format!("{line} --skip-bad")).says("the first is line 8001 of a.jsonl");
}

#[cfg(unix)]
#[test]
fn too_little_disk_is_refused_before_the_work() {
    let folder = Folder::with("a.jsonl", corpus());
    let limited = |blocks: u32, line: &str| {
        folder.shell(&format!("ulimit -f {blocks}; exec $TAUSYNC {line} a.jsonl --min-len 100"))
    };
    limited(1000, "repeats --memory 25M --work-dir work").refused("the work files need about");
    limited(1000, "dedup -o out").refused("the outputs need about");
    for name in ["work", "out"] {
        assert_eq!(std::fs::read_dir(folder.path(name)).unwrap().count(), 0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn it_keeps_within_its_budget_and_goes_on_after_it_is_killed() {
    let folder = folder();
    let line = "repeats a.jsonl --min-len 100 --memory 25M --work-dir work";
    let expected = folder.run("repeats a.jsonl --min-len 100").text();
    assert!(folder.shell(&format!("ulimit -d 25600; $TAUSYNC {line}")).text() == expected);

    // Nobody reads the rows, so it cannot end.
    let mut child = folder.spawn(line);
    while std::fs::read_dir(folder.path("work/tausync-job")).map_or(0, Iterator::count) < 7 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    folder.run(line).refused("another job is running in work");
    child.kill().and_then(|()| child.wait()).unwrap();
    folder.run(&format!("{line} --keep none")).refused("its options were others");
    assert!(folder.run(&line.replace("25M", "1G")).text() == expected);
    assert!(!folder.path("work/tausync-job").exists());
}
