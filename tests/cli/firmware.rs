//! `--input firmware`, `diff --json`, and `info` on images and on several files.

use proptest::prelude::*;
use serde_json::{Value, json};
use tausync::cli::Firmware;
use xxhash_rust::xxh64::xxh64;

use crate::containers::{Section, WRITERS, elf, flash, intel_hex, s_records, uf2};
use crate::harness::{Folder, Outcome};
use crate::texts::noise;

const START: u32 = 0x0800_0000;

/// Vectors, code after a gap, and the values of variables.
fn release(number: usize) -> Vec<Section> {
    let code = [&noise(2, 2000)[..], &b"!".repeat(number), &noise(3, 70_000)].concat();
    let end = START + 0x400 + code.len() as u32;
    vec![(START, noise(1, 300)), (START + 0x400, code), (end + 3, noise(4, 99))]
}

fn image(number: usize) -> Vec<u8> {
    flash(&release(number), None, u64::MAX)
}

fn parsed(outcome: Outcome) -> Value {
    serde_json::from_str(&outcome.text()).unwrap()
}

fn digest(bytes: &[u8]) -> Value {
    format!("{:016x}", xxh64(bytes, 0)).into()
}

/// What `info` makes of this file as firmware.
fn read(file: impl AsRef<[u8]>, options: &str) -> Outcome {
    Folder::with("app", file).run(&format!("info app --input firmware --json {options}"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_container_gives_what_flash_will_hold(
        start in prop::sample::select(vec![1u32, 0xff00, START, 0xfff0_0000]),
        parts in prop::collection::vec((0..3000u32, 1..700usize), 1..6),
        range in prop::option::of((0..4000u64, 1..9000u64)),
        is_reversed: bool,
    ) {
        let (mut sections, mut address) = (Vec::new(), start);
        for (gap, len) in parts {
            sections.push((address + gap, noise(gap.into(), len)));
            address += gap + len as u32;
        }
        if is_reversed {
            sections.reverse();
        }
        let range = range.map(|(skipped, len)| u64::from(start) + skipped..u64::from(start) + skipped + len);
        let expected = flash(&sections, range.as_ref().map(|range| range.start), range.as_ref().map_or(u64::MAX, |range| range.end));
        for write in WRITERS {
            let found = Firmware::read(&write(&sections), range.clone()).ok().map(|firmware| firmware.bytes.to_vec());
            prop_assert!(found.as_ref() == Some(&expected).filter(|bytes| !bytes.is_empty()));
        }
    }
}

#[test]
fn a_patch_between_any_containers_is_that_between_their_images() {
    let folder = Folder::with("old.bin", image(0));
    folder.write("new.bin", image(5));
    let expected = folder.run("diff old.bin new.bin --format tsp -o -").bytes();
    for (number, write) in WRITERS.into_iter().enumerate() {
        folder.write("old", write(&release(0)));
        let new = WRITERS[(number + 1) % WRITERS.len()](&release(5));
        folder
            .pipe("diff old - --input firmware --format tsp -o patch", new)
            .clean()
            .says("at 0x8000000")
            .bytes();
        assert!(folder.read("patch") == expected);
        assert!(folder.run("patch old patch --input firmware -o -").clean().bytes() == image(5));
        folder.run("patch old patch -o -").warned("--input firmware").refused("not the file");
        folder.run("diff old old -o patch").warned("--input firmware").says("(raw)").bytes();
    }
    folder.pipe("diff - old --input firmware -o patch", "").clean().says("0 bytes (raw)").bytes();
    folder.pipe("diff old - --input firmware -o patch", "").refused("it is empty");
    folder.write("moved", intel_hex(&[(START + 0x100, image(5))]));
    folder.run("diff old moved --input firmware -o patch").warned("moved at 0x8000100").bytes();
    folder.run("diff old moved --input firmware --range 0x8000000+1M -o patch").clean().bytes();
}

#[test]
fn a_far_section_is_refused_by_name_and_the_advice_leaves_it_out() {
    for far in [0x1fff_7800, START + 0x8_0000, 0x400] {
        let sections = [release(0), vec![(far, vec![0xaa; 4])]].concat();
        for (write, name) in WRITERS.into_iter().zip([
            "line ",
            "line ",
            "block 286 ",
            "section '.s3' ",
            "segment 3 ",
        ]) {
            let outcome = read(write(&sections), "").says(name);
            outcome.refused(&format!("(4 bytes at {far:#x})"));
            let advice = &outcome.stderr[outcome.stderr.find("--range").unwrap()..];
            assert_eq!(parsed(read(write(&sections), advice))["digest"], digest(&image(0)));
        }
    }
}

#[test]
fn a_range_is_checked() {
    let file = intel_hex(&[release(0), vec![(0xf000_0000, vec![1])]].concat());
    for range in ["0x8000000..0x8100000", "0X0800_0000+1M", "134217728-0x8100000", "128M:129M"] {
        assert_eq!(parsed(read(&file, &format!("--range {range}")))["digest"], digest(&image(0)));
    }
    for (range, cause) in [
        ("8000000", "START..END"),
        ("9..9", "empty"),
        ("0..4K", "within 0x8000000..0xf0000001"),
        ("0..1G", "first byte there is at 0x8000000"),
        ("128M..4G", "under 1 GiB"),
    ] {
        read(&file, &format!("--range {range}")).refused(cause);
    }
    assert_eq!(parsed(read(image(0), "--range 128M+1M"))["digest"], digest(&image(0)));
    read(image(0), "--range 128M+1K").refused("a binary has no addresses");
    Folder::with("a", file).run("diff a a --range 0..9 -o patch").refused("--input firmware");
}

#[test]
fn a_cut_or_damaged_container_is_refused() {
    let small = [(START, noise(1, 600))];
    for write in WRITERS {
        let file = write(&small);
        // The last two bytes of a text end its line.
        for len in (8..file.len() - 2).step_by(7).chain([512]) {
            assert!(Firmware::read(&file[..len], None).is_err(), "{len} of {:?}", &file[..4]);
        }
    }
    let (hex, srec) = (
        String::from_utf8(intel_hex(&small)).unwrap(),
        String::from_utf8(s_records(&small)).unwrap(),
    );
    let without_third = |text: &str| text.replacen(text.lines().nth(2).unwrap(), "", 1);
    let mut blocks = uf2(&small);
    blocks[1023] = 0;
    let mut object = elf(&small);
    object[44] = 0;
    for (file, cause) in [
        (hex.replacen(":2000", ":2001", 1).into_bytes(), "line 2: ':2001"),
        (hex.repeat(2).into(), "line 40: a record follows the last"),
        (format!("Release 4\n{hex}").into(), "line 1: 'Release 4'"),
        (without_third(&srec).into(), "counts 30 records, but 29"),
        (intel_hex(&[(START, vec![1, 2]), (START + 1, vec![3])]), "line 4 has other bytes"),
        (intel_hex(&[]), "no bytes for flash"),
        (b"@0010\n01 02\nq\n".into(), "neither Intel HEX nor S-records"),
        (Vec::new(), "it is empty"),
        (blocks, "block 2"),
        (object, "linked program"),
    ] {
        read(file, "").refused(cause);
    }
}

#[test]
fn records_are_read_however_they_were_saved() {
    for text in [intel_hex, s_records].map(|write| String::from_utf8(write(&release(0))).unwrap()) {
        for saved in [
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            format!("\u{feff}; release 4\n\n{text}\x1a").into_bytes(),
            text.replace('\n', "").into(),
            text.replace('\r', " ").trim_end().into(),
            text.to_lowercase().replace('s', "S").into(),
        ] {
            assert!(*Firmware::read(&saved, None).unwrap().bytes == image(0));
        }
    }
    let segmented =
        b":020000021000EC\n:020010000102EB\n:020010000102EB\n:0400000300000000F9\n:00000001FF";
    assert_eq!(Firmware::read(segmented, None).unwrap().address, Some(0x1_0010));
}

#[test]
fn blocks_of_uf2_that_are_not_for_the_image_are_left_out() {
    let mut erratum = uf2(&[(0x10ff_ff00, vec![0xef; 256])]);
    erratum[24..32].copy_from_slice(b"\x02\0\0\0\x57\xff\x8b\xe4");
    let mut comment = uf2(&[(0, b"built today".into())]);
    comment[8] = 1;
    let file = [erratum, uf2(&release(0)), comment].concat();
    assert!(*Firmware::read(&file, None).unwrap().bytes == image(0));
}

#[test]
fn an_mcuboot_image_loses_its_padding_and_its_trailer() {
    let folder = Folder::with_samples();
    let padded = folder.read("trailer-old.bin");
    let signed = parsed(folder.run("info trailer-old.bin --json"));
    let len = signed["len"].as_u64().unwrap() as usize;
    assert!(
        len < 7000 && padded[len - 4..len] != [0xff; 4] && padded[len..len + 999] == [0xff; 999]
    );
    assert_eq!(
        [&signed["digest"], &signed["file_digest"]],
        [&digest(&padded[..len]), &digest(&padded)]
    );

    let (image, trailer) = ((START, padded[..len].to_vec()), padded[padded.len() - 24..].to_vec());
    let found = parsed(read(intel_hex(&[image.clone(), (START + 0xf_0000, trailer)]), ""));
    assert_eq!(
        [&found["digest"], &found["mcuboot_version"]],
        [&signed["digest"], &signed["mcuboot_version"]]
    );
    read(intel_hex(&[image, (START + 0xf_0000, vec![1])]), "").refused("far from the rest");
    read(&padded[..len - 1], "").refused("is it cut?");

    let mut versioned = padded.clone();
    versioned[20..28].copy_from_slice(&[1, 2, 3, 1, 4, 0, 0, 0]);
    assert!(folder.pipe("info -", versioned).text().contains("MCUboot 1.2.259+4"));
    let diff = |name| {
        folder.run(&format!(
            "diff {name}-old.bin {name}-new.bin --input firmware --format tsp -o patch --json"
        ))
    };
    assert_eq!(parsed(diff("trailer").clean())["old_digest"], signed["digest"]);
    diff("encrypted").warned("without -E").bytes();
}

#[test]
fn the_json_of_diff_has_what_its_summary_says() {
    let folder = Folder::with("old", elf(&release(0)));
    folder.write("new", image(5));
    let line = "diff old new --input firmware --format tsp --isa riscv --ram 4K --slot 80K --sector 4K -o patch --json";
    let outcome = folder.run(line);
    let (summary, found) = (outcome.stderr.clone(), parsed(outcome));
    for (key, value) in parsed(folder.run("info patch --json")).as_object().unwrap() {
        assert_eq!(&found[key], value, "{key}");
    }
    let fields =
        ["old_input", "old_address", "new_input", "new_address", "new_mcuboot_version", "warnings"];
    assert_eq!(
        json!(fields.map(|key| &found[key])),
        json!(["elf", START, "binary", null, null, []])
    );
    for (key, words) in
        [("journal_len", "bytes"), ("slot_erases", "erases"), ("journal_erases", "in the")]
    {
        assert!(summary.contains(&format!("{} {words}", found[key])), "{summary}");
    }

    let raw = parsed(folder.run("diff old new -o patch --json"));
    assert_eq!(
        json!([raw["format"], raw["old_input"], raw["patch_len"]]),
        json!(["bsdiff", "raw", folder.read("patch").len()])
    );
    assert!(raw["warnings"][0].as_str().unwrap().contains("ELF"));
    folder.run("diff old new -o - --json").refused("standard output");
}

#[test]
fn each_name_of_an_instruction_set_in_json_is_one_for_the_flag() {
    let folder = Folder::with("a", noise(1, 999));
    for isa in ["none", "thumb2", "riscv", "aarch64", "x86-64"] {
        let patch = folder.run(&format!("diff a a --format tsp --isa {isa} -o -")).bytes();
        let info = parsed(folder.pipe("info - --json", &patch));
        assert_eq!(info["isa_flag"], isa);
        let shown = info["isa"].as_str().unwrap_or("null");
        assert!(folder.run(&format!("diff a a --format tsp --isa {shown} -o -")).bytes() == patch);
    }
}

#[test]
fn info_takes_several_files_of_any_kind() {
    let folder = Folder::with("old.bin", image(0));
    folder.write("new.hex", intel_hex(&release(5)));
    folder.run("diff old.bin new.hex --input firmware --format tsp -o update").bytes();
    folder.run("build old.bin --tau 64 -o set.tsy").bytes();
    let all = parsed(folder.run("info old.bin new.hex update set.tsy --json"));
    assert_eq!(
        json!([all[0]["file"], all[3]["file"], all[3]["tau"]]),
        json!(["old.bin", "set.tsy", 64])
    );
    assert_eq!(
        [&all[0]["digest"], &all[1]["digest"]],
        [&all[2]["old_digest"], &all[2]["new_digest"]]
    );
    assert_eq!([&all[0]["len"], &all[1]["len"]], [&all[2]["old_len"], &all[2]["new_len"]]);
    let text = folder.run("info new.hex update").text();
    assert!(
        text.starts_with("new.hex:\n")
            && text.contains("\n\nupdate:\n")
            && text.contains("Intel HEX at 0x8000000")
    );

    folder.write("notes", "no image");
    let outcome = folder.run("info update notes --json");
    outcome.refused("notes: it is not a .tsy file");
    assert!(outcome.stdout.is_empty());
    assert_eq!(parsed(folder.run("info notes --input raw --json"))["digest"], digest(b"no image"));
    folder.pipe("info -", image(0)).refused("--input raw");
    folder.run("info - -").refused("only once");
}
