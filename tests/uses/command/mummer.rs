//! `tausync match` against MUMmer. Run with `--features cli -- --ignored`.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::{Folder, fasta, genomes};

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

fn compare(reference: &[u8], query: &[u8], lengths: &[usize]) {
    let folder = Folder::with(&[("r.fa", reference), ("q.fa", query)]);
    for len in lengths {
        let mummer = Command::new("mummer")
            .args(format!("-maxmatch -n -F -b -c -l {len} r.fa q.fa").split(' '))
            .current_dir(folder.0.path())
            .output()
            .expect("mummer should be installed");
        assert!(mummer.status.success(), "{}", String::from_utf8_lossy(&mummer.stderr));
        let expected = sections(str::from_utf8(&mummer.stdout).unwrap());
        assert!(expected.iter().filter(|(_, rows)| !rows.is_empty()).count() >= 2);
        let ours = format!("match r.fa q.fa --min-len {len} --both-strands --format mummer");
        assert!(sections(&folder.ok(&ours)) == expected, "the listings differ at L = {len}");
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
#[ignore = "needs mummer, and the corpus in TAUSYNC_CORPUS"]
fn corpus_e_coli() {
    compare_corpus("ecoli-k12.fa", "ecoli-536.fa");
}

#[test]
#[ignore = "needs mummer, and the corpus in TAUSYNC_CORPUS"]
fn corpus_v_cholerae() {
    compare_corpus("cholerae-o395.fa", "cholerae-h1.fa");
}
