//! `info`, `dump` and `query`.

use std::io::{BufRead, BufReader, Write};

use tausync::set::{Digest, FileWriter, Input, Set};
use tausync::{Rule, Workspace};

use crate::harness::Folder;
use crate::texts::{METHODS, dna, fasta, list, of_bytes, of_dna, savings};

/// A folder with `set.tsy`, and the positions in it.
fn stored() -> (Folder, Vec<usize>) {
    let text = dna(1, 3000);
    let folder = Folder::with("text", &text);
    folder.run("build text --tau 16 -o set.tsy").bytes();
    (folder, of_bytes(&text, 16, "thin"))
}

#[test]
fn dump_gives_what_build_gives() {
    let folder = Folder::with("text", dna(2, 5003));
    folder.write("all.fa", fasta(&[("a", &dna(3, 900)), ("none", b""), ("b", &dna(4, 700))], 60));
    let all =
        ["", "--format list", "--format bed", "--format bitmask", "--format u40", "--format tsy"];
    for method in METHODS {
        for (text, record, formats) in
            [("text", "", &all[..]), ("all.fa", "--record b", &all), ("all.fa", "", &["", all[5]])]
        {
            let build = format!("build {text} --tau 12 --method {method}");
            let file = folder.run(&format!("{build} --format tsy")).bytes();
            for format in formats {
                let dumped = folder.pipe(&format!("dump - {format} {record}"), &file).bytes();
                assert_eq!(dumped, folder.run(&format!("{build} {format} {record}")).bytes());
            }
        }
    }
}

#[test]
fn info_states_the_parameters() {
    let (folder, positions) = stored();
    let (count, len) = (positions.len(), folder.read("text").len());
    let density = (16 * count) as f64 / len as f64;
    let plain = folder.run("info set.tsy").text();
    for part in [&format!(" {count}\n"), &format!("{density:.2} n/tau"), "bits a position", "thin"]
    {
        assert!(plain.contains(part), "{plain}");
    }
    let json =
        |line| serde_json::from_slice::<serde_json::Value>(&folder.run(line).bytes()).unwrap();
    let info = json("info set.tsy --json");
    assert!(info["tau"] == 16 && info["count"] == count && info["text_len"] == len);
    assert_eq!(info["records"][0]["digest"], format!("{:016x}", Digest::of(&folder.read("text"))));

    folder.pipe("build - --tau 9 -o odd.tsy", ">\"quoted\\\nAC\n>b\n").bytes();
    let info = json("info odd.tsy --json");
    assert!(info["records"][0]["name"] == "\"quoted\\" && info["bits_per_position"].is_null());
}

#[test]
fn queries_agree_with_the_list() {
    let (folder, positions) = stored();
    let asked: Vec<usize> = (0..3100).chain([usize::MAX]).collect();
    for operation in ["rank", "select", "pred", "succ"] {
        let answer = |&x: &usize| match operation {
            "rank" => Some(positions.iter().filter(|&&at| at < x).count()),
            "select" => positions.get(x).copied(),
            "pred" => positions.iter().copied().rfind(|&at| at <= x),
            _ => positions.iter().copied().find(|&at| at >= x),
        };
        let lines = |asked: &[usize]| -> String {
            asked
                .iter()
                .map(|x| answer(x).map_or("none\n".into(), |at| format!("{at}\n")))
                .collect()
        };
        let line = format!("query set.tsy {operation}");
        assert_eq!(folder.pipe(&line, list(&asked)).text(), lines(&asked));
        assert_eq!(folder.run(&format!("{line} 70 0 9999")).text(), lines(&[70, 0, 9999]));
    }
}

#[test]
fn queries_may_be_saved_in_any_way() {
    let (folder, positions) = stored();
    for (form, bytes) in savings(b"0\n1\n2\n") {
        assert_eq!(
            folder.pipe("query set.tsy select", bytes).text(),
            list(&positions[..3]),
            "{form}"
        );
    }
}

#[test]
fn each_answer_comes_before_the_next_question() {
    let (folder, positions) = stored();
    let mut child = folder.spawn("query set.tsy select");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, position) in ["0\n", "1\r\n", "2\n\n", "3\n"].iter().zip(positions) {
        child.stdin.as_mut().unwrap().write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), position.to_string());
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_malformed_number_is_named() {
    let (folder, positions) = stored();
    folder.run("query set.tsy rank 1 -5").refused("'-5' is not a number");
    folder.run("query set.tsy rank 18446744073709551616").refused("too large");
    let outcome = folder.pipe("query set.tsy select", "0\n1.5\n2\n");
    outcome.refused("line 2: '1.5'");
    assert_eq!(outcome.stdout, list(&positions[..1]).as_bytes());
}

#[test]
fn one_of_several_records_must_be_chosen() {
    let (folder, letters) = (Folder::new(), dna(5, 600));
    folder.pipe("build - --tau 9 -o set.tsy", fasta(&[("a", b"AC"), ("b", &letters)], 60)).bytes();
    let found = folder.run("query set.tsy select 4 --record b").text();
    assert_eq!(found, list(&of_dna(&letters, 9, "thin")[4..5]));
    folder.run("query set.tsy select 4").refused("--record NAME; the file has 'a', 'b'");
    folder.run("query set.tsy select 4 --record c").refused("no record is named 'c'");
    folder.run("dump set.tsy --format u40").refused("--record");
}

#[test]
fn a_damaged_file_is_refused_by_every_command() {
    let (folder, _) = stored();
    let good = folder.read("set.tsy");
    let changed = |at: usize| [&good[..at], &[good[at] ^ 4], &good[at + 1..]].concat();
    for (bytes, cause) in [
        (good[..good.len() - 1].to_vec(), "truncated"),
        (changed(good.len() / 2), "checksum"),
        (changed(9), "newer"),
        (changed(0), "not a .tsy file"),
        (Vec::new(), "not a .tsy file"),
    ] {
        folder.write("bad.tsy", bytes);
        for line in ["info bad.tsy", "dump bad.tsy", "query bad.tsy rank 1", "verify text bad.tsy"]
        {
            folder.run(line).refused(cause);
        }
    }
}

#[test]
fn a_position_outside_its_text_is_refused_under_a_right_checksum() {
    let (set, mut bytes) = (Set::from_positions([90], 100, &mut Workspace::heap()), Vec::new());
    let sink = |part: &[u8]| bytes.write_all(part);
    let mut writer = FileWriter::new(2.try_into().unwrap(), Input::Raw, sink).unwrap();
    writer.push(b"", 8, Digest::of(b"abcdefgh"), Rule::Thin, &set.unwrap()).unwrap();
    writer.finish().unwrap();
    let folder = Folder::with("lie.tsy", bytes);
    folder.run("dump lie.tsy --format bitmask").refused("malformed");
    folder.pipe("verify - lie.tsy", "abcdefgh").refused("malformed");
}

#[test]
fn the_transducer_writes_the_same_file() {
    let records = [("long", &dna(1, 300_000)[..]), ("empty", b""), ("short", &dna(2, 900))];
    let folder = Folder::with("a.fa", fasta(&records, 60));
    let build = "build a.fa --method classic --tau 2,16,700";
    let listed = folder.run(&format!("{build} -o list{{tau}}.tsy")).summary();
    assert_eq!(folder.run(&format!("{build} --transducer -o {{tau}}.tsy")).summary(), listed);
    for tau in [2, 16, 700] {
        assert!(folder.read(&format!("{tau}.tsy")) == folder.read(&format!("list{tau}.tsy")));
    }
    folder.run("build a.fa --tau 4 --transducer -o a.tsy").refused("--method classic");
    folder.run("build a.fa --tau 4 --transducer --method classic").refused("tsy");
}

#[test]
fn queries_may_have_comments() {
    let folder = Folder::with("text", "banana, banana");
    folder.run("build text --tau 2 -o set.tsy").bytes();
    assert_eq!(folder.pipe("query set.tsy rank", "# x\n0\n  #1\n").text(), "0\n");
    assert_eq!(folder.pipe("lce text", "# i j\n1 3\n  #0 0\n0 8\n#").text(), "3\n6\n");
    folder.pipe("lce text", "# i j\n1\n").refused("line 2");
}

#[test]
fn any_name_stays_a_string_in_json() {
    let name: String = ('\u{1}'..'\u{90}').filter(|letter| !" \t\n\r".contains(*letter)).collect();
    let folder = Folder::with("a.fa", format!(">{name}\nACGT\n"));
    folder.run("build a.fa --input fasta --tau 2 -o set.tsy").bytes();
    let text = folder.run("info set.tsy --json").text();
    let record = &serde_json::from_str::<serde_json::Value>(&text).unwrap()["records"][0];
    assert!(record["name"] == name && text.contains(&record.to_string()), "{text}");
}
