//! The warnings of `diff` about firmware in a form that its device does not have.

use crate::harness::{Folder, Outcome};
use crate::texts::noise;

/// Runs `diff` with `bytes` as OLD and as NEW.
fn diff_itself(bytes: &[u8], format: &str) -> Outcome {
    Folder::with("a", bytes).run(&format!("diff a a --format {format} -o patch"))
}

fn padded(parts: &[(usize, &[u8])], len: usize) -> Vec<u8> {
    let mut flash = vec![0xff; len];
    parts.iter().for_each(|&(start, bytes)| flash[start..][..bytes.len()].copy_from_slice(bytes));
    flash
}

#[test]
fn mcuboot_images_must_be_signed_and_no_more() {
    let folder = Folder::with_samples();
    for format in ["tsp", "bsdiff"] {
        let diff = |old, new| {
            folder.run(&format!("diff {old}-old.bin {new}-new.bin --format {format} -o patch"))
        };
        diff("signed", "signed").clean().bytes();
        diff("plain", "plain").clean().bytes();
        diff("encrypted", "encrypted").warned("without -E").bytes();
        diff("signed", "encrypted").warned("encrypted-new.bin looks").bytes();
        diff("clear", "signed").clean().bytes();
        diff("trailer", "trailer").warned("without --pad").bytes();
        diff("signed", "plain").warned("plain-new.bin is not").says("imgtool sign").bytes();
        diff("plain", "signed").warned("plain-old.bin is not").bytes();
    }
    let mut image = folder.read("signed-old.bin");
    diff_itself(&padded(&[(0, &image)], 6912), "tsp").clean().bytes();
    diff_itself(&padded(&[(0, &image)], 20_000), "tsp").warned("first 6663 bytes").bytes();
    for len in 0..40 {
        diff_itself(&image[..len * len * 4], "tsp").clean().bytes();
    }
    image[17] = 4;
    diff_itself(&image, "tsp").warned("without --compression").bytes();
}

/// A program for a Cortex-M that is linked for this `address`.
fn program(address: u32) -> Vec<u8> {
    let vectors = [0x2000_5000, address + 0x101, address + 0x151, address + 0x151];
    [vectors.map(u32::to_le_bytes).as_flattened(), &noise(address.into(), 3000)].concat()
}

#[test]
fn a_whole_flash_is_no_image() {
    let folder = Folder::with_samples();
    let (loader, application) = (program(0x0800_0000), program(0x0800_4000));
    let (signed, esp) = (folder.read("signed-old.bin"), folder.read("esp-old.bin"));
    for (flash, advice) in [
        (padded(&[(0, &noise(1, 999)), (0xc000, &signed)], 99_000), "6663 bytes from 0xc000"),
        (padded(&[(0, &loader), (0x4000, &application)], 20_000), "start at 0x4000"),
        (
            padded(&[(0x1000, b"\xe9"), (0x8000, b"\xaa\x50"), (0x10000, &esp)], 80_000),
            "PROJECT.bin",
        ),
        (padded(&[(0, &application)], 1 << 16), "application alone"),
    ] {
        diff_itself(&flash, "tsp").warned("a whole flash").says(advice).bytes();
    }
    for image in [application, esp] {
        diff_itself(&image, "tsp").clean().bytes();
    }
    // Files on a host, such as a virtual machine's ROM, may well end like that.
    diff_itself(&padded(&[(0, &loader)], 1 << 16), "bsdiff").clean().bytes();
}

/// An ELF file for 32-bit Arm. A segment is its kind, its offset, where it runs and where it is stored.
fn elf(kind: u16, segments: &[[u32; 4]]) -> Vec<u8> {
    let mut file = b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0".to_vec();
    file.extend([kind, 40].map(u16::to_le_bytes).as_flattened());
    file.extend([1, 0, 52, 0, 0].map(u32::to_le_bytes).as_flattened());
    file.extend([52, 32, segments.len() as u16, 40, 0, 0].map(u16::to_le_bytes).as_flattened());
    for segment in segments {
        file.extend(segment.iter().chain(&[256, 256, 5, 4096]).flat_map(|word| word.to_le_bytes()));
    }
    file
}

#[test]
fn only_a_bare_metal_elf_file_gets_a_warning() {
    let (flash, ram) = (0x0800_0000, 0x2000_0000);
    for segments in [
        &[[1, 4096, flash, flash]][..],
        &[[1, 0, flash, flash], [1, 4096, ram, flash + 256]],
        &[[1, 0, flash, flash], [1, 4096, ram, ram]],
        &[[1, 0, 0, 0]],
    ] {
        diff_itself(&elf(2, segments), "tsp").warned("objcopy -O binary --gap-fill 0xff").bytes();
    }
    let (code, data) = ([1, 0, 0x1_0000, 0x1_0000], [1, 4096, 0x2_1000, 0x2_1000]);
    let own = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    for file in [
        elf(2, &[code, data]),
        elf(2, &[[3, 0, 0, 0], [1, 4096, flash, flash]]),
        elf(3, &[[1, 0, 0, 0]]),
        elf(2, &[[1, 0, 0, 0]])[..60].to_vec(),
        own[..1 << 16].to_vec(),
    ] {
        diff_itself(&file, "tsp").clean().bytes();
    }
}

/// Each has the bytes 1, 2, 0xff, 0xff and 3.
const GAPPED: [(&str, &str); 3] = [
    ("Intel HEX", ":020010000102EB\n:0100140003E8\n:00000001FF\n"),
    ("S-records", "S10500100102E7\nS104001403E4\nS9030000FC\n"),
    ("TI-TXT", "@0010\n01 02\n@0014\n03\nq\n"),
];

#[test]
fn records_are_recognised_however_they_were_saved() {
    for (kind, text) in GAPPED {
        let outcome = diff_itself(text.as_bytes(), "tsp").warned(kind).says("far from the code");
        assert!(!outcome.stderr.contains("ASCII"));
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for saved in [
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            format!("; release 4\r\n# by the build\r\n// of today\r\n{text}").into_bytes(),
            format!("Release 4\n{text}").into_bytes(),
        ] {
            diff_itself(&saved, "tsp").warned(kind).says("only its records, as ASCII").bytes();
        }
    }
    for text in ["@1\nAC\n+\nII\n", "A record\nends\nlike this:\n:00000001FF\n"] {
        diff_itself(text.as_bytes(), "tsp").clean().bytes();
    }
}

#[test]
#[ignore = "needs objcopy and bincopy"]
fn real_converters_fill_gaps_as_flash_does() {
    for (_, text) in GAPPED {
        let advice = diff_itself(text.as_bytes(), "tsp").stderr;
        let folder = Folder::with("FILE", text);
        folder.shell(advice.split('\'').nth(1).unwrap()).bytes();
        assert_eq!(folder.read("FILE.bin"), [1, 2, 0xff, 0xff, 3]);
    }
}
