//! What the benchmark's sections share: the texts, the clock and the tables.

mod command;

use std::hint::black_box;
use std::io::Read;
use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs, process};

pub use command::{Run, fastest, run, tausync};

/// The folder of texts, which is every section's first argument.
pub fn corpus() -> PathBuf {
    env::args_os().nth(1).map(PathBuf::from).unwrap_or_else(|| {
        eprintln!("usage: bench/run DIR [SECTION...]");
        process::exit(2)
    })
}

/// The bytes of the text `name`. A missing text ends the benchmark.
pub fn text(name: &str) -> Vec<u8> {
    let path = corpus().join(name);
    fs::read(&path).unwrap_or_else(|error| {
        eprintln!("{}: {error}", path.display());
        process::exit(2)
    })
}

/// The letters of all records of the FASTA file `name`, joined and in upper case.
pub fn letters(name: &str) -> Vec<u8> {
    let mut file = text(name);
    if name.ends_with(".gz") {
        let packed = std::mem::take(&mut file);
        let mut decoder = flate2::read::MultiGzDecoder::new(&packed[..]);
        decoder.read_to_end(&mut file).expect("a whole gzip file");
    }
    let lines = file.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
    lines.flat_map(<[u8]>::trim_ascii).map(u8::to_ascii_uppercase).collect()
}

/// The genomes among the texts.
pub const GENOMES: [&str; 5] =
    ["chrX.fa.gz", "ecoli-k12.fa", "ecoli-536.fa", "cholerae-h1.fa", "cholerae-o395.fa"];

/// The greatest of each of the `speeds` in `rounds` rounds. They take turns, so a disturbance hits
/// all alike.
pub fn greatest(rounds: usize, mut speeds: impl FnMut() -> Vec<f64>) -> Vec<f64> {
    let greater = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    (0..rounds).map(|_| speeds()).reduce(greater).unwrap_or_default()
}

/// The same for each of a table's `rows`. A round goes over all of them, so that a slow spell of a
/// shared machine spoils only one of a row's rounds.
pub fn table<R>(
    rounds: usize,
    rows: &[R],
    mut speeds: impl FnMut(&R) -> Vec<f64>,
) -> impl Iterator<Item = (&R, Vec<f64>)> {
    let mut measured = vec![Vec::new(); rows.len()];
    for _ in 0..rounds {
        rows.iter().zip(&mut measured).for_each(|(row, all)| all.push(speeds(row)));
    }
    let best = move |mut all: Vec<_>| greatest(rounds, || all.pop().unwrap_or_default());
    rows.iter().zip(measured.into_iter().map(best))
}

/// The seconds that the fastest of `repeats` calls of `work` takes.
pub fn best_of<T>(repeats: usize, mut work: impl FnMut() -> T) -> f64 {
    let mut once = || {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    };
    (0..repeats).map(|_| once()).fold(f64::INFINITY, f64::min)
}

/// Whether the arguments after the folder of texts name this part of a section, or none.
pub fn is_wanted(part: &str) -> bool {
    env::args().len() <= 2 || env::args().skip(2).any(|wanted| wanted == part)
}

/// The figure that the program named by the environment's `variable` prints for the folder of texts
/// and `arguments`.
pub fn measured_by(variable: &str, arguments: &str) -> f64 {
    let program = env::var_os(variable).expect("the variables that bench/run sets");
    let mut command = process::Command::new(program);
    command.arg(corpus()).args(arguments.split(' '));
    let output = command.stderr(process::Stdio::inherit()).output().expect("a program");
    String::from_utf8_lossy(&output.stdout).trim().parse().expect("a figure")
}

/// Prints a row of a Markdown table.
pub fn row(first: &str, cells: impl IntoIterator<Item = impl ToString>) {
    let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {first} | {} |", cells.join(" | "));
}

/// Prints a title and the head of its table.
pub fn head(title: &str, first: &str, columns: &[impl ToString]) {
    println!("\n{title}\n");
    row(first, columns.iter().map(ToString::to_string));
    row("---", columns.iter().map(|_| "--:"));
}
