//! `build --method scan`: windows, threads, ranges and streams.

use std::io::{BufRead, BufReader, Write};

use crate::harness::Folder;
use crate::texts::{bed, bed_of_dna, dna, fasta, fastq, gzip, list, of_bytes, of_dna};

#[test]
fn windows_and_threads_leave_no_seams() {
    let text = dna(1, 1_500_000);
    let folder = Folder::with("text", &text);
    let packed = gzip(&fasta(&[("chr", &text)], 61));
    for (tau, threads) in [(3, 1), (7, 3), (20, 1), (40_000, 2)] {
        let options = format!("--method scan --tau {tau} --threads {threads}");
        let found = folder.run(&format!("build text {options}")).text();
        assert!(found == list(&of_bytes(&text, tau, "scan")));
        let found = folder.pipe(&format!("build - {options}"), &packed).text();
        assert!(found == bed("chr", &of_dna(&text, tau, "scan"), tau));
        folder.pipe(&format!("build - {options} -o set.tsy"), &text).bytes();
        folder.run("verify text set.tsy").bytes();
    }
}

#[test]
fn shards_concatenate_to_the_whole() {
    let text = dna(2, 300_000);
    let folder = Folder::with("text", &text);
    folder.write("one.fa", fasta(&[("chr", &text)], 70));
    let ranges = ["..8", "8..8", "8..131072", "131072..299992", "299992..900000", "900000.."];
    for rest in [
        "text --tau 2",
        "text --tau 2 --format bitmask",
        "text --tau 5000,2,64",
        "- --tau 64 --format u40",
        "- --tau 64 --format bitmask",
        "one.fa --tau 9",
    ] {
        let build =
            |range: &str| folder.pipe(&format!("build --method scan {rest} {range}"), &text);
        let shards = ranges.map(|range| build(&format!("--range {range}")).bytes());
        assert!(shards.concat() == build("").bytes(), "{rest}");
    }
}

#[test]
fn a_range_holds_just_its_positions_in_each_record() {
    let (one, other) = (dna(3, 3000), dna(4, 700));
    let folder = Folder::with("two.fa", fasta(&[("a", &one), ("b", &other)], 70));
    let all = of_dna(&one, 10, "scan");
    let (start, end) = (all[20], all[200]);
    let inside: Vec<_> = of_dna(&other, 10, "scan").into_iter().filter(|&at| at >= start).collect();
    let found = folder.run(&format!("build two.fa --method scan --tau 10 --range {start}..{end}"));
    assert_eq!(found.text(), bed("a", &all[20..200], 10) + &bed("b", &inside, 10));
}

#[test]
fn bad_ranges_are_refused() {
    let folder = Folder::with("text", dna(5, 100));
    for (rest, cause) in [
        ("9..3", "greater than END"),
        ("1-5", "START..END"),
        ("3..16 --format bitmask", "multiple of 8"),
        ("0..16 --format tsy", "whole sets"),
    ] {
        folder.run(&format!("build text --tau 4 --method scan --range {rest}")).refused(cause);
    }
}

/// Only Unix makes a file with a hole without being asked.
#[cfg(all(unix, target_pointer_width = "64"))]
#[test]
fn a_range_past_4_gi_reads_nothing_before_it() {
    use std::os::unix::fs::FileExt;

    let (text, start, folder) = (dna(6, 5000), 1usize << 36, Folder::new());
    std::fs::File::create(folder.path("huge")).unwrap().write_all_at(&text, start as u64).unwrap();
    let expected: Vec<_> = of_bytes(&text, 16, "scan").iter().map(|at| at + start).collect();
    let line = format!("build huge --method scan --tau 16 --range {start}..");
    assert_eq!(folder.run(&line).text(), list(&expected));
    let first = folder.run(&format!("{line} --format u40")).bytes();
    assert_eq!(first[..5], expected[0].to_le_bytes()[..5]);
}

#[test]
fn positions_come_while_the_stream_is_open() {
    let (text, folder) = (dna(7, 3_000_000), Folder::new());
    let mut child = folder.spawn("build - --method scan --tau 4096 --threads 1");
    child.stdin.as_mut().unwrap().write_all(&text).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), of_bytes(&text, 4096, "scan")[0].to_string());
    assert!(child.wait().unwrap().success());
}

/// Short records go in batches, some with names that are too long to print ahead, between long ones.
#[test]
fn reads_keep_their_order_on_any_number_of_threads() {
    let name = |at: usize| format!("{}{at}", "n".repeat(if at % 1900 == 7 { 200 } else { 1 }));
    let len = |at: usize| if at % 2500 == 1000 { 150_000 } else { at % 300 };
    let reads: Vec<_> = (0..6000).map(|at| (name(at), dna(at as u64, len(at)))).collect();
    let records: Vec<_> = reads.iter().map(|(name, letters)| (&name[..], &letters[..])).collect();
    let folder = Folder::with("reads.fq", fastq(&records, 1000));
    let expected = [11, 40].map(|tau| bed_of_dna(&records, tau, "scan"));
    for threads in [1, 3] {
        let build = format!("build reads.fq --method scan --threads {threads}");
        assert!(folder.run(&format!("{build} --tau 11")).text() == expected[0]);
        folder.run(&format!("{build} --tau 11,40 -o {{tau}}.bed")).bytes();
        assert!(folder.read("11.bed") == expected[0].as_bytes());
        assert!(folder.read("40.bed") == expected[1].as_bytes());
        folder.run(&format!("{build} --tau 40 -o set.tsy")).bytes();
        assert!(folder.run("dump set.tsy").text() == expected[1]);
    }
    folder.run("verify reads.fq set.tsy").bytes();
}
