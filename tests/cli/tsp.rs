//! `tausync diff`, `patch` and `info` with our own format.

use crate::harness::Folder;

#[allow(dead_code)]
#[path = "../tsp"]
mod updates {
    mod fields;
    pub mod programs;
}

fn with_releases() -> Folder {
    let [old, new] = updates::programs::rough_releases(updates::programs::MACHINES[0], 1);
    let folder = Folder::with("old", old);
    folder.write("new", new);
    folder
}

#[test]
fn the_summary_and_info_name_what_was_found() {
    let folder = with_releases();
    let outcome = folder.run("diff old new --format tsp --ram 4K -o patch --threads 1").clean();
    assert!(outcome.summary().ends_with("; Thumb-2, load address 0x8020000, 4096 bytes of RAM\n"));
    let patch = folder.read("patch");
    assert!(
        folder
            .pipe("diff old - --format tsp --ram 4100 -o - --threads 3", folder.read("new"))
            .bytes()
            == patch
    );
    assert!(2 * patch.len() < folder.run("diff old new -o -").bytes().len());
    assert!(folder.run("patch old patch -o -").says("a .tsp patch").bytes() == folder.read("new"));

    let digest = format!("{:016x}", xxhash_rust::xxh64::xxh64(&folder.read("new"), 0));
    let info = folder.run("info patch").text();
    for words in ["version 1", &digest, "4096 bytes", "Thumb-2", "0x8020000"] {
        assert!(info.contains(words), "no {words} in {info}");
    }
    let json: serde_json::Value =
        serde_json::from_str(&folder.pipe("info - --json", &patch).text()).unwrap();
    assert_eq!((&json["new_digest"], &json["ram"]), (&digest.into(), &4096.into()));
    assert_eq!(
        (&json["old_len"], &json["patch_len"]),
        (&folder.read("old").len().into(), &patch.len().into())
    );

    folder.run("diff old new --format tsp -o patch").says("1048576 bytes of RAM").bytes();
    folder.run("diff old new --format tsp --isa none -o patch").says("no instruction set").bytes();
    folder.run("diff old new --format tsp --isa x86-64 -o patch").says("x86-64").bytes();
}

#[test]
fn a_wrong_old_file_or_a_bad_patch_replaces_nothing() {
    let folder = with_releases();
    let patch = folder.run("diff old new --format tsp -o -").bytes();
    folder.write("out", "kept");
    folder.write("other", [b"\0", &folder.read("old")[..]].concat());
    for (old, cause) in [("other", "not the file that the patch was made for"), ("new", "already")]
    {
        let outcome = folder.pipe(&format!("patch {old} - -o -"), &patch);
        outcome.refused(cause);
        assert!(outcome.stdout.is_empty());
    }
    let altered = |at: usize| [&patch[..at], &[patch[at] ^ 2], &patch[at + 1..]].concat();
    for (bad, cause) in [
        (patch[..10].to_vec(), "ends too soon"),
        (patch[..patch.len() - 1].to_vec(), "ends too soon"),
        (altered(4), "version 3"),
        (altered(20), "damaged"),
        (altered(200), "damaged"),
        ([&patch[..], b"\r\n"].concat(), "bytes after its end"),
    ] {
        folder.pipe("patch old - -o out", bad).refused(cause);
        assert_eq!(folder.read("out"), b"kept");
    }
    folder.pipe("info -", &patch[..10]).refused("ends too soon");
}

#[test]
fn the_dump_of_a_slot_counts_as_the_image_that_it_starts_with() {
    let folder = Folder::with_samples();
    let [old, new] = ["plain-old.bin", "plain-new.bin"].map(|name| folder.read(name));
    let (longer, shorter) = ([&old[..], b"more"].concat(), old[..5000].to_vec());
    for new in [new, longer, shorter] {
        folder.pipe("diff plain-old.bin - --format tsp -o patch", &new).bytes();
        for rest in [&[0xff; 2192][..], &[0], b"what an earlier image has left"] {
            let outcome = folder.pipe("patch - patch -o -", [&old, rest].concat());
            assert!(outcome.clean().says("first 6000 bytes").bytes() == new);
            folder.pipe("patch - patch -o out", [&new, rest].concat()).refused("already");
        }
        for (wrong, len) in [(old[1..].to_vec(), 5999), (vec![0xff; 8192], 8192)] {
            let outcome = folder.pipe("patch - patch -o out", wrong);
            outcome.says(&format!("OLD has {len} bytes")).refused("the 6000 bytes of that file");
        }
    }
    folder.run("diff plain-old.bin - --format tsp -o patch").bytes();
    folder.run("patch plain-new.bin patch -o out").refused("not the file");
    assert!(!folder.path("out").exists());
}

#[test]
fn padding_is_one_repeated_byte() {
    let folder = with_releases();
    for new in ["new", "old"] {
        let patch = folder.run(&format!("diff old {new} --format tsp --ram 4K -o -")).bytes();
        let apply = |parts: &[&[u8]]| folder.pipe("patch old - -o -", parts.concat());
        let (last, most) = patch.split_last().unwrap();
        for (byte, len) in [(0x1a, 1), (0, 79), (0xff, 128), (0x1a, 1023), (*last, 5)] {
            let padding = vec![byte; len];
            assert!(apply(&[&patch, &padding]).clean().bytes() == folder.read(new));
            apply(&[&patch, &padding, &[!byte]]).refused("bytes after its end");
            apply(&[&patch, &[!byte], &padding]).refused("bytes after its end");
            apply(&[most, &[!last], &padding]).refused("damaged");
        }
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let folder = with_releases();
    for (options, cause) in [
        ("--format tsp --ram 2047", "at least 2K"),
        ("--ram 4K", "--format tsp"),
        ("--format detools --isa riscv", "--format tsp"),
        ("--format tsp --isa mips", "thumb2"),
        ("--format tsp --memory 19M", "at least 29M"),
    ] {
        folder.run(&format!("diff old new -o out {options}")).refused(cause);
    }
    assert_eq!(folder.names(), ["new", "old"]);
}
