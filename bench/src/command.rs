//! Timing whole commands, with GNU `time` for their memory.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// One run of a command.
#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
}

/// The path of the command.
pub fn tausync() -> OsString {
    std::env::var_os("TAUSYNC").expect("the variables that bench/run sets")
}

/// Runs `program` in `folder`, with its standard output in the file `stdout` there.
pub fn run(folder: &Path, program: impl AsRef<OsStr>, arguments: &str) -> Run {
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(&program).args(arguments.split(' ')).current_dir(folder);
    command.stdout(std::fs::File::create(folder.join("stdout")).expect("a writable folder"));
    let start = Instant::now();
    let ended = command.stderr(Stdio::piped()).output().expect("GNU time");
    let (seconds, log) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&ended.stderr));
    assert!(ended.status.success(), "{} {arguments} failed:\n{log}", program.as_ref().display());
    let kibibytes: f64 = log.lines().last().and_then(|line| line.parse().ok()).expect("a size");
    Run { seconds, megabytes: kibibytes * 1024e-6 }
}

/// The fastest of `rounds` runs.
pub fn fastest(rounds: usize, run: impl FnMut() -> Run) -> Run {
    let runs = std::iter::repeat_with(run).take(rounds);
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a round")
}
