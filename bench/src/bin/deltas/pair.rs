//! The pair of files in a folder, and the programs that make its patch.

use std::ffi::OsStr;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::{env, fs};

use tausync_bench::{Run, corpus, fastest, run, tausync};

/// Makes the pair `name` the files `old` and `new`, and gives the new one's size.
pub fn choose(folder: &Path, name: &str) -> f64 {
    for side in ["old", "new"] {
        let _ = fs::remove_file(folder.join(side));
        symlink(corpus().join(format!("{name}.{side}")), folder.join(side)).expect("a link");
    }
    size(folder, "new")
}

pub fn size(folder: &Path, name: &str) -> f64 {
    fs::metadata(folder.join(name)).expect("a file of a pair").len() as f64
}

/// A run that writes `patch`, and its size in kB.
pub fn diff(
    folder: &Path,
    rounds: usize,
    program: impl AsRef<OsStr>,
    arguments: &str,
) -> (Run, f64) {
    (fastest(rounds, || run(folder, &program, arguments)), size(folder, "patch") / 1e3)
}

pub fn ours(folder: &Path, rounds: usize, format: &str) -> (Run, f64) {
    diff(folder, rounds, tausync(), &format!("diff old new -o patch --threads 1 --format {format}"))
}

/// [`ours`] with a `--memory` that the system enforces. The resident size would count mapped files too.
pub fn ours_within(folder: &Path, format: &str, memory: usize) -> (Run, f64) {
    let options = format!("--threads 1 --format {format} --memory {memory}");
    let command = format!("{} diff old new -o patch {options}", tausync().display());
    diff(folder, 1, "prlimit", &format!("--data={memory} {command}"))
}

/// Makes these bytes the files `old` and `new`.
pub fn store(folder: &Path, old: &[u8], new: &[u8]) {
    for (side, bytes) in [("old", old), ("new", new)] {
        let _ = fs::remove_file(folder.join(side));
        fs::write(folder.join(side), bytes).expect("room");
    }
}

/// HDiffPatch's patch of this `kind`. The time is that of its library, without starting Python.
pub fn hdiffpatch(folder: &Path, kind: &str) -> (Run, f64) {
    let script = env::var("HDIFF").expect("the variables that bench/run sets");
    let (run, size) = diff(folder, 1, "python3", &format!("{script} {kind} old new patch"));
    let printed = fs::read_to_string(folder.join("stdout")).expect("an output");
    (Run { seconds: printed.trim().parse().expect("seconds"), ..run }, size)
}
