//! Reading texts: the forms of sequence files, what `auto` decides, and broken files.

use crate::harness::Folder;
use crate::texts::{bed, bed_of_dna, dna, fasta, fastq, gzip, list, of_bytes, random, savings};

#[test]
fn every_form_of_a_sequence_file_gives_the_same_result() {
    let (long, short) = (dna(1, 80_000), dna(2, 300));
    let records = [("chr\u{1f9ec}", &long[..]), ("none", b""), ("tiny", b"ACG"), ("last", &short)];
    let lower = records.map(|(_, letters)| letters.to_ascii_lowercase());
    let lower: Vec<_> =
        records.iter().zip(&lower).map(|(one, lower)| (one.0, &lower[..])).collect();
    let folder = Folder::new();
    for (write, method) in [(fasta as fn(&[(&str, &[u8])], usize) -> _, "thin"), (fastq, "scan")] {
        let plain = write(&records, 60);
        let marked = |records| ["\u{feff}".as_bytes(), &write(records, 60)].concat();
        let mut forms = savings(&plain);
        forms.extend([
            ("one letter a line", write(&records, 1)),
            ("one line", write(&records, usize::MAX)),
            ("lower case", write(&lower, 60)),
            ("joined files", [marked(&records[..1]), marked(&records[1..])].concat()),
            ("no-break spaces", str::from_utf8(&plain).unwrap().replace(' ', "\u{a0}").into()),
            ("gzip", gzip(&plain)),
            ("gzip of UTF-16", gzip(&forms[5].1)),
            (
                "gzip members",
                [gzip(b""), plain.chunks(999).flat_map(gzip).collect(), gzip(b"")].concat(),
            ),
        ]);
        let expected = bed_of_dna(&records, 24, method);
        for (form, bytes) in forms {
            let found = folder.pipe(&format!("build - --tau 24 --method {method}"), bytes);
            assert!(found.text() == expected, "{form}");
        }
    }
}

#[test]
fn utf16_is_recognised_if_its_first_byte_comes_alone() {
    let folder = Folder::with("text", "to be or not to be");
    let list = folder.run("build text --tau 2").text();
    let bytes: Vec<_> = list.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut child = folder.spawn("verify text - --tau 2 --format list");
    let mut stdin = child.stdin.take().unwrap();
    for piece in [&bytes[..1], &bytes[1..]] {
        std::io::Write::write_all(&mut stdin, piece).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    drop(stdin);
    assert!(child.wait_with_output().unwrap().status.success());
}

#[test]
fn other_letters_keep_their_places_and_values() {
    let letters = random(3, 2000, b"ACGTNRYacgtnmLEWX*-");
    let symbol =
        |letter: u8| b"ACGT".iter().position(|&base| base == letter).map_or(letter, |at| at as u8);
    let symbols: Vec<_> = letters.to_ascii_uppercase().into_iter().map(symbol).collect();
    let file = [b"; a comment\n".as_slice(), &fasta(&[("p", &letters)], 50)].concat();
    let found = Folder::new().pipe("build - --tau 12", file).text();
    assert_eq!(found, bed("p", &of_bytes(&symbols, 12, "thin"), 12));
}

#[test]
fn raw_takes_any_bytes_as_they_are() {
    let file = fasta(&[("a", &dna(4, 3000))], 60);
    for bytes in [gzip(&file), savings(&file).swap_remove(5).1, file] {
        let found = Folder::with("a.fa.gz", &bytes).run("build a.fa.gz --tau 9 --input raw");
        assert_eq!(found.text(), list(&of_bytes(&bytes, 9, "thin")));
    }
}

#[test]
fn auto_takes_what_is_clearly_no_sequence_as_raw() {
    let binary = random(5, 3000, &(0..=255).collect::<Vec<_>>());
    let prose = "\u{feff}Plain words, with a mark in front.\r\n".repeat(9).into_bytes();
    let wide = prose.iter().skip(3).flat_map(|&byte| [byte, 0]).collect();
    let folder = Folder::new();
    for bytes in [[b">\0", &binary[..]].concat(), [b"@\x07", &binary[..]].concat(), prose, wide] {
        let expected = list(&of_bytes(&bytes, 9, "thin"));
        assert_eq!(folder.pipe("build - --tau 9", &bytes).text(), expected);
        folder.write("packed", gzip(&bytes));
        let unpacked = folder.run("build packed --tau 9");
        assert!(unpacked.stderr.contains("(raw from gzip)"));
        assert_eq!(unpacked.text(), expected);
    }
}

#[test]
fn auto_refuses_what_is_in_doubt() {
    for (name, bytes) in [
        ("mail", &b"> shall we meet\nyes at noon by the gate\n"[..]),
        ("mail", b">Well?\nNo!\n"),
        ("script", b"@echo off\ndir /w\n"),
        ("genome", b"\xfd7zXZ\0rest"),
        ("headless.fa", b"ACGT\nACGT\n"),
    ] {
        let folder = Folder::with(name, bytes);
        folder.run(&format!("build {name} --tau 2")).refused("--input raw");
        let found = folder.run(&format!("build {name} --tau 2 --input raw")).text();
        assert_eq!(found, list(&of_bytes(bytes, 2, "thin")));
    }
}

#[test]
fn empty_files_give_nothing() {
    for (name, bytes) in [("empty", vec![]), ("empty.fa", vec![]), ("empty.fq.gz", gzip(b"\n"))] {
        for input in ["auto", "fasta", "fastq"] {
            let line = format!("build {name} --tau 1 --input {input}");
            assert_eq!(Folder::with(name, &bytes).run(&line).text(), "");
        }
    }
}

#[test]
fn broken_files_are_refused_with_their_cause() {
    let packed = gzip(&fasta(&[("a", &dna(6, 400_000))], 60));
    let mut flipped = packed.clone();
    flipped[packed.len() - 6] ^= 1;
    let folder = Folder::new();
    for (bytes, input, cause) in [
        (&packed[..packed.len() / 2], "auto", "gzip data is truncated"),
        (&packed[..packed.len() - 1], "auto", "gzip data is truncated"),
        (&packed[..5], "auto", "gzip data is truncated"),
        (&flipped, "auto", "gzip data is damaged"),
        (b">a\r\nACGT\r\n\r\nAC7T\r\n", "auto", "line 4: '7'"),
        (b">a\nACGT>b\nACGT\n", "auto", "line 2: '>'"),
        (b"\xff\xfe>\0a\0\n\0A", "auto", "UTF-16"),
        (b"ACGT\n", "fasta", "line 1: expected a FASTA header"),
        (b">a\nACGT\n", "fastq", "expected a FASTQ header"),
        (b"@a\nACGT\n", "auto", "'a' is truncated"),
        (b"@a\nACGT\n+\nII", "auto", "only 2 quality values"),
        (b"@a\nACGT\n+\nIIIII\n", "auto", "line 3"),
        (b"@a\nACGT\n+\nII\n@b\nACGT\n+\nIIII\n", "auto", "expected a FASTQ header"),
        (b"@a\nACGT\n@b\nACGT\n+\nIIII\n", "auto", "line 3: '@'"),
    ] {
        for method in ["thin", "scan"] {
            let line = format!("build - --tau 64 --input {input} --method {method}");
            folder.pipe(&line, bytes).refused(cause);
        }
    }
}

/// Linux maps a file with a hole of any size.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[test]
fn a_text_past_the_limit_is_refused() {
    let folder = Folder::new();
    let file = std::fs::File::create(folder.path("huge")).unwrap();
    file.set_len(tausync::MAX_LEN as u64 + 1).unwrap();
    folder.run("build huge --tau 64").refused(&format!("the limit is {}", tausync::MAX_LEN));
}
