//! `verify` on all that `build` writes, and on sets that are wrong.

use crate::harness::Folder;
use crate::texts::{METHODS, dna, fasta, gzip, list, of_bytes, savings};

fn two_records() -> Vec<u8> {
    fasta(&[("#a", &dna(1, 2000)), ("none", b""), ("b", &dna(2, 900))], 60)
}

#[test]
fn it_reads_back_every_format() {
    let folder = Folder::with("text", dna(3, 3001));
    folder.write("all.fa", two_records());
    for method in METHODS {
        for format in ["list", "bed", "bitmask", "u40", "tsy"] {
            for text in ["text", "all.fa --record b"] {
                let line = format!("build {text} --tau 20 --method {method} --format {format}");
                let positions = folder.run(&line).bytes();
                let verdict = folder.pipe(&format!("verify {text} - --tau 20"), positions).text();
                assert!(verdict.starts_with("valid"), "{line}");
            }
        }
        for rest in [
            "all.fa --tau 20",
            "all.fa --tau 20 --format tsy",
            "all.fa --tau 9,20",
            "text --tau 9,20",
        ] {
            folder.run(&format!("build {rest} --method {method} -o out")).bytes();
            let text = rest.split(' ').next().unwrap();
            assert!(folder.run(&format!("verify {text} out")).text().starts_with("valid"));
        }
    }
}

#[test]
fn a_list_may_be_saved_in_any_way() {
    let text = dna(4, 2000);
    let (folder, positions) = (Folder::with("text", &text), of_bytes(&text, 12, "thin"));
    let plain = format!("# positions\n{}", list(&positions));
    let expected =
        format!("valid: {} positions in {} symbols (raw)\n", positions.len(), text.len());
    for (form, bytes) in
        savings(plain.as_bytes()).into_iter().chain([("gzip", gzip(plain.as_bytes()))])
    {
        assert_eq!(folder.pipe("verify text - --tau 12", bytes).text(), expected, "{form}");
    }
}

#[test]
fn a_wrong_set_gets_its_witness() {
    let folder = Folder::with("text", "abcabcab");
    for (positions, witness) in [
        ("0\n2\n4\n", "consistency: 4 is in the set, and 1"),
        ("0\n3\n", "density"),
        ("", "density"),
        ("1\n0\n", "order: 0 follows 1"),
        ("0\n1\n5\n", "range"),
    ] {
        folder.pipe("verify text - --tau 2", positions).invalid(witness);
    }
    folder.pipe("verify text - --tau 2", "0\n1\n3\n4\n").bytes();
}

#[test]
fn bed_is_checked_record_by_record() {
    let folder = Folder::with("all.fa", two_records());
    let bed = folder.run("build all.fa --tau 20").text();
    let (first, second) = bed.split_at(bed.find("b\t").unwrap());
    folder.pipe("verify all.fa -", format!("track name=x\n{second}{first}")).bytes();
    folder.pipe("verify all.fa - --record b", &bed).bytes();
    folder.pipe("verify all.fa -", first).invalid("record 'b', tau 20: density");
    folder.pipe("verify all.fa -", format!("{bed}c\t0\t40\n")).invalid("no record 'c'");
    folder.pipe("verify all.fa - --tau 21", &bed).refused("is for tau 20");
    folder.pipe("verify all.fa - --tau 20", "0\n").refused("several records");
}

#[test]
fn only_tsy_tells_records_of_one_name_apart() {
    let folder = Folder::with("twins.fa", fasta(&[("a", &dna(1, 500)), ("a", &dna(2, 500))], 60));
    folder.run("build twins.fa --tau 9 -o out.bed").bytes();
    folder.run("verify twins.fa out.bed").refused("several records are named 'a'");
    folder.run("build twins.fa --tau 9 -o out.tsy").bytes();
    folder.run("verify twins.fa out.tsy").bytes();
    folder.run("query out.tsy rank 5 --record a").refused("several records are named 'a'");
}

#[test]
fn a_stored_set_of_another_text_is_named_so() {
    let (mut text, folder) = (dna(5, 1000), Folder::with("all.fa", two_records()));
    folder.pipe("build - --tau 9 -o raw.tsy", &text).bytes();
    folder.run("build all.fa --tau 9 -o all.tsy").bytes();
    folder.pipe("verify - raw.tsy", &text[1..]).invalid("another text");
    text[500] = b'x';
    folder.pipe("verify - raw.tsy", &text).invalid("another digest");
    folder.run("verify all.fa raw.tsy").invalid("built from raw bytes");
    folder.pipe("verify - all.tsy", fasta(&[("#a", &dna(1, 2000))], 9)).invalid("fewer records");
    folder
        .pipe("verify - all.tsy", [two_records(), b">z\n".into()].concat())
        .invalid("more records");
    folder.pipe("verify - all.tsy", fasta(&[("c", &dna(1, 2000))], 9)).invalid("record 'c'");
    folder.run("verify all.fa all.tsy --tau 10").refused("is for tau 9");
}

#[test]
fn a_stored_set_of_raw_bytes_says_how_to_read_them() {
    for bytes in [two_records(), gzip(&dna(6, 3000))] {
        let folder = Folder::with("text", bytes);
        for input in ["raw", "auto"] {
            folder.run(&format!("build text --tau 9 --input {input} -o set.tsy")).bytes();
            folder.run("verify text set.tsy").bytes();
        }
    }
}

#[test]
fn unreadable_positions_are_refused() {
    let folder = Folder::with("text", [b'x'; 80]);
    for (positions, cause) in [
        (&b"1\n\nten\n"[..], "line 3: 'ten' is not a number"),
        (b"-1\n", "'-1' is not a number"),
        (b"1\n1 234\n", "line 2: expected one position"),
        (b"99999999999999999999\n", "too large"),
        (b".\t4\t7\n", "no context"),
        (&[0; 7], "7 bytes"),
        (&[1, 0, 0, 0, 0, 2, 0, 0, 0, 0], "--format"),
    ] {
        folder.pipe("verify text - --tau 6", positions).refused(cause);
    }
    folder.pipe("verify text - --tau 6", [0; 10]).bytes();
    folder.pipe("verify text - --tau 6 --format bitmask", [0; 15]).refused("15 bytes");
    folder.pipe("verify text - --tau 6 --format u40", [0; 10]).invalid("order");
    folder.pipe("verify text -", "1\n").refused("--tau");
    folder.run("verify - - --tau 6").refused("standard input");
}

#[test]
fn the_marker_of_gen_sss_may_end_u40() {
    let text = dna(7, 3000);
    let (folder, positions) = (Folder::with("text", &text), of_bytes(&text, 20, "thin"));
    let marker = text.len() - 2 * 20 + 1;
    let verify = |parts: &[&[usize]]| {
        let five = |at: usize| (at as u64).to_le_bytes().into_iter().take(5);
        let file: Vec<_> = parts.concat().into_iter().flat_map(five).collect();
        folder.pipe("verify text - --tau 20", file)
    };
    let plain = format!("valid: {} positions in {} symbols (raw)", positions.len(), text.len());
    assert_eq!(verify(&[&positions]).text(), format!("{plain}\n"));
    let verdict = verify(&[&positions, &[marker]]).text();
    assert_eq!(verdict, format!("{plain}, and the end marker of gen_sss\n"));

    verify(&[&positions, &[marker + 1]]).invalid("range");
    verify(&[&positions, &[marker, marker]]).invalid("range");
    verify(&[&positions[9..], &[marker]]).invalid("density");
    folder.pipe("verify text - --tau 20", format!("{}{marker}", list(&positions))).invalid("range");
}
