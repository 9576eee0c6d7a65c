//! The commands `lce` and `match`, and the plots, as a user runs them.

mod lce;
mod matches;
mod mummer;
mod options;
mod plots;

use std::fs::{self, File};
use std::process::Command;

use tempfile::TempDir;

use crate::texts::{random, repetitive};

/// A folder to run the command in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit code, standard output and standard error.
    fn run(&self, arguments: &str, stdin: &[u8]) -> (i32, String, String) {
        self.write("stdin", stdin);
        let output = Command::new(env!("CARGO_BIN_EXE_tausync"))
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdin(File::open(self.0.path().join("stdin")).unwrap())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        (output.status.code().unwrap(), text(&output.stdout), text(&output.stderr))
    }

    /// The standard output of a run that must succeed.
    fn ok(&self, arguments: &str) -> String {
        let (code, stdout, stderr) = self.run(arguments, b"");
        assert_eq!(code, 0, "{arguments}: {stderr}");
        stdout
    }

    fn refuses(&self, arguments: &str, cause: &str) {
        let (code, stdout, stderr) = self.run(arguments, b"");
        assert!(code == 2 && stdout.is_empty() && stderr.contains(cause), "{arguments}: {stderr}");
    }
}

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let partner = |letter: &u8| b"ACGT".iter().position(|base| base == letter);
    letters.iter().rev().map(|letter| partner(letter).map_or(*letter, |at| b"TGCA"[at])).collect()
}

/// The records of a reference and a query that share repeats, runs, an inversion and N blocks.
fn genomes(len: usize, seed: u64) -> [Vec<Vec<u8>>; 2] {
    let bases = repetitive(len, 4, 15, seed).into_iter().map(|base| b"ACGT"[usize::from(base)]);
    let mut reference: Vec<_> = bases.collect();
    reference[len / 5..][..len / 20].fill(b'N');
    reference[len / 2 + 3] = b'R';
    let mut query = reference.clone();
    query.splice(len / 2..len * 3 / 4, reverse_complement(&reference[len / 2..len * 3 / 4]));
    for (at, dice) in random(len, 300, seed).into_iter().enumerate().filter(|&(_, dice)| dice < 5) {
        query[at] = b"ACGTN"[usize::from(dice)];
    }
    let records = |all: &[u8], cuts: &[usize]| {
        cuts.windows(2).map(|cut| all[cut[0]..cut[1]].to_vec()).collect()
    };
    let (third, most) = (len / 3, len * 9 / 10);
    [
        records(&reference, &[0, third, third, len]),
        records(&query, &[0, 0, most, len - 2, len, len]),
    ]
}

/// FASTA with the names `prefix` and a number, and every other line in lower case.
fn fasta(prefix: &str, records: &[Vec<u8>]) -> Vec<u8> {
    let mut file = Vec::new();
    for (number, letters) in records.iter().enumerate() {
        file.extend(format!(">{prefix}{number} a description\n").bytes());
        for (number, line) in letters.chunks(60).enumerate() {
            file.extend(if number % 2 == 1 { line.to_ascii_lowercase() } else { line.to_vec() });
            file.push(b'\n');
        }
    }
    file
}
