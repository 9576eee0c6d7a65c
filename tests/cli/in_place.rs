//! `diff --slot` and `patch --in-place`.

use std::time::Duration;

use crate::harness::Folder;
use crate::texts::noise;

const SLOT: usize = 256 << 10;
const DIFF: &str = "diff old new --format tsp --ram 4K --sector 4K -o patch --slot";
const PATCH: &str = "patch slot patch --in-place --sector 4K --journal journal";

/// A folder with a slot, and its patch.
fn update() -> Folder {
    let old = noise(1, 230_000);
    let folder = Folder::with("new", [&old[..9000], b"a few bytes more", &old[9000..]].concat());
    folder.write("slot", [&old[..], &noise(2, SLOT - old.len())].concat());
    folder.write("old", old);
    folder.run(&format!("{DIFF} 256K")).clean().bytes();
    folder
}

fn is_updated(folder: &Folder) -> bool {
    let slot = folder.read("slot");
    slot.len() == SLOT && slot.starts_with(&folder.read("new"))
}

/// Runs `line`, which must be refused for this `cause` and change no file.
fn refused(folder: &Folder, line: &str, cause: &str) {
    let files =
        || folder.names().iter().map(|name| (name.clone(), folder.read(name))).collect::<Vec<_>>();
    let before = files();
    folder.run(line).refused(cause);
    assert!(files() == before, "{line}");
}

/// Kills an update until it leaves a slot that has a part of the new image.
fn cut_off() -> Folder {
    let folder = update();
    let start = folder.read("slot");
    for tenths in (1..300).cycle().take(3000) {
        folder.write("slot", &start);
        folder.write("journal", "");
        let mut child = folder.spawn(PATCH);
        std::thread::sleep(Duration::from_micros(tenths * tenths * 10));
        child.kill().and_then(|()| child.wait()).unwrap();
        if !is_updated(&folder) && folder.read("slot").starts_with(&folder.read("new")[..10_000]) {
            return folder;
        }
    }
    panic!("no kill has met the update");
}

#[test]
fn a_patch_for_one_slot_applies_both_ways() {
    let folder = update();
    folder
        .run(&format!("{DIFF} 256K"))
        .says("a journal of 8192 bytes, 114 erases in the slot")
        .bytes();
    assert!(folder.run("patch old patch -o -").bytes() == folder.read("new"));
    assert!(folder.run(PATCH).summary().contains("now starts with NEW"));
    assert!(is_updated(&folder) && folder.read("journal").len() == 8192);
    let slot = folder.read("slot");
    assert!(folder.run(PATCH).summary().contains("already starts with NEW"));
    assert!(folder.read("slot") == slot);
}

#[test]
fn a_small_slot_is_refused_with_the_least_that_works() {
    let folder = update();
    for slot in [0, 100, 230_016, 58 * 4096 - 1] {
        refused(&folder, &format!("{DIFF} {slot}"), "works is 237568 bytes");
    }
    folder.run(&format!("{DIFF} 237568")).bytes();
    folder.run(PATCH).bytes();
    assert!(is_updated(&folder));

    let old = folder.read("old");
    folder.write("new", [&old[100_000..], &old[..100_000]].concat());
    folder.run(&format!("{DIFF} 256K")).warned("in a slot of 368640 bytes").bytes();
    folder.run(&format!("{DIFF} 368640")).clean().bytes();
    assert!(folder.read("patch").len() < 100);
    folder.write("slot", [old, vec![0; SLOT - 230_000]].concat());
    refused(&folder, PATCH, "needs at least 368640 bytes");
}

#[test]
fn wrong_arguments_and_files_change_nothing() {
    let folder = update();
    folder.write("notes", "not a journal");
    folder.write("cut", &folder.read("patch")[..45]);
    folder.run("diff old new -o bsdiff").bytes();
    for (from, to, cause) in [
        (" --journal journal", "", "--journal"),
        (" --sector 4K", "", "--sector"),
        ("--in-place", "--in-place -o out", "cannot be used"),
        ("--in-place", "-o out", "cannot be used"),
        ("4K", "3000", "power of two"),
        ("4K", "1M", "shorter than one sector"),
        ("l journal", "l notes", "no journal"),
        ("l journal", "l slot", "given twice"),
        ("l journal", "l ./patch", "given twice"),
        ("l journal", "l missing/journal", "missing/journal"),
        ("slot", "missing", "missing"),
        ("slot", "-", "not -"),
        ("patch --in", "cut --in", "cut"),
        ("patch --in", "bsdiff --in", "only those apply in place"),
    ] {
        refused(&folder, &PATCH.replace(from, to), cause);
    }
    refused(
        &folder,
        "diff old new -o x --slot 1M --sector 4K",
        "--slot and --sector are for --format tsp",
    );
    refused(&folder, "diff old new -o x --format tsp --slot 1M", "--sector");
    folder.write("slot", noise(3, SLOT));
    refused(&folder, PATCH, "does not start with the file");
}

#[test]
fn a_journal_of_noise_is_overwritten() {
    let folder = update();
    folder.write("journal", noise(4, 5 * 4096));
    folder.run(PATCH).bytes();
    assert!(is_updated(&folder));
}

#[test]
fn a_killed_update_is_finished_only_by_the_same_command() {
    let folder = cut_off();
    folder.run("diff old old --format tsp --ram 4K -o other").bytes();
    refused(&folder, &PATCH.replace("patch --in", "other --in"), "its own patch");
    refused(&folder, &PATCH.replace("4K", "1K"), "the same slot and sector");
    refused(&folder, &PATCH.replace("l journal", "l another"), "give that one's journal");
    let slot = folder.read("slot");
    folder.write("slot", [&folder.read("old"), &slot[230_000..]].concat());
    refused(&folder, PATCH, "if you have restored");
    folder.write("slot", slot);
    assert!(
        folder.run(PATCH).summary().contains("went on from its journal") && is_updated(&folder)
    );
}

#[test]
#[ignore = "needs strace"]
fn real_kills_at_each_write_and_sync_lose_nothing() {
    let folder = update();
    let start = folder.read("slot");
    for call in ["write", "fsync"] {
        for number in 1.. {
            folder.write("slot", &start);
            let kill = format!("strace -qqo /dev/null -e inject={call}:signal=KILL:when={number}");
            let first = folder.shell(&format!("rm -f journal; {kill} $TAUSYNC {PATCH}"));
            folder.run(PATCH).bytes();
            assert!(is_updated(&folder), "{call} {number}");
            if first.code == Some(0) {
                assert!(number > 30, "{call} {number}");
                break;
            }
        }
    }
}
