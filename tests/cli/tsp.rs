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
    folder.write("other", [&folder.read("old")[..], b"\0"].concat());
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
        ([&patch[..], b"\n"].concat(), "bytes after its end"),
    ] {
        folder.pipe("patch old - -o out", bad).refused(cause);
        assert_eq!(folder.read("out"), b"kept");
    }
    folder.pipe("info -", &patch[..10]).refused("ends too soon");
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
