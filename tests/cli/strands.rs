//! `--canonical` and `--skip-ambiguous`, in `build` and `verify`.

use tausync::{Bytes, canonical};

use crate::harness::{Folder, NULL};
use crate::texts::{METHODS, bed, dna, fasta};

fn with_ambiguous(seed: u64, len: usize) -> Vec<u8> {
    let mut letters = dna(seed, len);
    letters[len / 2..][..len / 10].fill(b'N');
    letters.iter_mut().step_by(997).zip(b"RYKMBVDHSWN".iter().cycle()).for_each(|(a, b)| *a = *b);
    letters
}

fn starts(bed: &str) -> Vec<usize> {
    bed.lines().map(|line| line.split('\t').nth(1).unwrap().parse().unwrap()).collect()
}

#[test]
fn both_strands_are_sampled_alike() {
    let letters = with_ambiguous(1, 400_000);
    let other: Vec<_> = letters.iter().rev().map(|&letter| canonical::complement(letter)).collect();
    let mixed = |(at, &letter): (usize, &u8)| match (letter, at % 3) {
        (b'T', 0) => b'U',
        (_, 1) => letter.to_ascii_lowercase(),
        _ => letter,
    };
    let folder = Folder::with("a.fa", fasta(&[("a", &letters)], 60));
    folder.write("b.fa", fasta(&[("a", &other)], 60));
    folder.write(
        "c.fa",
        fasta(&[("a", &letters.iter().enumerate().map(mixed).collect::<Vec<_>>())], 60),
    );
    for tau in [11, 31, 511] {
        let build = |rest: &str| {
            folder
                .run(&format!("build --method scan --canonical --tau {tau} {rest}"))
                .clean()
                .text()
        };
        let expected: Vec<_> = canonical::positions(Bytes::new(&letters), tau).unwrap().collect();
        let found = build("a.fa");
        assert!(found == bed("a", &expected, tau) && build("c.fa --threads 3") == found);
        let mirrored = starts(&build("b.fa")).into_iter().rev();
        assert!(mirrored.map(|at| letters.len() - 2 * tau - at).eq(expected));
        assert!(build("a.fa --range ..123457") + &build("a.fa --range 123457..") == found);
    }
}

#[test]
fn a_stored_set_states_the_rule_and_is_held_to_it() {
    let letters = [dna(2, 3000), b"ACGUUGCA".to_vec()].concat();
    let other: Vec<_> = letters.iter().rev().map(|&letter| canonical::complement(letter)).collect();
    let folder = Folder::with("a.fa", fasta(&[("a", &letters), ("b", &other)], 60));
    let build = "build a.fa --method scan --tau 11";
    folder.run(&format!("{build} --canonical -o a.tsy")).says("rule canonical").bytes();
    assert!(folder.run("info a.tsy --json").text().contains("\"canonical\""));
    folder.run("verify a.fa a.tsy").bytes();
    folder.run("dump a.tsy -o a.bed").bytes();
    folder.run("verify a.fa a.bed --canonical").bytes();

    folder.write("b.fa", fasta(&[("a", &[&letters[..2000], &other[1500..]].concat())], 60));
    folder.run("build b.fa --method scan --tau 11 -o b.bed").bytes();
    folder.run("verify b.fa b.bed").bytes();
    folder.run("verify b.fa b.bed --canonical").invalid("strands");
}

#[test]
fn ambiguous_contexts_are_left_out_by_any_method() {
    let folder = Folder::with_samples();
    let counted = |more: &str| {
        folder.run(&format!("build ambiguous.fa --tau 16{more}")).clean().text().lines().count()
    };
    assert_eq!([counted(""), counted(" --skip-ambiguous")], [95, 80]);

    for len in [3000, 300_000] {
        let letters = with_ambiguous(3, len);
        folder.write("a.fa", fasta(&[("a", &letters)], 60));
        for method in METHODS.into_iter().chain(["scan --canonical"]) {
            let build = format!("build a.fa --tau 20 --method {method}");
            folder.run(&format!("{build} -o all.bed")).bytes();
            let mut expected = starts(str::from_utf8(&folder.read("all.bed")).unwrap());
            expected.retain(|&at| letters[at..at + 40].iter().all(|base| b"ACGT".contains(base)));
            folder.run(&format!("{build} --skip-ambiguous -o a.bed")).says("left out").bytes();
            assert!(folder.read("a.bed") == bed("a", &expected, 20).as_bytes(), "{method}");
            folder.run("verify a.fa a.bed --skip-ambiguous").bytes();
            folder.run("verify a.fa a.bed").invalid("density");
            folder.run("verify a.fa all.bed --skip-ambiguous").invalid("ambiguity");
        }
    }
}

#[test]
fn keys_and_strands_are_the_librarys() {
    let (long, short, long_name) =
        (with_ambiguous(4, 600_000), with_ambiguous(5, 2000), "n".repeat(200));
    let lines = |records: &[(&str, &Vec<u8>)], tau, greatest: u64, is_bed| {
        let mut lines = String::new();
        for (name, letters) in records {
            for at in canonical::positions(Bytes::new(letters), tau).unwrap() {
                let key = canonical::key(Bytes::new(letters), at, tau).unwrap();
                let (hash, strand) = (key.hash, ["+", "-", "."][key.strand as usize]);
                lines += &match is_bed {
                    _ if hash > greatest => continue,
                    true => format!("{name}\t{at}\t{}\t{hash}\t0\t{strand}\n", at + 2 * tau),
                    false => format!("{at}\t{hash}\t{strand}\n"),
                };
            }
        }
        lines
    };
    let records = [("a", &short), ("b", &long), (&*long_name, &long), (&*long_name, &short)];
    let folder =
        Folder::with("a.fa", fasta(&records.map(|(name, letters)| (name, &letters[..])), 60));
    let build = |rest: &str| folder.run(&format!("build a.fa --method scan --canonical {rest}"));
    assert!(build("--tau 40 --keys").text() == lines(&records, 40, u64::MAX, true));
    let list = build("--tau 3 --keys --record a --format list").text();
    assert!(list == lines(&records[..1], 3, u64::MAX, false) && list.contains('.'));
    let quarter = lines(&records[1..2], 8, u64::MAX / 4, true);
    assert!(build("--tau 8 --keys --fraction 0.25 --record b").says("0.25").text() == quarter);
    assert_eq!(
        starts(&build("--tau 8 --fraction .25 --record b --threads 3").text()),
        starts(&quarter)
    );
    for (rest, cause) in [
        ("--tau 8,9 --keys", "one --tau"),
        ("--tau 8 --keys -o a.tsy", "bed or list"),
        ("--tau 8 --fraction 0.5 -o a.tsy", "whole sets"),
        ("--tau 8 --fraction 0", "over 0"),
    ] {
        build(rest).refused(cause);
    }
    folder.run("build a.fa --tau 8 --method scan --keys").refused("--canonical");
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let folder = Folder::with_samples();
    folder.write("raw", "GATTACA");
    for (line, cause) in [
        ("build raw --tau 2 --method scan --canonical", "raw bytes"),
        ("build raw --tau 2 --skip-ambiguous", "raw bytes"),
        (&format!("verify raw {NULL} --tau 2 --skip-ambiguous"), "raw bytes"),
        ("build runs.fa --tau 2 --canonical", "--method scan"),
        ("build runs.fa --tau 2 --skip-ambiguous -o a.tsy", "whole sets"),
    ] {
        folder.run(line).refused(cause);
    }
    assert!(!folder.path("a.tsy").exists());
}

#[test]
fn an_empty_input_has_no_positions_whatever_its_name() {
    let folder = Folder::with("none", "");
    for empty in [vec![], b"\n".to_vec(), crate::texts::gzip(b"")] {
        folder.write("none.fa", &empty);
        folder.write("none.txt", &empty);
        for option in ["--canonical", "--skip-ambiguous"] {
            let line = |input| format!("build {input} --tau 4 --method scan {option}");
            let expected = folder.run(&line("none.fa")).summary();
            for outcome in [folder.pipe(&line("-"), &empty), folder.run(&line("none.txt"))] {
                assert!(outcome.stdout.is_empty() && outcome.summary() == expected);
            }
            folder.pipe(&format!("verify - none --tau 4 {option}"), &empty).bytes();
            folder.pipe(&line("- --input raw"), &empty).refused("raw bytes");
        }
        assert_eq!(folder.pipe("match - --self --min-len 9 --both-strands", &empty).text(), "");
    }
}
