//! `-o`, and pipes that close.

use std::io::{Read, Write};

use crate::harness::Folder;
use crate::texts::{dna, fasta};

#[test]
fn a_file_is_replaced_only_on_success() {
    let good = fasta(&[("a", &dna(1, 300_000))], 60);
    let folder = Folder::with("out", "old");
    for method in ["thin", "scan"] {
        let line = format!("build - --tau 4 --method {method} -o out");
        folder.pipe(&line, [&good[..], b">b\nAC?\n"].concat()).refused("'?'");
        assert_eq!(folder.read("out"), b"old");
    }
    assert_eq!(folder.pipe("build - --tau 4 -o out", &good).text(), "");
    assert!(folder.read("out") == folder.pipe("build - --tau 4 -o -", &good).bytes());
    assert_eq!(folder.names(), ["out"]);
}

/// Its first parts go to the disk, 8 MiB at a time, while later ones are written.
#[test]
fn a_large_file_replaces_another_whole() {
    let folder = Folder::with("text", dna(2, 4_000_000));
    let expected = folder.run("build text --tau 2 --method scan").bytes();
    assert!(expected.len() > 16 << 20);
    folder.write("out", "old");
    folder.run("build text --tau 2 --method scan -o out").bytes();
    assert!(folder.read("out") == expected);
}

#[test]
fn a_killed_run_leaves_nothing() {
    let folder = Folder::with("out", "old");
    let mut child = folder.spawn("build - --tau 2 --method scan --threads 1 -o out");
    // The pipe holds far less, so the command has written positions by the time this returns.
    child.stdin.as_mut().unwrap().write_all(&dna(2, 1_000_000)).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((folder.names(), folder.read("out")), (vec!["out".into()], b"old".into()));
}

#[test]
fn bad_targets_are_refused() {
    let text = dna(3, 500);
    let folder = Folder::with("text", &text);
    folder.run("build text --tau 4 -o ./text").refused("also an input");
    folder.run("build text --tau 4 -o no/such").refused("cannot write no/such");
    folder.run("build text --tau 4 -o new/").refused("folder");
    folder.run("build text --tau 4 -o .").refused("cannot write .");
    assert_eq!(folder.read("text"), text);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with("text", dna(4, 400_000));
    folder.run("build text --tau 2 -o set.tsy").bytes();
    for line in ["build text --tau 2", "build text --tau 2 --method scan", "dump set.tsy"] {
        let mut child = folder.spawn(line);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let outcome = child.wait_with_output().unwrap();
        assert!(outcome.status.success() && outcome.stderr.is_empty(), "{line}: {outcome:?}");
    }
}

#[cfg(unix)]
#[test]
fn links_permissions_and_fifos_stay() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    let folder = Folder::with("text", dna(5, 500));
    let expected = folder.run("build text --tau 4").bytes();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;

    symlink("real", folder.path("link")).unwrap();
    folder.run("build text --tau 9 -o link").bytes();
    assert_eq!(mode("real"), mode("text"));
    fs::set_permissions(folder.path("real"), Permissions::from_mode(0o640)).unwrap();
    folder.run("build text --tau 4 -o link").bytes();
    assert!(folder.path("link").is_symlink());
    assert_eq!((mode("real"), &folder.read("real")), (0o640, &expected));

    symlink("text", folder.path("alias")).unwrap();
    folder.run("build text --tau 4 -o alias").refused("also an input");

    let made = std::process::Command::new("mkfifo").arg(folder.path("fifo")).status();
    assert!(made.unwrap().success());
    let mut child = folder.spawn("build text --tau 4 -o fifo");
    assert_eq!(folder.read("fifo"), expected);
    assert!(child.wait().unwrap().success());
    assert!(fs::metadata(folder.path("fifo")).unwrap().file_type().is_fifo());
}
