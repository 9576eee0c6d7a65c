//! The formats of `runs`.

use crate::harness::Folder;

#[test]
fn bed_has_the_period_and_the_motif() {
    let folder = Folder::with_samples();
    let line = "runs runs.fa --min-len 20 --max-period 4";
    let bed = folder.run(&format!("{line} --format bed")).clean().text();
    assert_eq!(bed, "s\t48\t74\t4\tACGT\ns\t124\t224\t1\tN\n");
    folder.run(&format!("{line} -o x.bed")).bytes();
    assert_eq!(folder.read("x.bed"), b"s 48 74 4\ns 124 224 1\n");
}

#[test]
fn a_motif_of_raw_bytes_stays_in_its_column() {
    let text = [&b"x"[..], &b"a\t\n \\\0\xff".repeat(3)].concat();
    let bed = Folder::new().pipe("runs - --min-len 14 --max-period 7 --format bed", text).text();
    assert_eq!(bed, ".\t1\t22\t7\ta\\x09\\x0a\\x20\\x5c\\x00\\xff\n");
}
