//! Running under `ulimit -v`.

#![cfg(target_os = "linux")]

use crate::harness::{Folder, Outcome};
use crate::texts::{fasta, gzip, random};

/// Backtraces are on, since taking one needs memory too. A hang fails by the timeout.
fn limited(folder: &Folder, kibibytes: u32, line: &str) -> Outcome {
    folder
        .shell(&format!("ulimit -v {kibibytes}; RUST_BACKTRACE=1 exec timeout 60 $TAUSYNC {line}"))
}

/// The least limit in KiB, in steps of 1 MiB, under which the command can start.
fn floor(folder: &Folder) -> u32 {
    let starts = |&limit: &u32| limited(folder, limit, "--version").code == Some(0);
    (1..1024).map(|mebibytes| mebibytes << 10).find(starts).unwrap()
}

#[test]
fn each_subcommand_ends_with_its_own_advice() {
    let letters = random(1, 3 << 20, b"ACGT");
    let folder = Folder::with("text", &letters);
    folder.write("text.fa", fasta(&[("a", &letters)], 60));
    folder.write("reads.fa", (0..200_000).map(|at| format!(">{at}\nACGT\n")).collect::<String>());
    folder.write("long.gz", gzip(&[b'A'; 1 << 20]).repeat(64));
    folder.write("list.gz", gzip(&b"1\n".repeat(1 << 19)).repeat(8));
    folder.write("ones", vec![0xff; letters.len() / 8]);
    folder.write("out", "old");
    folder.shell("printf '\\211TSY\\r\\n\\032\\n' >huge.tsy; truncate -s 64M huge.tsy").bytes();
    let limit = floor(&folder) + (8 << 10);
    for (line, advice) in [
        ("build long.gz --tau 4 -o out", "--method scan"),
        ("build text --tau 4 --cut greedy --threads 1 -o out", "--method scan"),
        ("build long.gz --tau 9000000 --method scan --threads 1 -o out", "a smaller --tau"),
        ("lce text --tau 4", "a greater --tau"),
        ("lce long.gz", "a greater --tau"),
        ("match text.fa text.fa --min-len 12 --threads 1 -o out --plot p.svg", "--min-len"),
        ("match text text --min-len 8 --threads 1 -o out", "--min-len"),
        ("match reads.fa reads.fa --min-len 4 --threads 1 -o out", "--min-len"),
        ("match long.gz text --longest -o out", "the smaller input"),
        ("diff text text.fa -o out --threads 1", "both files"),
        ("chunk huge.tsy --avg 64 --max 200000000 -o out", "a smaller --max"),
        ("runs text --min-len 2 --max-period 1 -o out", "--min-len"),
        ("verify text list.gz --tau 4", "all positions"),
        ("verify text ones --tau 4", "all positions"),
        ("dump huge.tsy -o out", "the whole set"),
        ("info - <huge.tsy", "the whole set"),
        ("query huge.tsy rank 1", "the whole set"),
    ] {
        let outcome = limited(&folder, limit, line).says("out of memory; ");
        outcome.refused(advice);
        assert_eq!(outcome.stderr.contains("scan"), advice.contains("scan"), "{line}");
        assert_eq!(folder.read("out"), b"old");
    }
    assert!(!folder.path("p.svg").exists());
}

/// Close to the floor, small buffers and threads are what fails.
#[test]
fn no_limit_ends_a_run_by_a_signal() {
    let folder = Folder::with("a.fa", fasta(&[("a", &random(2, 20_000, b"ACGT"))], 60));
    let line = "match a.fa a.fa --min-len 20 --threads 2 -o out --plot p.svg";
    folder.run(line).bytes();
    let (expected, floor) = (folder.read("out"), floor(&folder));
    let mut outcomes = Vec::new();
    for limit in (floor..floor + (6 << 10)).step_by(128) {
        folder.write("out", "old");
        let outcome = limited(&folder, limit, line);
        match outcome.code {
            Some(0) => assert_eq!(folder.read("out"), expected),
            _ => {
                outcome.refused("memory");
                assert_eq!(folder.read("out"), b"old");
            }
        }
        outcomes.push(outcome.code);
    }
    assert!(outcomes.contains(&Some(0)) && outcomes.contains(&Some(2)), "{outcomes:?}");
}

/// Runs `line` under each of `limits`, and counts how often it ends for want of memory.
fn refusals(folder: &Folder, limits: impl Iterator<Item = u32>, line: &str) -> usize {
    let is_refused = |limit: &u32| {
        folder.write("out.gz", "old");
        let outcome = limited(folder, *limit, line);
        assert!(!outcome.stderr.contains("panicked"), "{line}, {limit} KiB: {}", outcome.stderr);
        if outcome.code != Some(0) {
            outcome.refused("memory");
            assert_eq!(folder.read("out.gz"), b"old");
        }
        outcome.code != Some(0)
    };
    limits.filter(is_refused).count()
}

/// A thread may get its stack and not its signal stack, which takes a limit within some 12 KiB.
#[test]
fn a_thread_that_cannot_finish_its_start_neither_panics_nor_hangs() {
    let folder = Folder::with("a.fa", fasta(&[("a", &random(3, 200, b"ACGT"))], 60));
    // A thread's stack has 2 MiB.
    let floor = floor(&folder);
    let limits = (floor..floor + (3 << 10)).step_by(8);
    assert!(refusals(&folder, limits, "match a.fa a.fa --min-len 20 --threads 2") > 0);
}

#[test]
fn a_coder_that_gets_no_memory_says_so() {
    let folder = Folder::with("a.fa", fasta(&[("a", &random(4, 200, b"ACGT"))], 60));
    let floor = floor(&folder);
    let limits = || (floor..floor + (4 << 10)).step_by(64);
    folder.run("diff a.fa a.fa -o same.patch").bytes();
    for line in [
        "diff a.fa a.fa --threads 1 -o out.gz",
        "patch a.fa same.patch -o out.gz",
        "build a.fa --tau 8 --method scan -o out.gz",
    ] {
        assert!(refusals(&folder, limits(), line) > 0, "{line}");
    }
}
