//! What the benchmark's sections share: the texts, the clock and the tables.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs, process};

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
pub fn measured_by(variable: &str, arguments: &[usize]) -> f64 {
    let program = env::var_os(variable).expect("the variables that bench/run sets");
    let mut command = process::Command::new(program);
    command.arg(corpus()).args(arguments.iter().map(usize::to_string));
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
