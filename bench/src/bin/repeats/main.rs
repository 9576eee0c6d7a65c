//! `tausync repeats` beside libsais, whose suffix array also checks its result.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `TAUSYNC` names the
//! command.

mod crafted;
mod suffixes;

use std::fs;
use std::io::Read;
use std::path::Path;

use suffixes::Arrays;
use tausync_bench::{
    Run, best_of, corpus, fastest, head, is_wanted, row, run, table, tausync, text,
};

const LENS: [usize; 3] = [50, 100, 500];

/// The whole command, with its rows in the file `stdout`.
fn search(folder: &Path, rounds: usize, file: &str, len: usize, threads: usize) -> Run {
    fastest(rounds, || {
        run(folder, tausync(), &format!("repeats {file} --min-len {len} --threads {threads}"))
    })
}

fn check(folder: &Path, file: &str, arrays: &Arrays) {
    for (len, keep) in
        [20, 50, 100, 500, 5000].into_iter().flat_map(|len| [(len, "first"), (len, "none")])
    {
        run(folder, tausync(), &format!("repeats {file} --min-len {len} --keep {keep}"));
        let expected = arrays
            .ranges(len, keep == "first")
            .into_iter()
            .map(|[start, end]| format!("{file}\t0\t{start}\t{end}\n"));
        assert!(
            fs::read_to_string(folder.join("stdout")).expect("rows")
                == expected.collect::<String>(),
            "{file}, {len}, {keep}"
        );
    }
}

fn beside_libsais(folder: &Path) {
    fs::write(folder.join("empty"), "").expect("room");
    let idle = search(folder, 3, "empty", 50, 1).megabytes;
    let columns = [
        "L",
        "libsais, MB/s",
        "MB/s",
        "times as fast",
        "two threads over one",
        "memory beside the text, bytes a byte",
        "less that for an empty file",
    ];
    head(
        "The command on one thread. Its rows equal those from the suffix array.",
        "text",
        &columns,
    );
    for name in ["english.txt", "linux.tar", "chrX.acgt", "firmware.bin"] {
        let (file, text) = (corpus().join(name).display().to_string(), text(name));
        check(folder, &file, &Arrays::of(&text));
        let (megabytes, mut peer) = (text.len() as f64 / 1e6, 0f64);
        let rows: Vec<_> = table(3, &LENS, |&len| {
            if len == LENS[0] {
                peer = peer.max(megabytes / best_of(1, || Arrays::of(&text)));
            }
            let [one, two] = [1, 2].map(|threads| search(folder, 4, &file, len, threads));
            vec![megabytes / one.seconds, megabytes / two.seconds, one.megabytes]
        })
        .collect();
        for (len, best) in rows {
            let [one, two, memory] = best[..] else { return };
            let [beside, own] = [0.0, idle].map(|idle| (memory - idle) / megabytes - 1.0);
            row(
                name,
                [format!(
                    "{len} | {peer:.0} | {one:.0} | {:.1} | {:.2} | {beside:.2} | {own:.2}",
                    one / peer,
                    two / one
                )],
            );
        }
    }
}

fn as_jsonl(folder: &Path) {
    let (archive, mut lines, mut raw) = (text("linux.tar"), String::new(), String::new());
    // The archive is cut inside a file.
    for mut entry in
        tar::Archive::new(&archive[..]).entries().expect("an archive").map_while(Result::ok)
    {
        let mut text = String::new();
        if entry.read_to_string(&mut text).is_ok() && !text.is_empty() {
            lines += &format!(
                "{}\n",
                serde_json::json!({"path": entry.path().expect("a path"), "text": text})
            );
            raw += &text;
        }
    }
    fs::write(folder.join("files.jsonl"), lines)
        .and(fs::write(folder.join("files.txt"), &raw))
        .expect("room");
    head(
        "The files of `linux.tar` as JSONL.",
        "L",
        &["MB/s", "time over that for the same bytes raw", "two threads over one"],
    );
    let speeds = |&len: &usize| {
        let runs = [("files.jsonl", 1), ("files.txt", 1), ("files.jsonl", 2)];
        runs.map(|(file, threads)| {
            raw.len() as f64 / 1e6 / search(folder, 4, file, len, threads).seconds
        })
        .into()
    };
    for (len, best) in table(3, &LENS, speeds) {
        row(
            &len.to_string(),
            [format!("{:.0} | {:.2} | {:.2}", best[0], best[1] / best[0], best[2] / best[0])],
        );
    }
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, part) in [
        ("libsais", beside_libsais as fn(&Path)),
        ("jsonl", as_jsonl),
        ("crafted", crafted::beside_english),
    ] {
        if is_wanted(name) {
            part(folder.path());
        }
    }
}
