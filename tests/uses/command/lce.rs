//! `tausync lce`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use super::{Folder, fasta, genomes};
use crate::naive::common_prefix;

#[test]
fn answers_for_a_record_and_for_raw_bytes() {
    let [records, _] = genomes(900, 1);
    let text = &records[0];
    let folder = Folder::with(&[("a.fa", &fasta("r", &records)), ("raw", text)]);
    let pairs = || (0..text.len()).flat_map(|i| (0..text.len()).step_by(7).map(move |j| (i, j)));
    let lines: String = pairs().map(|(i, j)| format!("{i} \t{j}\r\n")).collect();
    let answer = |(i, j)| format!("{}\n", common_prefix(&text[i..], &text[j..]));
    let expected: String = pairs().map(answer).collect();
    for arguments in ["lce a.fa --record r0 --tau 3", "lce raw"] {
        assert!(folder.run(arguments, lines.as_bytes()) == (0, expected.clone(), String::new()));
    }
}

#[test]
fn a_bad_line_is_named_after_the_answers_before_it() {
    let folder = Folder::with(&[("text", b"banana"), ("empty", b"")]);
    for line in ["0 6", "1", "1 2 3", "-1 2", "a b", "1 99999999999999999999999"] {
        let (code, stdout, stderr) =
            folder.run("lce text", format!("1 3\n\n{line}\n0 0").as_bytes());
        assert!(code == 2 && stdout == "3\n" && stderr.contains("line 3"), "{line}: {stderr}");
    }
    assert!(folder.run("lce empty", b"0 0").2.contains("line 1: position 0 is out of range"));
}

#[test]
fn the_text_must_be_one_record_of_a_file() {
    let folder = Folder::with(&[("a.fa", b">a\nACGT\n>b\nAC\n")]);
    folder.refuses("lce a.fa", "--record");
    folder.refuses("lce a.fa --record c", "no record is named 'c'");
    folder.refuses("lce a.fa --record a --tau 0", "at least 1");
    folder.refuses("lce -", "give the text as a file");
}

#[test]
fn each_answer_comes_before_the_next_line_is_read() {
    let folder = Folder::with(&[("text", b"banana")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tausync"));
    command.arg("lce").arg(folder.0.path().join("text"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (pair, answer) in [("1 3\n", "3"), ("0 0\n", "6")] {
        child.stdin.as_mut().unwrap().write_all(pair.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}
