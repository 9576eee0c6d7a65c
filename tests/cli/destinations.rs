//! Several outputs in one run, and names that ask for compression.

use std::io::Read;

use crate::harness::Folder;
use crate::texts::{dna, fasta};

#[cfg(unix)]
#[test]
fn no_output_replaces_another() {
    let folder = Folder::with("text", dna(1, 900));
    folder.shell("mkdir d; ln -s d e; ln -s d/new ahead; echo old >old; ln old twin").bytes();
    folder.shell("ln -s y9 y8; mkdir 8 9").bytes();
    let before = folder.names();
    for command in ["build text --tau 32", "match text text --min-len 32"] {
        for (data, plot) in [
            ("new", "./new"),
            ("new", "d/../new"),
            ("d/new", "e/new"),
            ("ahead", "e/new"),
            ("old", "twin"),
            ("-", "/dev/stdout"),
        ] {
            folder.run(&format!("{command} -o {data} --plot {plot}")).refused("the same place");
        }
        folder.shell(&format!("$TAUSYNC {command} --plot old >>old")).refused("the same place");
        folder.run(&format!("{command} -o /dev/null --plot /dev/null")).bytes();
    }
    folder.run("build text --tau 32 -o x{tau}.bed --plot x32.bed").refused("the same place");
    folder.run("build text --tau 8,9 -o y{tau}").refused("the same place");
    folder.run("build text --tau 8,9 -o {tau}/../z").refused("the same place");
    assert_eq!((folder.names(), folder.read("old")), (before, b"old\n".into()));
}

#[cfg(unix)]
#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::with("t8", dna(2, 900));
    folder.run("build t8 --tau 8 -o set.tsy").bytes();
    let before = [folder.read("t8"), folder.read("set.tsy")];
    for line in [
        "build t8 --tau 7,8 -o t{tau}",
        "build - --tau 8 --plot t8 <t8",
        "build t8 --tau 8 1<>t8",
        "build t8 --tau 8 -o /dev/stdout 1<>t8",
        "runs t8 --min-len 9 --max-period 2 -o ./t8",
        "match set.tsy t8 --min-len 9 -o t8",
        "dump - -o set.tsy <set.tsy",
    ] {
        folder.shell(&format!("$TAUSYNC {line}")).refused("also an input");
    }
    assert_eq!([folder.read("t8"), folder.read("set.tsy")], before);
}

#[test]
fn a_closed_pipe_costs_no_other_output() {
    let folder = Folder::with("text", dna(3, 200_000));
    folder.write("short", dna(4, 3000));
    for line in [
        "build text --tau 2 --plot kept",
        "build text --tau 2 --method scan --plot kept",
        "match short text --min-len 9 --plot kept",
        "build - --tau 9 -o kept --plot -",
    ] {
        let mut child = folder.spawn(line);
        drop(child.stdout.take());
        assert!(child.wait_with_output().unwrap().status.success(), "{line}");
        let kept = folder.read("kept");
        std::fs::remove_file(folder.path("kept")).unwrap();
        folder.run(line).bytes();
        assert!(kept == folder.read("kept"), "{line}");
        std::fs::remove_file(folder.path("kept")).unwrap();
    }
}

fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::MultiGzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}

#[test]
fn a_name_that_ends_in_gz_is_compressed() {
    let folder = Folder::with("a.fa", fasta(&[("a", &dna(5, 100_000))], 60));
    folder.run("build a.fa --tau 8 -o set.tsy").bytes();
    for (line, name) in [
        ("build a.fa --tau 8 -o", "x.bed"),
        ("build a.fa --tau 8 --method scan -o", "x.list"),
        ("build a.fa --tau 8 -o", "x.u40"),
        ("build a.fa --tau 900000 -o", "empty.bed"),
        ("build a.fa --tau 8 --plot", "x.svg"),
        ("dump set.tsy -o", "x.bitmask"),
        ("runs a.fa --min-len 6 --max-period 3 -o", "x.txt"),
        ("match a.fa a.fa --min-len 20 -o", "x.paf"),
    ] {
        folder.run(&format!("{line} {name}")).bytes();
        folder.run(&format!("{line} {name}.gz")).bytes();
        assert!(gunzip(&folder.read(&format!("{name}.gz"))) == folder.read(name), "{name}");
    }
    assert!(folder.read("x.bed.gz").len() < folder.read("x.bed").len() / 2);
    for positions in ["x.bed.gz", "x.list.gz", "x.u40.gz", "x.bitmask.gz --format bitmask"] {
        folder.run(&format!("verify a.fa {positions} --tau 8")).clean().bytes();
    }
}

#[test]
fn a_name_that_cannot_be_honoured_is_refused() {
    let folder = Folder::with("text", dna(6, 900));
    folder.run("build text --tau 8 -o set.tsy").bytes();
    for command in ["build text --tau 8", "dump set.tsy"] {
        for output in ["x.tsy.gz", "x.TSY.GZ", "x.gz --format tsy"] {
            folder.run(&format!("{command} -o {output}")).refused("tsy is not written compressed");
        }
        for suffix in ["xz", "zst", "bz2", "zip"] {
            folder.run(&format!("{command} -o x.bed.{suffix}")).refused("only gzip is written");
        }
    }
    folder.run("match text text --min-len 9 --plot x.svg.xz").refused("only gzip is written");
    assert_eq!(folder.names(), ["set.tsy", "text"]);
}
