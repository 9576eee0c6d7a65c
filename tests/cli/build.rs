//! `build` against the library, and `runs` against the definition.

use tausync::{Bytes, Cut, Index, Options, Workspace};

use crate::harness::Folder;
use crate::texts::{METHODS, bed, bed_of_dna, dna, fasta, fastq, list, of_bytes, random};

#[test]
fn every_method_gives_the_librarys_set_on_short_and_long_texts() {
    for text in [dna(1, 3000), dna(2, 400_000)] {
        let folder = Folder::with("text", &text);
        for (method, tau) in METHODS.into_iter().flat_map(|method| [(method, 2), (method, 100)]) {
            let expected = list(&of_bytes(&text, tau, method));
            let options = format!("--tau {tau} --method {method}");
            assert!(folder.run(&format!("build text {options} --threads 3")).text() == expected);
            assert!(
                folder.pipe(&format!("build - {options} --threads 1"), &text).text() == expected
            );
        }
    }
}

#[test]
fn the_summary_names_the_rule_that_ran() {
    let text = dna(3, 5000);
    let folder = Folder::with("text", &text);
    let count = of_bytes(&text, 32, "thin").len();
    let summary = folder.run("build text --tau 32").summary();
    assert!(summary.contains(&format!("{} symbols (raw); tau 32: {count} positions", text.len())));
    assert!(summary.ends_with("rule thin\n"));
    assert!(folder.run("build text --tau 2").summary().ends_with("rule classic\n"));
    assert!(folder.run("build text --tau 32 --cut greedy").summary().ends_with("thin-greedy\n"));
}

#[test]
fn the_greedy_cut_is_the_librarys() {
    let text = dna(4, 5000);
    let options = Options::new().cut(Cut::Greedy);
    let index = Index::build(Bytes::new(&text), options, Workspace::heap()).unwrap();
    let found = Folder::new().pipe("build - --tau 200 --cut greedy", &text).text();
    assert_eq!(found, list(&index.sync_set(200).unwrap().into_vec()));
}

#[test]
fn each_format_holds_the_same_positions() {
    let text = dna(5, 70_003);
    let folder = Folder::with("text", &text);
    for method in METHODS {
        let positions = of_bytes(&text, 40, method);
        let build = |format| folder.run(&format!("build text --tau 40 --method {method} {format}"));
        let mut mask = vec![0u8; text.len().div_ceil(8)];
        positions.iter().for_each(|position| mask[position / 8] |= 1 << (position % 8));
        let u40: Vec<u8> = positions
            .iter()
            .flat_map(|&at| (at as u64).to_le_bytes().into_iter().take(5))
            .collect();
        assert!(build("--format bitmask").bytes() == mask);
        assert!(build("--format u40").bytes() == u40);
        assert!(build("--format bed").text() == bed(".", &positions, 40));
        assert!(build("-o out.u40").bytes().is_empty() && folder.read("out.u40") == u40);
        build("-o out.u40 --format bitmask").bytes();
        assert!(folder.read("out.u40") == mask);
    }
}

#[test]
fn each_of_several_taus_equals_its_own_run() {
    let (one, other) = (dna(6, 300_000), dna(7, 900));
    let folder = Folder::with("text", &one);
    folder.write("two.fa", fasta(&[("one", &one), ("other", &other)], 80));
    for method in METHODS {
        let build = |rest: &str| folder.run(&format!("build --method {method} {rest}"));
        let (tagged, beds) = (build("text --tau 90,8").text(), build("two.fa --tau 90,8").text());
        build("two.fa --tau 90,8 -o set.{tau}.tsy").bytes();
        for tau in [90, 8] {
            let prefix = format!("{tau}\t");
            let lines = tagged.split_inclusive('\n').filter_map(|line| line.strip_prefix(&prefix));
            assert!(lines.collect::<String>() == build(&format!("text --tau {tau}")).text());

            let lines = beds.split_inclusive('\n').filter(|line| {
                let ends: Vec<usize> = line.split_whitespace().flat_map(str::parse).collect();
                ends[1] - ends[0] == 2 * tau
            });
            assert!(lines.collect::<String>() == build(&format!("two.fa --tau {tau}")).text());

            let alone = build(&format!("two.fa --tau {tau} --format tsy")).bytes();
            assert!(folder.read(&format!("set.{tau}.tsy")) == alone);
        }
    }
}

#[test]
fn a_tau_above_half_the_text_gives_an_empty_set() {
    let folder = Folder::with("text", "abcdefgh");
    for method in METHODS {
        for tau in [5, usize::MAX] {
            let outcome = folder.run(&format!("build text --tau {tau} --method {method}"));
            assert!(outcome.stdout.is_empty());
            assert!(outcome.summary().contains("the text is shorter than 2 tau"));
        }
        let line = format!("build - --tau 4 --method {method}");
        assert_eq!(folder.pipe(&line, "abcdefgh").text(), list(&of_bytes(b"abcdefgh", 4, method)));
        assert_eq!(folder.run(&line).text(), "");
    }
}

#[test]
fn many_reads_around_a_long_record_keep_their_order() {
    let len = |number: usize| if number == 4000 { 300_000 } else { number % 190 };
    let reads: Vec<_> =
        (0..9000).map(|at| (format!("r{at}"), random(at as u64, len(at), b"ACGT"))).collect();
    let records: Vec<_> = reads.iter().map(|(name, letters)| (&name[..], &letters[..])).collect();
    let folder = Folder::with("reads", fastq(&records, 1000));
    for method in ["thin", "scan"] {
        let expected = bed_of_dna(&records, 30, method);
        for threads in [1, 3] {
            let line = format!("build reads --tau 30 --method {method} --threads {threads}");
            assert!(folder.run(&line).text() == expected);
        }
    }
}

#[test]
fn a_shared_passage_is_sampled_alike_though_one_record_has_an_n() {
    let passage = dna(8, 4000);
    let other = [b"NNRY".as_slice(), &passage].concat();
    let folder = Folder::with("two.fa", fasta(&[("plain", &passage), ("other", &other)], 60));
    for method in METHODS {
        let starts = |name| -> Vec<usize> {
            let line =
                format!("build two.fa --tau 50 --method {method} --format list --record {name}");
            folder.run(&line).text().lines().flat_map(str::parse).collect()
        };
        let shifted: Vec<_> = starts("other").iter().filter_map(|at| at.checked_sub(4)).collect();
        assert!(shifted.len() > 50);
        assert_eq!(shifted, starts("plain"));
    }
}

#[test]
fn impossible_requests_are_refused_before_any_output() {
    let folder = Folder::with("text", dna(9, 1000));
    folder.write("two.fa", fasta(&[("a", &dna(1, 90_000)), ("b", &dna(2, 500))], 60));
    for (rest, cause) in [
        ("text", "--tau"),
        ("text --tau 0", "at least 1"),
        ("text --tau 8,x", "whole number"),
        ("text --tau 8,8", "twice"),
        ("text --tau 8 --threads 0", "at least 1"),
        ("text --tau 8 --method scan --cut greedy", "leave out --cut"),
        ("text --tau 8 --range 0..10", "needs --method scan"),
        ("text --tau 8,9 --format u40", "{tau}"),
        ("text --tau 8,9 -o both.tsy", "{tau}"),
        ("text --tau 8 --record a", "raw bytes"),
        ("missing --tau 8", "missing"),
        ("two.fa --tau 2 --format list", "--record"),
        ("two.fa --tau 8 --format bitmask --method scan -o out", "--record"),
        ("two.fa --tau 8 --record c", "no record is named 'c'"),
    ] {
        let outcome = folder.run(&format!("build {rest}"));
        outcome.refused(cause);
        assert!(outcome.stdout.is_empty(), "{rest}");
    }
    assert_eq!(folder.names(), ["text", "two.fa"]);
}

fn naive_runs(text: &[u8], min_len: usize, max_period: usize, prefix: &str) -> String {
    let mut lines = String::new();
    for (start, end) in
        (0..text.len()).flat_map(|at| (at + 2..=text.len()).map(move |end| (at, end)))
    {
        let has_period = |period: &usize| text[start..end - period] == text[start + period..end];
        if let Some(period) = (1..=max_period.min((end - start) / 2)).find(has_period)
            && end - start >= min_len
            && (start == 0 || text[start - 1] != text[start - 1 + period])
            && (end == text.len() || text[end] != text[end - period])
        {
            lines += &format!("{prefix}{start} {end} {period}\n");
        }
    }
    lines
}

#[test]
fn runs_are_those_of_the_definition() {
    let (one, other) = (random(1, 150, b"AC"), random(2, 120, b"NNNT"));
    let folder = Folder::with("text", &one);
    folder.write("two.fa", fasta(&[("a", &one), ("none", b""), ("b", &other)], 7));
    for (len, period) in [(0, 1000), (6, 2), (5, 4), (8, 1), (4, 0)] {
        let runs = |name| folder.run(&format!("runs {name} --min-len {len} --max-period {period}"));
        assert_eq!(runs("text").text(), naive_runs(&one, len, period, ""));
        let both = naive_runs(&one, len, period, "a ") + &naive_runs(&other, len, period, "b ");
        assert_eq!(runs("two.fa").text(), both);
    }
}
