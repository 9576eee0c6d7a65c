//! `tausync diff` and `tausync patch`.

use std::io::Write;

use crate::harness::Folder;
use crate::texts::noise;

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
        assert!(
            folder.run("patch old patch -o -").says("a detools patch").bytes() == new,
            "{name}"
        );
    }
}

fn number(value: &i64) -> [u8; 8] {
    (value.unsigned_abs() | u64::from(*value < 0) << 63).to_le_bytes()
}

/// The streams of a patch of these `steps`, with zeros as differences and inserted bytes.
fn streams(steps: &[[i64; 3]], [differences, inserted]: [usize; 2]) -> [Vec<u8>; 3] {
    let steps: Vec<_> = steps.as_flattened().iter().flat_map(number).collect();
    [steps, vec![0; differences], vec![0; inserted]].map(|plain| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(&plain).unwrap();
        encoder.finish().unwrap()
    })
}

/// The patch for a file of `len` bytes that has these `streams`.
fn joined(len: i64, streams: [&[u8]; 3]) -> Vec<u8> {
    let sizes = [streams[0].len() as i64, streams[1].len() as i64, len];
    [b"BSDIFF40", sizes.each_ref().map(number).as_flattened(), &streams.concat()].concat()
}

fn crafted(len: i64, steps: &[[i64; 3]], lens: [usize; 2]) -> Vec<u8> {
    joined(len, streams(steps, lens).each_ref().map(Vec::as_slice))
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
        (crafted(4, &[[4, 0, 0]], [3, 0]), "differences end too soon"),
        (crafted(1, &[[0; 3]; 9], [0, 0]), "steps end too soon"),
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
    assert!(!folder.path("out").exists());
}

#[test]
fn patches_of_other_programs_and_of_earlier_releases_apply() {
    let folder = Folder::with_samples();
    for name in [
        "last-seek.patch",
        "surplus.patch",
        "no-insertions.patch",
        "no-differences.patch",
        "padded.patch",
        "released.bsdiff",
        "released.detools",
    ] {
        let new = folder.run(&format!("patch old.bin {name} -o -")).clean().bytes();
        assert!(new == folder.read("new.bin"), "{name}");
    }
}

/// Unusual patches that `bspatch` applies to the ten digits, and what they give.
fn unusual() -> Vec<(Vec<u8>, &'static str)> {
    let [steps, differences, none] = streams(&[[4, 0, 0]], [4, 0]);
    let [inserts, _, inserted] = streams(&[[0, 1, 0]], [0, 1]);
    let padded = |stream: &[u8]| [stream, &[0; 7]].concat();
    let far = [[1, 0, 1 << 40], [0, 0, -1 << 40], [1, 0, 0]];
    vec![
        (crafted(4, &[[4, 0, 0], [0, 0, -3], [9, 9, 9]], [4, 0]), "0123"),
        (crafted(4, &[[4, 0, 0]], [5, 200_000]), "0123"),
        (crafted(1, &[[0, 0, 1], [0; 3], [0, 0, 1], [0; 3], [1, 0, 0]], [1, 0]), "2"),
        (crafted(2, &far, [2, 0]), "01"),
        (joined(0, [&[], &[], &[]]), ""),
        (joined(4, [&steps, &differences, &[]]), "0123"),
        (joined(4, [&steps, &differences, &[0xff; 99]]), "0123"),
        (joined(4, [&padded(&steps), &padded(&differences), &padded(&none)]), "0123"),
        (joined(1, [&inserts, &[], &inserted]), "\0"),
    ]
}

#[test]
fn what_bspatch_ignores_is_ignored() {
    let folder = Folder::with("old", "0123456789");
    for (patch, new) in unusual() {
        assert_eq!(folder.pipe("patch old - -o -", patch).clean().text(), new);
    }
}

#[test]
fn a_stream_that_no_step_needs_must_be_sound_too() {
    let folder = Folder::with("old", "0123456789");
    for (steps, len) in [(&[[1, 0, 0], [0, 0, 1]][..], 1), (&[], 0)] {
        let sound = streams(steps, [9, 9]);
        for which in 0..3 {
            let with = |stream: &[u8]| {
                let mut all = sound.each_ref().map(Vec::as_slice);
                all[which] = stream;
                joined(len, all)
            };
            let (mut stream, end) = (sound[which].clone(), sound[which].len());
            folder.pipe("patch old - -o -", with(&stream)).bytes();
            for kept in [2, end - 2] {
                folder.pipe("patch old - -o new", with(&stream[..kept])).refused("damaged");
            }
            // The stream's checksum ends in its last byte.
            stream[end - 2] ^= 1;
            folder.pipe("patch old - -o new", with(&stream)).refused("cannot be decompressed");
        }
    }
    assert_eq!(folder.names(), ["old"]);
}

#[test]
fn other_formats_are_named() {
    let folder = Folder::with_samples();
    folder.run("patch old.bin bsdiff43.patch -o out").refused("its format is BSDIFF43");
    for (start, name) in [
        (&b"BSDF2\x01\x01\x01"[..], "BSDF2"),
        (b"\xd6\xc3\xc4\0", "VCDIFF"),
        (b"HDIFF13&lzma2\0", "HDiffPatch"),
        (b"HDIFFSF20&\0", "HDiffPatch"),
    ] {
        let outcome = folder.pipe("patch old.bin - -o out", [start, &[0; 40]].concat());
        outcome.refused(&format!("its format is {name}"));
    }
    folder.run("patch old.bin new.bin -o out").refused("no patch");
    assert!(!folder.path("out").exists());
}

#[test]
fn inputs_that_give_large_patches_get_a_warning() {
    let folder = Folder::with_samples();
    let outcome = folder.run("diff old.hex new.hex -o patch").warned("old.hex and new.hex look");
    outcome.says("Intel HEX").says("objcopy -I ihex").bytes();
    assert!(folder.run("patch old.hex patch -o -").clean().bytes() == folder.read("new.hex"));

    let diff = |new: &[u8]| folder.pipe("diff old.bin - -o patch", new);
    for (bytes, advice) in [
        (folder.read("padded.fa.gz"), "gzip -d"),
        (folder.read("runs.fa.xz"), "xz -d"),
        (folder.read("runs.fa.zst"), "zstd -d"),
        (folder.read("runs.fa.bz2"), "bzip2 -d"),
        (b"PK\x03\x04".into(), "zip data"),
        (b"\xef\xbb\xbf\r\n:020000040800f2\r\n".into(), "objcopy -I ihex"),
        (b"S00600004844521B\n".into(), "objcopy -I srec"),
        (b"UF2\n\x57\x51\x5d\x9e".into(), "uf2conv"),
    ] {
        diff(&bytes).warned(advice).bytes();
    }
    for text in [":020000040800f3\n", ":0000\n", ":) hello", "S1 is a circle", "S0", "UF2\n"] {
        diff(text.as_bytes()).clean().bytes();
    }
}

#[cfg(unix)]
#[test]
fn a_new_file_is_executable_as_the_old_one_is() {
    let folder = Folder::with_samples();
    let modes = folder.shell(
        "apply() { $TAUSYNC patch old.bin padded.patch -o $1; }
         umask 022; chmod 644 old.bin; apply plain; cp plain kept
         chmod 4751 old.bin; apply program; apply kept
         $TAUSYNC diff old.bin new.bin -o patch
         umask 077; apply private
         ls -lU plain program kept patch private | cut -c 1-10",
    );
    assert_eq!(modes.text(), "-rw-r--r--\n-rwxr-xr-x\n-rw-r--r--\n-rw-r--r--\n-rwx------\n");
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

#[test]
#[ignore = "needs bsdiff"]
fn real_bspatch_applies_the_unusual_patches() {
    let folder = Folder::with("old", "0123456789");
    for (patch, new) in unusual() {
        folder.write("patch", patch);
        assert_eq!(folder.shell("bspatch old new patch; cat new").text(), new);
    }
}

#[test]
#[ignore = "needs qbsdiff, bsdiff4 and detools"]
fn real_differs_are_understood() {
    // From 512 KiB on, qbsdiff works in pieces, and ends each with a step that only seeks.
    let (a, b) = (noise(4, 700_000), noise(5, 900_000));
    let large = ("large", [&a[..], &b].concat(), [&b[..], b"new", &a[99..]].concat(), 0);
    for (name, old, new, _) in pairs().into_iter().chain([large]) {
        let folder = Folder::with("old", &old);
        folder.write("new", &new);
        for differ in [
            "qbsdiff",
            "bsdiff4",
            "detools create_patch -c heatshrink",
            "detools create_patch -c heatshrink --heatshrink-window-sz2 12 --heatshrink-lookahead-sz2 9",
        ] {
            let script = format!("{differ} old new patch >&2; $TAUSYNC patch old patch -o -");
            assert!(folder.shell(&script).bytes() == new, "{name}: {differ}");
        }
        for patcher in ["qbspatch", "bspatch4"] {
            folder
                .shell(&format!("$TAUSYNC diff old new -o patch; {patcher} old out patch"))
                .bytes();
            assert!(folder.read("out") == new, "{name}: {patcher}");
        }
    }
}
