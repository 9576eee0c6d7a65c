//! `--unique` on tandem arrays, beside MUMmer.

use std::path::Path;

use tausync_bench::{head, row, run, table, tausync};

use crate::{rows, write_fasta};

/// The length of a unit of human alpha satellite.
const UNIT: usize = 171;

/// `copies` of one random unit, with a base in a hundred drawn again.
fn array(copies: usize, seed: u64) -> Vec<u8> {
    let base = |random: &mut fastrand::Rng| b"ACGT"[random.usize(..4)];
    let [mut same, mut own] = [0, seed].map(fastrand::Rng::with_seed);
    let unit: Vec<_> = (0..UNIT).map(|_| base(&mut same)).collect();
    let copy = |letter| if own.usize(..100) == 0 { base(&mut own) } else { letter };
    unit.repeat(copies).into_iter().map(copy).collect()
}

/// The rows of the last run, whatever their order and spacing.
fn sorted_rows(folder: &Path) -> Vec<Vec<String>> {
    let fields = |line: &str| line.split_whitespace().map(String::from).collect();
    let mut all: Vec<_> = rows(folder).lines().map(fields).collect();
    all.sort_unstable();
    all
}

pub fn print(folder: &Path) {
    let sizes = [2000, 8000, 32_000];
    for copies in sizes {
        for (side, seed) in [("a", 1), ("b", 2)] {
            write_fasta(&folder.join(format!("{copies}.{side}.fa")), [array(copies, seed)]);
        }
    }
    let columns = ["copies", "matches", "ms", "MB", "MUMmer, ms", "MB", "times faster"];
    head("Unique matches of two satellite arrays, the whole command.", "`--unique`", &columns);
    let kinds = [("reference", "-mumreference"), ("both", "-mum")];
    let cases: Vec<_> = kinds.iter().flat_map(|kind| sizes.map(|copies| (kind, copies))).collect();
    let best = table(10, &cases, |&((kind, option), copies)| {
        let files = format!("{copies}.a.fa {copies}.b.fa");
        let options = format!("--min-len 20 --unique {kind} --format mummer --threads 1");
        let ours = run(folder, tausync(), &format!("match {files} {options}"));
        let found = sorted_rows(folder);
        let peer = run(folder, "mummer", &format!("{option} -n -F -l 20 {files}"));
        assert!(sorted_rows(folder) == found, "MUMmer finds other matches");
        let count = found.len() as f64;
        vec![1.0 / ours.seconds, 1.0 / peer.seconds, count, ours.megabytes, peer.megabytes]
    });
    for (((kind, _), copies), best) in best {
        let [ours, peer, count, memory, peer_memory] = best[..] else { return };
        let cells = [
            format!("{copies} | {count} | {:.0} | {memory:.0}", 1e3 / ours),
            format!("{:.0} | {peer_memory:.0} | {:.2}", 1e3 / peer, ours / peer),
        ];
        row(kind, cells);
    }
}
