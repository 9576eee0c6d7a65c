//! `tausync match` against MUMmer. Run with `--features cli -- --ignored`.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::{Folder, fasta, genomes};
use crate::texts::repetitive;

/// The headers in their order, each with its rows sorted and its spacing made uniform.
fn sections(listing: &str) -> Vec<(String, Vec<String>)> {
    let mut sections = Vec::new();
    for line in listing.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")) {
        match line.starts_with('>') {
            true => sections.push((line, Vec::new())),
            false => sections.last_mut().unwrap().1.push(line),
        }
    }
    sections.iter_mut().for_each(|(_, rows)| rows.sort());
    sections
}

/// The output of one of MUMmer's programs.
fn mummer(folder: &Folder, line: &str) -> String {
    let output = Command::new("sh").args(["-c", line]).current_dir(folder.0.path()).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Compares on both strands, each side with its `options`.
fn compare_with(reference: &[u8], query: &[u8], lengths: &[usize], options: [&str; 2]) {
    let (folder, [theirs, ours]) = (Folder::with(&[("r.fa", reference), ("q.fa", query)]), options);
    for len in lengths {
        let expected =
            sections(&mummer(&folder, &format!("mummer {theirs} -b -l {len} r.fa q.fa")));
        assert!(expected.iter().filter(|(_, rows)| !rows.is_empty()).count() >= 2);
        let ours = format!("match r.fa q.fa --min-len {len} --both-strands {ours}");
        assert!(sections(&folder.ok(&ours)) == expected, "{ours}: the listings differ");
    }
}

fn compare(reference: &[u8], query: &[u8], lengths: &[usize]) {
    for options in [
        ["-maxmatch -n -F -c", "--format mummer"],
        ["-mumreference -n -F -c", "--format mummer --unique reference"],
        ["-mum -n -F -c", "--format mummer --unique both"],
    ] {
        compare_with(reference, query, lengths, options);
    }
}

fn compare_corpus(reference: &str, query: &str) {
    let corpus = env::var_os("TAUSYNC_CORPUS").expect("TAUSYNC_CORPUS should name the folder");
    let read = |name| fs::read(Path::new(&corpus).join(name)).unwrap();
    compare(&read(reference), &read(query), &[20, 50, 200]);
}

#[test]
#[ignore = "needs mummer"]
fn generated_sequences() {
    for seed in 1..=3 {
        let [reference, query] = genomes(8000, seed);
        compare(&fasta("r", &reference), &fasta("q", &query), &[8, 20, 50]);
    }
}

#[test]
#[ignore = "needs mummer"]
fn generated_sequences_with_all_letters() {
    let [reference, query] = genomes(8000, 4);
    let options = ["-maxmatch -F -c", "--format mummer --letters all"];
    compare_with(&fasta("r", &reference), &fasta("q", &query), &[8, 20], options);

    let protein = |seed| -> Vec<_> {
        let letters = repetitive(3000, 20, 15, seed).into_iter();
        letters.map(|at| b"ACDEFGHIKLMNPQRSTVWY"[usize::from(at)]).collect()
    };
    let (reference, query) = ([protein(1), protein(2)], [protein(2)[500..].to_vec()]);
    let folder = Folder::with(&[("r", &fasta("r", &reference)), ("q", &fasta("q", &query))]);
    let ours = sections(&folder.ok("match r q --min-len 7 --letters all --format mummer"));
    assert!(ours[0].1.len() > 10);
    assert!(ours == sections(&mummer(&folder, "mummer -maxmatch -F -l 7 r q")));
}

#[test]
#[ignore = "needs mummer"]
fn generated_rows_are_read_by_mgaps() {
    let [reference, query] = genomes(8000, 5);
    let (reference, query) = (fasta("r", &[reference.concat()]), fasta("q", &query));
    compare_with(&reference, &query, &[20], ["-maxmatch -n", "--format mgaps"]);

    let folder = Folder::with(&[
        ("r", include_bytes!("../../cli/data/mgaps-ref.fa")),
        ("q", include_bytes!("../../cli/data/mgaps-query.fa")),
    ]);
    folder.ok("match r q --min-len 20 --format mgaps -o rows");
    let clusters = mummer(&folder, "mgaps -l 50 <rows");
    assert!(clusters.split_whitespace().take(5).eq([">", "q", "21", "1", "160"]), "{clusters}");
}

#[test]
#[ignore = "needs mummer"]
fn generated_repeats_are_those_of_repeat_match() {
    let mut letters = genomes(3000, 6).concat().concat();
    letters.retain(|letter| b"ACGT".contains(letter));
    let folder = Folder::with(&[("r", &fasta("r", &[letters]))]);
    let theirs = mummer(&folder, "repeat-match -n 20 r");
    // It names a reverse copy by its last base, and may give the later copy first.
    let row = |line: &str| {
        let fields: Vec<_> = line.split_whitespace().collect();
        let [a, b, len] = [0, 1, 2].map(|at| fields[at].trim_end_matches('r').parse::<usize>());
        let ([a, b, len], is_reverse) = ([a.ok()?, b.ok()?, len.ok()?], line.contains('r'));
        let (a, b) = (a - 1, if is_reverse { b - len } else { b - 1 });
        Some((a.min(b), a.max(b), len, is_reverse))
    };
    let expected: BTreeSet<_> = theirs.lines().skip(2).map(|line| row(line).unwrap()).collect();
    let ours = folder.ok("match r --self --min-len 20 --both-strands");
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let [a, b, len] = [7, 2, 9].map(|at| fields[at].parse::<usize>().unwrap());
        (a, b, len, fields[4] == "-")
    };
    let mut found: Vec<_> = ours.lines().map(row).collect();
    found.sort_unstable();
    assert!(found.iter().any(|row| row.3) && found.iter().eq(&expected));
}

#[test]
#[ignore = "needs mummer, and the corpus in TAUSYNC_CORPUS"]
fn corpus_e_coli() {
    compare_corpus("ecoli-k12.fa", "ecoli-536.fa");
}

#[test]
#[ignore = "needs mummer, and the corpus in TAUSYNC_CORPUS"]
fn corpus_v_cholerae() {
    compare_corpus("cholerae-o395.fa", "cholerae-h1.fa");
}
