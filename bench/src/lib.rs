//! What the benchmark's sections share: the texts and the clock.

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
