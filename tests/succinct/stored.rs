//! The stored form: round trips, the golden file, damage and lies.

use std::convert::Infallible;

use proptest::prelude::*;
use tausync::set::{Digest, File, FileError, FileWriter, Input, Set};
use tausync::sparse::Encoding;
use tausync::{Rule, Workspace};
use xxhash_rust::xxh64::xxh64;

use crate::keys::{config, noise};
use crate::naive::{check_set, check_untrusted, probes};
use crate::set::with_gaps;

const GOLDEN: &[u8] = include_bytes!("golden.tsy");
/// The offset of the first record.
const RECORD: usize = 20;

struct Text {
    name: &'static [u8],
    len: u64,
    rule: Rule,
    members: Vec<u64>,
}

/// The records of the golden file. The first has narrow rows; the last, wide ones and a ladder.
fn texts() -> [Text; 4] {
    [
        Text { name: b"chr1", len: 9000, rule: Rule::Thin, members: with_gaps(3, 250, 6) },
        Text { name: b"", len: 0, rule: Rule::Classic, members: vec![] },
        Text { name: b"chr1", len: 9, rule: Rule::ThinFallback, members: vec![0] },
        Text {
            name: b"\xff\0\n",
            len: 1 << 60,
            rule: Rule::Scan,
            members: with_gaps(1 << 40, 400, 14),
        },
    ]
}

fn write(input: Input, texts: &[Text]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let sink = |part: &[u8]| {
        bytes.extend_from_slice(part);
        Ok::<(), Infallible>(())
    };
    let Ok(mut writer) = FileWriter::new(32.try_into().unwrap(), input, sink);
    for text in texts {
        let mut words = vec![u64::MAX; Set::workspace_words(text.len, text.members.len() as u64)];
        let workspace = &mut Workspace::lend(&mut words);
        let set = Set::from_positions(text.members.iter().copied(), text.len, workspace).unwrap();
        let Ok(()) = writer.push(text.name, text.len, Digest::of(text.name), text.rule, &set);
    }
    let Ok(size) = writer.finish();
    assert_eq!(size, bytes.len() as u64);
    bytes
}

/// `file` with `patch` at `offset`, and a checksum that fits.
fn forged(file: &[u8], offset: usize, patch: &[u8]) -> Vec<u8> {
    let mut bytes = file.to_vec();
    bytes[offset..][..patch.len()].copy_from_slice(patch);
    let (sealed, checksum) = bytes.split_last_chunk_mut().unwrap();
    *checksum = xxh64(sealed, 0).to_le_bytes();
    bytes
}

#[test]
fn the_writer_gives_the_golden_bytes() {
    assert!(write(Input::Sequences, &texts()) == GOLDEN);
}

/// A file whose support has a tree with dictionaries.
fn with_tree() -> Vec<u8> {
    let members = with_gaps(1 << 30, 150_000, 12);
    write(Input::Raw, &[Text { name: b"", len: 1 << 60, rule: Rule::Scan, members }])
}

#[test]
fn the_bytes_of_a_tree_are_pinned_by_their_digest() {
    let bytes = with_tree();
    assert_eq!((bytes.len(), xxh64(&bytes, 0)), (714_244, 13_297_047_761_127_819_987));
}

#[test]
fn lies_in_a_tree_do_no_harm() {
    let bytes = with_tree();
    for (cell, word) in (0..100).zip(noise(8)) {
        let patch = (word >> (word % 64)).to_le_bytes();
        let bytes = forged(&bytes, bytes.len() - 32 - 8 * cell, &patch);
        let record = File::open(&bytes).unwrap().records().next().unwrap();
        assert!((0..300).all(|step| record.set.rank((1 << 30) + (step << 20)) <= 150_000));
    }
}

#[test]
fn the_golden_file_opens_at_every_alignment() {
    for offset in 0..8 {
        let bytes = [&[0; 8][..offset], GOLDEN].concat();
        let file = File::open(&bytes[offset..]).unwrap();
        assert_eq!((file.version(), file.codec(), file.tau()), (1, 1, 32));
        assert_eq!((file.input(), file.records().len()), (Input::Sequences, 4));
        for (record, text) in file.records().zip(texts()) {
            assert_eq!(
                (record.name, record.text_len, record.rule),
                (text.name, text.len, text.rule)
            );
            assert_eq!((record.digest, record.set.universe()), (xxh64(text.name, 0), text.len));
            check_set(&record.set, &text.members, probes(&text.members, 1000));
            let in_place = record.set.encoding().bytes().as_ptr();
            assert!(bytes.as_ptr_range().contains(&in_place));
        }
    }
}

#[test]
fn records_are_found_by_name() {
    let file = File::open(GOLDEN).unwrap();
    let len = |name: &[u8]| file.find(name).map(|record| record.text_len);
    assert_eq!([len(b"chr1"), len(b""), len(b"chr")], [Some(9000), Some(0), None]);
}

#[test]
fn a_file_may_have_no_records() {
    let bytes = write(Input::Raw, &[]);
    let file = File::open(&bytes).unwrap();
    assert_eq!((bytes.len(), file.input(), file.records().count()), (44, Input::Raw, 0));
}

#[test]
fn bits_after_a_borrowed_encoding_are_not_stored() {
    let store = |byte: u8| {
        let (encoded, mut bytes) = ([byte], Vec::new());
        let encoding = Encoding::new(&encoded, 4).unwrap();
        let set = Set::new(encoding, &mut Workspace::lend(&mut [])).unwrap();
        let sink = |part: &[u8]| std::io::Write::write_all(&mut bytes, part);
        let mut writer = FileWriter::new(1.try_into().unwrap(), Input::Raw, sink).unwrap();
        writer.push(b"", 2, 0, Rule::Classic, &set).unwrap();
        bytes
    };
    assert_eq!(store(0b0111_1111), store(0b0111_0000));
}

#[test]
fn a_failing_sink_is_reported() {
    let mut room = 30usize;
    let sink = |part: &[u8]| room.checked_sub(part.len()).map(|left| room = left).ok_or("full");
    let writer = FileWriter::new(1.try_into().unwrap(), Input::Raw, sink).unwrap();
    assert_eq!(writer.finish(), Err("full"));
}

#[test]
fn the_digest_ignores_chunking() {
    let text: Vec<u8> = noise(6).take(300).map(|word| word as u8).collect();
    for size in 1..70 {
        let mut digest = Digest::new();
        text.chunks(size).for_each(|chunk| digest.update(chunk));
        assert_eq!(digest.finish(), xxh64(&text, 0));
    }
}

#[test]
fn every_truncation_and_extension_is_refused() {
    assert_eq!(File::open(&[]).unwrap_err(), FileError::NotTsy);
    let longer = [GOLDEN, GOLDEN].concat();
    for bytes in (1..=longer.len()).filter(|&bytes| bytes != GOLDEN.len()) {
        assert_eq!(File::open(&longer[..bytes]).unwrap_err(), FileError::WrongSize { bytes });
    }
}

#[test]
fn every_flipped_bit_is_refused() {
    let mut bytes = GOLDEN.to_vec();
    let size_field = bytes.len() - 16..bytes.len() - 8;
    for (byte, bit) in (0..bytes.len()).flat_map(|byte| (0..8).map(move |bit| (byte, bit))) {
        bytes[byte] ^= 1 << bit;
        match File::open(&bytes).unwrap_err() {
            FileError::NotTsy => assert!(byte < 8),
            FileError::NewerVersion { .. } => assert!((8..10).contains(&byte)),
            FileError::WrongSize { .. } => assert!(size_field.contains(&byte)),
            error => assert_eq!(error, FileError::Checksum),
        }
        bytes[byte] ^= 1 << bit;
    }
}

#[test]
fn a_newer_version_is_refused_by_name_whatever_follows() {
    let error = File::open(&[&File::MAGIC[..], &[7, 0]].concat()).unwrap_err();
    assert_eq!(error, FileError::NewerVersion { version: 7 });
    assert!(error.to_string().contains("version 7"));
}

#[test]
fn impossible_fields_are_refused() {
    let error = |offset, patch: &[u8]| File::open(&forged(GOLDEN, offset, patch)).unwrap_err();
    assert_eq!(error(10, &[2]), FileError::UnknownCodec { id: 2 });
    assert_eq!(error(RECORD + 56, &[99]), FileError::UnknownRule { id: 99 });
    for (offset, value) in [(8, 0), (11, 2), (12, 0)] {
        assert_eq!(error(offset, &[value]), FileError::Malformed { offset: 0 });
    }
    let malformed = FileError::Malformed { offset: RECORD };
    for size in [0, 32, 40, 48] {
        assert_eq!(error(RECORD + size, &[0xff; 8]), malformed);
    }
    for (field, patch) in
        [(24, &[49, 0][..]), (32, &[0, 9]), (48, &[0, 2]), (57, &[9]), (58, &[64]), (59, &[33])]
    {
        assert_eq!(error(RECORD + field, patch), malformed);
    }
    let trailer = GOLDEN.len() - 24;
    assert_eq!(error(trailer, &[5]), FileError::Malformed { offset: trailer });
}

#[test]
fn a_lying_support_is_found_out() {
    let bytes = forged(GOLDEN, GOLDEN.len() - 25, &[0x55]);
    let file = File::open(&bytes).unwrap();
    let mut words = vec![0; bytes.len() / 8];
    let workspace = &mut Workspace::lend(&mut words);
    let verdicts = file.records().map(|record| record.set.is_well_formed(workspace).unwrap());
    assert!(verdicts.eq([true, true, true, false]));
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn lies_under_a_right_checksum_do_no_harm(
        offset in prop_oneof![0..80usize, 0..GOLDEN.len() - 16],
        patch in prop::collection::vec(prop_oneof![Just(0), Just(0xff), any::<u8>()], 1..17),
    ) {
        let bytes = forged(GOLDEN, offset, &patch);
        for record in File::open(&bytes).iter().flat_map(File::records) {
            check_untrusted(&record.set, bytes.len());
        }
    }
}
