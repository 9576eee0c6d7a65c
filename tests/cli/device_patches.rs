//! The patches for devices: those of detools, bare and after Espressif's header.

use std::io::{Seek, SeekFrom, Write};

use sha2::{Digest, Sha256};

use crate::harness::Folder;
use crate::texts::noise;

/// The next number of a detools patch. As its C library does, this takes four bytes at most.
fn number(bytes: &mut &[u8]) -> i64 {
    let len = 1 + bytes.iter().position(|byte| byte & 0x80 == 0).unwrap();
    assert!(len <= 4, "a number of {len} bytes");
    let (first, rest) = bytes.split_off(..len).unwrap().split_first().unwrap();
    let high = rest.iter().rfold(0, |high, byte| high << 7 | i64::from(byte & 0x7f));
    (high << 6 | i64::from(first & 0x3f)) * if first & 0x40 == 0 { 1 } else { -1 }
}

/// The steps in the heatshrink stream of a patch: the two lengths, and the seek.
fn steps(mut compressed: &[u8]) -> Vec<[i64; 3]> {
    let (mut plain, mut steps) = (Vec::new(), Vec::new());
    embedded_heatshrink::decode(8, 7, &mut compressed, &mut plain);
    let mut rest = &plain[1..];
    while !rest.is_empty() {
        let [added, inserted] = [(); 2].map(|()| {
            let len = number(&mut rest);
            rest = &rest[len as usize..];
            len
        });
        steps.push([added, inserted, number(&mut rest)]);
    }
    steps
}

/// A folder whose `old` has two passages over 2^27 bytes apart, and whose `new` swaps them.
fn far_apart() -> Folder {
    let (a, b) = (noise(1, 3000), noise(2, 3000));
    let folder = Folder::with("new", [&b[..], &a].concat());
    let mut old = std::fs::File::create(folder.path("old")).unwrap();
    old.write_all(&a).and_then(|()| old.seek(SeekFrom::Start(1 << 27))).unwrap();
    old.write_all(&b).unwrap();
    folder
}

#[test]
fn long_seeks_are_split() {
    let folder = far_apart();
    let patch = folder.run("diff old new -o - --format detools").clean().bytes();
    let mut rest = &patch[1..];
    assert_eq!(number(&mut rest), 6000);
    let most = (1 << 27) - 1;
    let expected = [[0, 0, most], [0, 0, 1], [3000, 0, -most], [0, 0, -3001], [3000, 0, 0]];
    assert_eq!(steps(&rest[1..]), expected);
    assert!(folder.pipe("patch old - -o -", patch).bytes() == folder.read("new"));
}

#[test]
#[ignore = "needs detools, and is slow"]
fn real_detools_takes_split_seeks_and_steps() {
    let folder = far_apart();
    let apply = "detools apply_patch $old patch out; cmp out $new";
    let diff = |old, new| {
        let diff = "$TAUSYNC diff $old $new -o patch --format detools";
        folder.shell(&format!("old={old} new={new}; {diff}; {apply}"))
    };
    diff("old", "new").clean().bytes();
    diff("old", "old").warned("C library will refuse").bytes();
    // The size has five bytes.
    assert_eq!(steps(&folder.read("patch")[7..]), [[(1 << 27) - 1, 0, 0], [3001, 0, 0]]);
}

#[test]
fn a_cut_or_misplaced_detools_patch_is_refused() {
    let folder = Folder::with_samples();
    let patch = folder.read("released.detools");
    for len in 1..patch.len() {
        folder.pipe("patch old.bin - -o out", &patch[..len]).refused("cut");
    }
    folder.pipe("patch old.bin - -o out", [&patch[..], &[0xff; 9]].concat()).refused("goes on");
    folder.pipe("patch - released.detools -o out", "short").refused("outside the 5 bytes");
    for (patch, cause) in [
        (&[4, 0x41][..], "negative"),
        (&[4, 1, 0x0f], "settings"),
        (&[4, 1, 0x44, 0x80, 0x80], "--data-format"),
        (&[4, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80], "too long"),
    ] {
        folder.pipe("patch old.bin - -o out", patch).refused(cause);
    }
    assert!(!folder.path("out").exists());
}

/// An image for the ESP32 with these `segments`, whose lengths are multiples of four.
fn image(segments: &[&[u8]]) -> Vec<u8> {
    let mut image = vec![0xe9, segments.len() as u8, 2, 0x20];
    image.resize(23, 0);
    image.push(1);
    for (segment, address) in segments.iter().zip([0x3f40_0020_u32, 0x4008_0000]) {
        image.extend([address, segment.len() as u32].map(u32::to_le_bytes).as_flattened());
        image.extend(*segment);
    }
    image.resize(image.len() | 15, 0);
    image.push(segments.concat().iter().fold(0xef, |sum, byte| sum ^ byte));
    let hash = Sha256::digest(&image);
    [&image[..], &hash].concat()
}

/// An application whose code has `len` bytes.
fn application(len: usize) -> Vec<u8> {
    let description = [&0xabcd_5432_u32.to_le_bytes()[..], &[0; 252]].concat();
    image(&[&description, &noise(3, len)])
}

#[test]
fn an_esp_patch_names_the_old_image() {
    let folder = Folder::with("new", application(5000));
    // Each length leaves other padding, and a signature may follow an image.
    for (len, signature) in [(4000, 0), (4004, 0), (4008, 4096), (4012, 68)] {
        let old = application(len);
        folder.write("old", [old.clone(), noise(4, signature)].concat());
        let patch = folder.run("diff old new -o - --format esp").clean().bytes();
        let body = folder.run("diff old new -o - --format detools").bytes();
        let hash = &old[old.len() - 32..];
        assert!(patch == [&[0x10, 0xde, 0xcd, 0xfc], hash, &[0; 28], &body].concat());
        let outcome = folder.pipe("patch old - -o -", &patch).says("an ESP patch");
        assert!(outcome.bytes() == folder.read("new"));

        folder.pipe("patch new - -o out", &patch).refused("for another image");
        folder.pipe("patch old - -o out", &patch[..63]).refused("cut");
        folder.write("old", noise(5, 9000));
        folder.pipe("patch old - -o out", &patch).refused("OLD is none");
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn an_esp_patch_takes_nothing_from_the_signature() {
    let folder = Folder::with_samples();
    folder.run("diff esp-old.bin esp-new.bin --format esp -o patch").clean().bytes();
    for old in ["esp-old.bin", "esp-old-signed-again.bin"] {
        assert!(
            folder.run(&format!("patch {old} patch -o -")).clean().bytes()
                == folder.read("esp-new.bin")
        );
    }
    // An earlier release made this patch, which does.
    let outcome = folder.run("patch esp-old.bin released.esp -o -").warned("its signature");
    assert!(outcome.bytes() == folder.read("esp-new.bin"));
}

#[test]
fn an_esp_patch_needs_an_application_image() {
    let (folder, good) = (Folder::with("new", "new"), application(4000));
    let changed = |at: usize| {
        let mut image = good.clone();
        image[at] ^= 1;
        image
    };
    let undescribed = image(&[&noise(6, 400)]);
    let mut flash = undescribed.clone();
    flash.resize(0x8000, 0xff);
    flash.extend([0xaa, 0x50, 1, 2]);
    for (old, cause) in [
        (vec![], "header"),
        (b"\x7fELF".repeat(99), "header"),
        (good[..2000].to_vec(), "ends before"),
        (good[..good.len() - 1].to_vec(), "ends before"),
        (changed(31), "ends before"),
        (changed(23), "no validation hash"),
        (changed(999), "hash is wrong"),
        (image(&[b"\x50\0\0\0\x01\0\0\0v5.2"]), "bootloader"),
        (flash, "bootloader"),
    ] {
        let outcome = folder.pipe("diff - new -o patch --format esp", old);
        outcome.says("no ESP application image").refused(cause);
    }
    assert_eq!(folder.names(), ["new"]);
    folder.pipe("diff - new -o patch --format esp", undescribed).warned("description").bytes();
}

#[test]
#[ignore = "needs esptool and detools"]
fn real_esptool_gives_the_same_hash() {
    let folder = Folder::with("new", application(5000));
    for len in [4000, 4004, 4008, 4012] {
        folder.write("old", [application(len), vec![0xff; 4096]].concat());
        let patch = folder.run("diff old new -o - --format esp").bytes();
        let hash: String = patch[4..36].iter().map(|byte| format!("{byte:02x}")).collect();
        let info = folder.shell("COLUMNS=200 esptool --chip esp32 image-info old").text();
        assert!(info.contains(&format!("Validation hash: {hash} (valid)")), "{info}");
        folder.write("body", &patch[64..]);
        folder.shell("detools apply_patch old body out; cmp out new").bytes();
    }
}
