//! A mapped input that is cut short while the command runs.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use crate::harness::Folder;
use crate::texts::noise;

#[test]
fn the_file_is_named_and_the_status_is_2() {
    // The second cut leaves every page in place, so no signal tells of it.
    for len in [0, 99_999] {
        let folder = Folder::with("text", noise(1, 100_000));
        let mut child = folder.spawn("lce text --input raw");
        let (mut questions, mut answer) = (child.stdin.take().unwrap(), String::new());
        questions.write_all(b"0 0\n").unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
        assert_eq!(answer, "100000\n");

        File::options().write(true).open(folder.path("text")).unwrap().set_len(len).unwrap();
        questions.write_all(b"5 99999\n").unwrap();
        drop(questions);
        let ended = child.wait_with_output().unwrap();
        let stderr = String::from_utf8(ended.stderr).unwrap();
        assert!(stderr.starts_with("tausync: error: text was cut short"), "{stderr}");
        assert_eq!(ended.status.code(), Some(2));
    }
}
