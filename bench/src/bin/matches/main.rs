//! `tausync match` beside E-MEM and MUMmer, and on generated genomes.
//!
//! After the folder of texts, any of the parts' names may follow. `human` runs only if it is named:
//! it takes 6 GB of temporary files. The variable `TAUSYNC` names the command.

mod generated;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use tausync_bench::{Run, corpus, fastest, head, is_wanted, letters, row, run, tausync};

/// Writes `records` as FASTA with 60 letters a line.
fn write_fasta(path: &Path, records: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    let mut file = BufWriter::with_capacity(1 << 20, File::create(path).expect("a new file"));
    for (number, letters) in records.into_iter().enumerate() {
        writeln!(file, ">{number}").expect("room");
        for line in letters.as_ref().chunks(60) {
            file.write_all(line).and_then(|()| file.write_all(b"\n")).expect("room");
        }
    }
    file.flush().expect("room");
}

fn ours(folder: &Path, files: &str, len: usize, threads: usize) -> Run {
    let options = format!("--min-len {len} --both-strands --format mummer --threads {threads}");
    run(folder, tausync(), &format!("match {files} {options}"))
}

/// The rows of the last run.
fn rows(folder: &Path) -> String {
    let listing = fs::read_to_string(folder.join("stdout")).expect("a listing");
    listing.split_inclusive('\n').filter(|line| !line.starts_with(['>', '\n'])).collect()
}

fn peers(folder: &Path) {
    let chromosome = letters("chrX.fa.gz");
    let (first, second) = chromosome.split_at(chromosome.len() / 2);
    write_fasta(&folder.join("first.fa"), [first]);
    write_fasta(&folder.join("second.fa"), [second]);
    for name in ["ecoli-k12.fa", "ecoli-536.fa"] {
        fs::copy(corpus().join(name), folder.join(name)).expect("a copy");
    }
    let columns = ["L", "matches", "s", "MB", "E-MEM, s", "MB", "times faster"];
    let columns = [&columns[..], &["than MUMmer", "two threads over one"]].concat();
    head("Maximal exact matches on both strands, the whole command.", "pair", &columns);
    let halves = ("halves of chrX", "first.fa second.fa");
    let coli = ("E. coli", "ecoli-k12.fa ecoli-536.fa");
    for ((name, files), len) in [(halves, 50), (halves, 100), (halves, 200), (coli, 20)] {
        let [one, two] = [1, 2].map(|threads| fastest(7, || ours(folder, files, len, threads)));
        let count = rows(folder).lines().count();
        let peer = |program, options| {
            let peer = run(folder, program, &format!("{options} -n -b -c -F -l {len} {files}"));
            assert_eq!(rows(folder).lines().count(), count, "{program} finds other matches");
            peer
        };
        let e_mem = peer("e-mem", "-t 1");
        let mummer = (name == coli.0).then(|| peer("mummer", "-maxmatch").seconds / one.seconds);
        let cells = [
            format!("{len} | {count} | {:.2} | {:.0}", one.seconds, one.megabytes),
            format!("{:.1} | {:.0}", e_mem.seconds, e_mem.megabytes),
            format!("{:.0}", e_mem.seconds / one.seconds),
            mummer.map(|ratio| format!("{ratio:.0}")).unwrap_or_default(),
            format!("{:.1}", one.seconds / two.seconds),
        ];
        row(name, cells);
    }
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    if is_wanted("peers") {
        peers(folder.path());
    }
    if is_wanted("scaling") {
        generated::print(folder.path(), &[(30_000_000, 1), (300_000_000, 1)]);
    }
    if std::env::args().any(|part| part == "human") {
        generated::print(folder.path(), &[(3_000_000_000, 2)]);
    }
}
