//! `tausync match` beside E-MEM and MUMmer, and on generated genomes.
//!
//! After the folder of texts, any of the parts' names may follow. `human` runs only if it is named:
//! it takes 6 GB of temporary files. The variable `TAUSYNC` names the command.

mod generated;
mod satellites;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use tausync_bench::{Run, corpus, fastest, head, is_wanted, letters, row, run, table, tausync};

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
    let cases = [(halves, 50), (halves, 100), (halves, 200), (coli, 20)];
    let best = table(4, &cases, |&((name, files), len)| {
        let [one, two] = [1, 2].map(|threads| fastest(4, || ours(folder, files, len, threads)));
        let count = rows(folder).lines().count();
        let peer = |program, options| {
            let peer = run(folder, program, &format!("{options} -n -b -c -F -l {len} {files}"));
            assert_eq!(rows(folder).lines().count(), count, "{program} finds other matches");
            peer
        };
        let e_mem = peer("e-mem", "-t 1");
        let mummer = if name == coli.0 { 1.0 / peer("mummer", "-maxmatch").seconds } else { 0.0 };
        let speeds = [one, two, e_mem].map(|run| 1.0 / run.seconds);
        [&speeds[..], &[mummer, count as f64, one.megabytes, e_mem.megabytes]].concat()
    });
    for (((name, _), len), best) in best {
        let [one, two, e_mem, mummer, count, memory, peer_memory] = best[..] else { return };
        let cells = [
            format!("{len} | {count} | {:.2} | {memory:.0}", 1.0 / one),
            format!("{:.1} | {peer_memory:.0} | {:.0}", 1.0 / e_mem, one / e_mem),
            if mummer > 0.0 { format!("{:.0}", one / mummer) } else { String::new() },
            format!("{:.1}", two / one),
        ];
        row(name, cells);
    }
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    if is_wanted("peers") {
        peers(folder.path());
    }
    if is_wanted("satellites") {
        satellites::print(folder.path());
    }
    if is_wanted("scaling") {
        generated::print(folder.path(), &[(30_000_000, 1), (300_000_000, 1)]);
    }
    if std::env::args().any(|part| part == "human") {
        generated::print(folder.path(), &[(3_000_000_000, 2)]);
    }
}
