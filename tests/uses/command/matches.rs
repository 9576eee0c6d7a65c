//! `tausync match`.

use super::{Folder, fasta, genomes, reverse_complement};
use crate::naive;

pub fn sorted_lines(text: &str) -> Vec<String> {
    let mut lines: Vec<_> = text.lines().map(String::from).collect();
    lines.sort();
    lines
}

/// The sorted lines of PAF for both strands, by brute force.
fn paf(reference: &[Vec<u8>], query: &[Vec<u8>], min_len: usize) -> Vec<String> {
    let reversed: Vec<_> = query.iter().map(|letters| reverse_complement(letters)).collect();
    let mut lines = String::new();
    for (strand, texts) in [('+', query), ('-', &reversed)] {
        let same = |a: &u8, b: &u8| a == b && b"ACGT".contains(a);
        for [q, j, r, i, len] in naive::matches(reference, texts, min_len, same) {
            let j = if strand == '+' { j } else { query[q].len() - j - len };
            lines += &format!("q{q}\t{}\t{j}\t{}\t{strand}\t", query[q].len(), j + len);
            lines +=
                &format!("r{r}\t{}\t{i}\t{}\t{len}\t{len}\t255\n", reference[r].len(), i + len);
        }
    }
    sorted_lines(&lines)
}

#[test]
fn paf_equals_brute_force() {
    for (seed, min_len) in [(1, 1), (2, 5), (3, 12), (4, 20), (5, 33)] {
        let [reference, query] = genomes(500 + 41 * seed as usize, seed);
        let folder = Folder::with(&[("r", &fasta("r", &reference)), ("q", &fasta("q", &query))]);
        let run = |more: &str| sorted_lines(&folder.ok(&format!("match r q {more}")));
        let mut expected = paf(&reference, &query, min_len);
        assert!(run(&format!("--min-len {min_len} --both-strands")) == expected);

        let len = |line: &String| line.split('\t').nth(9).unwrap().parse::<usize>().unwrap();
        let [longest] = run("--longest --both-strands").try_into().unwrap();
        assert!(
            expected.contains(&longest) && expected.iter().all(|line| len(line) <= len(&longest))
        );
        assert!(run(&format!("--longest --min-len {}", len(&longest) + 1)).is_empty());

        expected.retain(|line| line.contains('+'));
        assert!(!expected.is_empty() && run(&format!("--min-len {min_len}")) == expected);
    }
}

#[test]
fn mummer_format_has_a_header_for_every_strand() {
    let folder = Folder::with(&[
        ("r", b">r1 x\nACGTACGGTTNNACGATCGATTTAGC\n"),
        ("q", b">none\n>q1 d\nTTACGGTTNNACGAGCTAAATCG\n>q2\nAAAA\n"),
    ]);
    let (forward, reverse) =
        ("  r1         4         2         7", "  r1        18        23         9");
    assert_eq!(
        folder.ok("match r q --min-len 5 --format mummer --both-strands"),
        format!(
            "> none\n> none Reverse\n> q1\n{forward}\n> q1 Reverse\n{reverse}\n> q2\n> q2 Reverse\n"
        )
    );
    let one_strand = folder.ok("match r q --min-len 5 --format mummer");
    assert_eq!(one_strand, format!("> none\n> q1\n{forward}\n> q2\n"));
}

#[test]
fn raw_files_are_named_by_their_files() {
    // Windows allows no tab in a file's name, but it allows this control character.
    let name = if cfg!(windows) { "a\x7fb.bin" } else { "a\tb.bin" };
    let folder = Folder::with(&[(name, b"\0\xffNNNN shared \x01")]);
    let (code, stdout, _) = folder.run(&format!("match {name} - --min-len 6"), b"xNNNN shared y");
    assert_eq!((code, &*stdout), (0, "stdin\t14\t1\t13\t+\ta_b.bin\t15\t2\t14\t12\t12\t255\n"));
}

#[test]
fn empty_files_have_no_matches() {
    let folder = Folder::with(&[("empty", b""), ("a.fa", b">a\nACGT\n"), ("n.fa", b">n\nNNNN\n")]);
    for files in ["empty empty", "empty a.fa", "a.fa empty", "n.fa n.fa"] {
        for options in ["--min-len 1", "--longest"] {
            assert_eq!(folder.ok(&format!("match {files} {options} --plot p.svg")), "");
        }
    }
}

#[test]
fn bad_requests_are_refused_and_replace_nothing() {
    let folder = Folder::with(&[
        ("a.fa", b">a\nACGT\n"),
        ("raw", b"bytes"),
        ("cut.fq", b"@a\nACGT\n+\nIIII\n@b\nACGT\n"),
        ("out", b"old"),
    ]);
    folder.refuses("match a.fa a.fa", "--min-len");
    folder.refuses("match a.fa a.fa --min-len 0", "at least 1");
    folder.refuses("match a.fa gone --min-len 2 -o out", "gone");
    folder.refuses("match a.fa cut.fq --min-len 2 --plot out", "cut.fq");
    folder.refuses("match a.fa raw --min-len 2 -o out", "raw is no sequence file");
    folder.refuses("match raw raw --min-len 2 --both-strands", "no second strand");
    folder.refuses("match - - --min-len 2", "only once");
    folder.refuses("match a.fa a.fa --min-len 2 --plot a.fa", "also an input");
    folder.refuses("match a.fa a.fa --min-len 2 -o out --plot ./out", "a file of its own");
    assert_eq!(folder.read("out"), "old");
    assert_eq!(folder.ok("match a.fa a.fa --min-len 2 -o out"), "");
    assert_eq!(folder.read("out"), "a\t4\t0\t4\t+\ta\t4\t0\t4\t4\t4\t255\n");
}

#[test]
fn a_protein_file_gets_a_warning() {
    let folder = Folder::with(&[("p.fa", b">p\nMKVLLQWERTY\n"), ("n.fa", b">n\nNNNNNNNNAC\n")]);
    let (code, _, stderr) = folder.run("match n.fa p.fa --min-len 5", b"");
    assert!(code == 0 && stderr.contains("p.fa does not look like DNA"), "{stderr}");
    assert_eq!(stderr.matches("warning").count(), 1);
}

#[test]
fn output_that_outgrows_the_input_gets_one_warning() {
    let copies = |count| {
        (0..count).map(|number| format!("{number:04} and one passage, ")).collect::<String>()
    };
    for (count, warnings) in [(100, 0), (600, 1)] {
        let folder = Folder::with(&[("text", copies(count).as_bytes())]);
        for line in ["match text --self --min-len 18", "match text text --min-len 18"] {
            let (code, stdout, stderr) = folder.run(line, b"");
            assert!(code == 0 && stdout.lines().count() >= count * (count - 1) / 2 - count);
            assert_eq!(stderr.matches("warning: the output outgrows").count(), warnings);
        }
    }
}
