//! The command together with other programs. Run with `--features cli -- --ignored`.

use crate::harness::Folder;
use crate::texts::{bed_of_dna, dna, fasta, list, noise, of_bytes};

#[test]
#[ignore = "needs bgzip, xz, zstd and bzip2"]
fn real_compressors_are_read() {
    let (long, short) = (dna(1, 1_200_000), dna(2, 5000));
    let records = [("a", &long[..]), ("b", &short)];
    let folder = Folder::with("a.fa", fasta(&records[..1], 60));
    folder.write("b.fa", fasta(&records[1..], 60));
    let expected = bed_of_dna(&records, 64, "scan");
    for program in [
        "gzip",
        "bgzip",
        "xz -1",
        "xz -1 -T2 --block-size=100000 --check=sha256",
        "xz --x86 --lzma2=preset=0 --check=crc32",
        "xz --delta=dist=3 --lzma2=preset=0,lc=0,lp=2,pb=0 --check=none",
        "xz --arm=start=16 --lzma2=preset=0",
        "zstd",
        "zstd --long=27",
        "pzstd -p 2",
        "bzip2 -1",
    ] {
        let script = format!("for f in /dev/null a.fa /dev/null b.fa; do {program} -c <$f; done");
        let packed = folder.shell(&script).bytes();
        folder.write("packed", &packed);
        for text in ["packed", "-"] {
            let found = folder.pipe(&format!("build {text} --tau 64 --method scan"), &packed);
            assert!(found.clean().text() == expected, "{program}");
        }
        let line = "build - --tau 64 --method scan";
        folder.pipe(line, &packed[..packed.len() / 2]).refused("data is truncated");
    }
    folder.shell("zstd --long=30 <b.fa | $TAUSYNC build - --tau 64").refused("--long=31");
    let cut = folder.shell("bgzip <a.fa | head -c -28 | $TAUSYNC build - --tau 64");
    cut.warned("end marker").bytes();
}

#[test]
#[ignore = "needs bedtools"]
fn real_bedtools_takes_our_bed() {
    let folder = Folder::with_samples();
    folder.run("runs runs.fa --min-len 20 --max-period 4 --format bed -o runs.bed").bytes();
    let merged = folder.shell("bedtools merge -i runs.bed -c 4,5 -o collapse").text();
    assert_eq!(merged, "s\t48\t74\t4\tACGT\ns\t124\t224\t1\tN\n");
    let letters = folder.shell("bedtools getfasta -fi runs.fa -bed runs.bed -tab | cut -f 2");
    assert_eq!(letters.text(), format!("{}AC\n{}\n", "ACGT".repeat(6), "N".repeat(100)));

    folder.write("a.fa", fasta(&[("a", &dna(3, 200_000))], 60));
    let bed = folder.run("build a.fa --tau 8").text();
    folder.run("build a.fa --tau 8 -o a.bed.gz").bytes();
    assert!(folder.shell("bedtools sort -i a.bed.gz").text() == bed);
}

#[test]
#[ignore = "needs bgzip and tabix"]
fn real_tabix_indexes_our_gzip() {
    let folder = Folder::with("a.fa", fasta(&[("a", &dna(4, 200_000))], 60));
    let bed = folder.run("build a.fa --tau 8").text();
    folder.run("build a.fa --tau 8 -o a.bed.gz").bytes();
    let outcome =
        folder.shell("gzip -t a.bed.gz; bgzip -t a.bed.gz; tabix a.bed.gz; tabix a.bed.gz a");
    assert_eq!(outcome.stderr, "");
    assert!(outcome.text() == bed);
}

/// A loop device on the file `image`, detached when this is dropped.
struct Loop<'a>(&'a Folder, String);

impl Drop for Loop<'_> {
    fn drop(&mut self) {
        self.0.shell(&format!("losetup --detach {}", self.1));
    }
}

#[test]
#[ignore = "needs the right to set up a loop device"]
fn loop_device_is_read_as_a_file() {
    // Reading through the hole would take very long, so only seeking gets to the text.
    const HOLE: u64 = 1 << 40;
    let (folder, text) = (Folder::new(), &dna(5, 600_000)[..1 << 19]);
    folder.write("text", text);
    let attach = |script: &str| {
        let name = folder.shell(&format!("{script}; losetup --find --show image")).text();
        Loop(&folder, name.trim().into())
    };

    let device = attach(&format!("truncate -s {HOLE} image; cat text >>image"));
    let line = |&at: &usize| format!("{}\n", HOLE + at as u64);
    let expected: String = of_bytes(text, 4, "scan").iter().map(line).collect();
    for input in [device.1.clone(), format!("- <{}", device.1)] {
        let line = format!("$TAUSYNC build {input} --tau 4 --method scan --range {HOLE}..");
        assert!(folder.shell(&format!("{line} --threads 8")).text() == expected);
    }
    drop(device);

    let device = attach("rm image; cp text image");
    let name = &device.1;
    assert!(
        folder.run(&format!("build {name} --tau 9")).text() == list(&of_bytes(text, 9, "thin"))
    );
    folder.run(&format!("build {name} --tau 9 -o set.tsy")).bytes();
    folder.run(&format!("verify {name} set.tsy")).bytes();
    folder.run(&format!("build {name} --tau 9 -o {name}")).refused("also an input");

    folder.write("longer", [text, b"!"].concat());
    folder.run("diff text longer -o patch").bytes();
    folder.run(&format!("patch text patch -o {name}")).refused("cannot fit");
    assert!(folder.read("image") == *text);
}

#[test]
#[ignore = "needs the right to set up a loop device"]
fn loop_devices_are_updated_in_place() {
    let old = noise(1, 500_000);
    let folder = Folder::with("new", [&b"A new start."[..], &old].concat());
    folder.write("old", old);
    folder.run("diff old new --format tsp --ram 4K --slot 1M --sector 4K -o patch").bytes();
    let attach = |name: &str, size: &str| {
        let script =
            format!("cp old {name}; truncate -s {size} {name}; losetup --find --show {name}");
        Loop(&folder, folder.shell(&script).text().trim().into())
    };
    let (slot, journal, short) =
        (attach("slot", "1M"), attach("journal", "16K"), attach("short", "4K"));
    let line = format!("patch {} patch --in-place --sector 4K --journal", slot.1);
    folder.run(&format!("{line} {}", short.1)).refused("needs 8192 bytes");
    folder.run(&format!("{line} {}", journal.1)).bytes();
    assert!(folder.read("slot").starts_with(&folder.read("new")));
}

#[test]
#[ignore = "needs the right to set up a loop device"]
fn loop_device_on_a_full_disk_fails_the_write() {
    let folder = Folder::with("old", "");
    folder.write("new", noise(6, 1 << 20));
    folder.run("diff old new -o patch").bytes();
    // The mount ends with its namespace.
    let script = "mkdir -p disk; mount -t tmpfs -o size=64k none disk; truncate -s 2M disk/image
        device=$(losetup --find --show disk/image); trap \"losetup --detach $device\" EXIT";
    for output in ["$device", "- >$device", "/dev/fd/3 3>$device"] {
        folder.write("script", format!("{script}; $TAUSYNC patch old patch -o {output}"));
        folder.shell("unshare --mount sh -e script").refused("cannot write");
    }
}
