//! Random genomes with matches planted at both ends.

use std::path::Path;

use tausync::canonical::complement;
use tausync_bench::{fastest, head, row};

use crate::{ours, rows, write_fasta};

const RECORDS: usize = 12;
const MIN_LEN: usize = 100;
const PLANTED: usize = 1000;

fn random(len: usize, seed: usize) -> Vec<u8> {
    let mut letters = vec![0; len];
    fastrand::Rng::with_seed(seed as u64).fill(&mut letters);
    letters.iter_mut().for_each(|byte| *byte = b'A' + (*byte & 6) + u8::from(*byte & 6 == 4) * 15);
    letters
}

/// Prints a row for each pair of a number of bases and of threads.
pub fn print(folder: &Path, cases: &[(usize, usize)]) {
    let title = format!("Random genomes of {RECORDS} records each, L = {MIN_LEN}, both strands.");
    head(&title, "million bases each", &["threads", "s", "MB", "bound, MB"]);
    for &(bases, threads) in cases {
        let len = bases / RECORDS;
        let record = |number| random(len, number);
        write_fasta(&folder.join("reference.fa"), (0..RECORDS).map(record));
        // The query starts with the reference's end, and ends with the other strand of its start.
        let planted = |number| {
            let mut letters = record(RECORDS + number);
            if number == 0 {
                letters[..PLANTED].copy_from_slice(&record(RECORDS - 1)[len - PLANTED..]);
            } else if number == RECORDS - 1 {
                let other = letters.iter_mut().rev().zip(random(PLANTED, 0));
                other.for_each(|(letter, partner)| *letter = complement(partner));
            }
            letters
        };
        write_fasta(&folder.join("query.fa"), (0..RECORDS).map(planted));
        let rounds = if bases > 1 << 30 { 1 } else { 3_000_000_000 / bases };
        let run = fastest(rounds, || ours(folder, "reference.fa query.fa", MIN_LEN, threads));
        let expected = [RECORDS - 1, len - PLANTED + 1, 1, PLANTED, 0, 1, len, PLANTED];
        assert!(rows(folder).split_whitespace().eq(expected.map(|number| number.to_string())));
        let bound = 32.0 + ((bases + len) / 4 + bases * 40 / MIN_LEN) as f64 / 1e6;
        let cells = format!("{threads} | {:.2} | {:.0} | {bound:.0}", run.seconds, run.megabytes);
        row(&(bases / 1_000_000).to_string(), [cells]);
    }
}
