//! `tausync diff` and `tausync patch`.

use std::io::Write;

use crate::harness::Folder;
use crate::texts::random;

fn noise(seed: u64, len: usize) -> Vec<u8> {
    random(seed, len, &(0..=255).collect::<Vec<_>>())
}

/// Old and new files, each with a size that a BSDIFF40 patch stays under.
fn pairs() -> Vec<(&'static str, Vec<u8>, Vec<u8>, usize)> {
    let (a, b, c) = (noise(1, 30_000), noise(2, 20_000), noise(3, 10_000));
    let mut relocated = [&a[..], &b].concat();
    relocated.iter_mut().step_by(20).for_each(|byte| *byte = byte.wrapping_add(8));
    let padded = |len| [&a[..], &vec![0xff; len], &b].concat();
    vec![
        ("both empty", vec![], vec![], 100),
        ("old empty", vec![], c.clone(), 11_000),
        ("new empty", c.clone(), vec![], 100),
        ("one byte", vec![1], vec![2], 150),
        ("equal", a.clone(), a.clone(), 200),
        ("unrelated", a.clone(), c.clone(), 11_000),
        ("moved", [&a[..], &b, &c].concat(), [&c[..], &a, b"new", &b, &c].concat(), 300),
        ("cut at the front", a.clone(), a[999..].to_vec(), 200),
        ("relocated", [&c[..], &a, &b].concat(), relocated, 300),
        ("padding grows", padded(100_000), padded(300_000), 300),
    ]
}

#[test]
fn a_patch_is_small_and_gives_the_new_file() {
    for (name, old, new, most) in pairs() {
        let folder = Folder::with("old", &old);
        folder.write("new", &new);
        let summary = folder.run("diff old new -o patch --threads 1").clean().summary();
        let patch = folder.read("patch");
        assert!(patch.len() < most, "{name}: {}", patch.len());
        assert!(summary.contains(&format!("a patch of {} bytes", patch.len())), "{summary}");
        assert!(folder.pipe("diff old - -o - --threads 3", &new).bytes() == patch);
        // The name of a new file does not make it compressed.
        folder.run("patch old patch -o new.gz").clean().bytes();
        assert!(folder.read("new.gz") == new, "{name}");
        folder.run("diff old new -o patch --format detools").bytes();
    }
}

/// A patch of these `steps`, with zeros as differences and inserted bytes.
fn crafted(len: i64, steps: &[[i64; 3]], [differences, inserted]: [usize; 2]) -> Vec<u8> {
    let number = |value: &i64| (value.unsigned_abs() | u64::from(*value < 0) << 63).to_le_bytes();
    let steps: Vec<_> = steps.as_flattened().iter().flat_map(number).collect();
    let streams = [steps, vec![0; differences], vec![0; inserted]].map(|plain| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(&plain).unwrap();
        encoder.finish().unwrap()
    });
    let sizes = [streams[0].len() as i64, streams[1].len() as i64, len];
    [b"BSDIFF40", sizes.each_ref().map(number).as_flattened(), &streams.concat()].concat()
}

#[test]
fn a_lying_patch_is_refused_and_replaces_nothing() {
    let folder = Folder::with("old", "0123456789");
    let honest = crafted(7, &[[0, 0, 6], [4, 1, -10], [2, 0, 0]], [6, 1]);
    assert_eq!(folder.pipe("patch old - -o -", honest).text(), "6789\u{0}01");
    folder.write("new", "kept");
    for (patch, cause) in [
        (crafted(i64::MAX, &[[4, 0, 0]], [4, 0]), "steps end too soon"),
        (crafted(i64::MAX, &[[0, i64::MAX, 0]], [0, 9]), "inserted bytes end too soon"),
        (crafted(i64::MAX, &[[i64::MAX, i64::MAX, 0]], [0, 0]), "past the size"),
        (crafted(-4, &[], [0, 0]), "negative"),
        (crafted(4, &[[-1, 5, 0]], [0, 5]), "negative"),
        (crafted(4, &[[5, 0, 0]], [5, 0]), "past the size"),
        (crafted(4, &[[4, 0, 0]], [5, 0]), "differences go on"),
        (crafted(4, &[[4, 0, 0]], [3, 0]), "differences end too soon"),
        (crafted(1, &[[0; 3]; 9], [0, 0]), "past the size"),
        (crafted(11, &[[11, 0, 0]], [11, 0]), "outside"),
        (crafted(1, &[[0, 0, -1], [1, 0, 0]], [1, 0]), "outside"),
        (crafted(2, &[[1, 0, i64::MAX], [1, 0, 0]], [2, 0]), "outside"),
        (b"BSDIFF43".repeat(9), "BSDIFF40"),
    ] {
        folder.pipe("patch old - -o new", patch).refused(cause);
        assert_eq!(folder.read("new"), b"kept");
    }
}

#[test]
fn a_cut_or_damaged_patch_is_refused() {
    let folder = Folder::with("old", noise(1, 500));
    folder.write("new", [&noise(1, 500)[100..], b"more"].concat());
    let patch = folder.run("diff old new -o -").bytes();
    for at in (0..patch.len()).step_by(3) {
        folder.pipe("patch old - -o out", &patch[..at]).refused("standard input");
        let mut damaged = patch.clone();
        damaged[at] ^= 0x80;
        // Some bits of a bzip2 stream mean nothing.
        let outcome = folder.pipe("patch old - -o -", damaged);
        assert!(outcome.code == Some(2) || outcome.bytes() == folder.read("new"), "at {at}");
    }
    folder.pipe("patch old - -o out", [&patch[..], b"x"].concat()).refused("go on");
    assert!(!folder.path("out").exists());
}

#[test]
fn inputs_are_never_replaced() {
    let folder = Folder::with("a", "a");
    folder.write("b", "b");
    folder.run("diff a b -o ./a").refused("also an input");
    folder.run("patch a b -o b").refused("also an input");
    folder.run("diff - - -o c").refused("only once");
    folder.run("diff a gone -o c").refused("gone");
    assert_eq!(folder.names(), ["a", "b"]);
}

#[test]
#[ignore = "needs bsdiff and detools"]
fn real_patchers_agree() {
    for (name, old, new, _) in pairs() {
        let folder = Folder::with("old", &old);
        folder.write("new", &new);
        let apply = |script: &str| {
            folder.shell(&format!("rm -f out; {script}")).bytes();
            assert!(folder.read("out") == new, "{name}: {script}");
        };
        apply("$TAUSYNC diff old new -o patch; bspatch old out patch");
        apply("$TAUSYNC diff old new -o patch --format detools; detools apply_patch old patch out");
        // Debian's bsdiff cannot map an empty file.
        if !old.is_empty() && !new.is_empty() {
            apply("bsdiff old new patch; $TAUSYNC patch old patch -o out");
        }
    }
}
