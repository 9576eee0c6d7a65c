//! Valid patches, altered: the patcher neither panics, nor leaves an image, nor minds the pieces.
//!
//! No fuzzer would find a digest or a CRC, so those are repaired. An altered patch then succeeds whenever
//! its body is still one that an encoder could have written.

#![no_main]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/tsp"]
mod updates {
    mod fields;
    pub mod programs;
}

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::tsp::{self, Header, InMemory, Options, PatchError, Patcher};
use updates::programs::{MACHINES, releases};
use xxhash_rust::xxh64::xxh64;

/// The bytes of each program that are kept.
const LEN: usize = 256;

/// The most that a patch may write, and the most memory that it may ask for.
const MOST: usize = 1 << 12;
const LARGE_RAM: usize = 1 << 16;

/// Old images and their patches, with every instruction set, both sizes of the model and each kind of step.
static VALID: LazyLock<Vec<[Vec<u8>; 2]>> = LazyLock::new(|| {
    let noise: Vec<_> = (0..10).flat_map(|seed| xxh64(&[], seed).to_le_bytes()).collect();
    let mut valid = Vec::new();
    for machine in MACHINES {
        let [old, moved] = releases(machine, 1).map(|image| image[..LEN].to_vec());
        let mut edited = [&old[LEN / 2..], b"text", &[0xff; 300], &old[..LEN / 2]].concat();
        edited[40] ^= 1;
        for (new, ram) in [(&moved, 2048), (&edited, 2048), (&edited, LARGE_RAM), (&noise, 2048)] {
            let options = Options::new().isa(machine.0).ram(ram);
            valid.push([old.clone(), tsp::diff(&old, new, options).unwrap()]);
        }
    }
    valid
});

#[derive(Arbitrary, Debug)]
enum Edit {
    Old { at: u8, byte: u8 },
    Patch { at: u8, flipped: u8 },
    Insert { at: u8, byte: u8 },
    Cut { len: u8 },
}

#[derive(Arbitrary, Debug)]
struct Case {
    valid: u8,
    piece: u8,
    is_repaired: bool,
    edits: [Option<Edit>; 6],
}

/// The outcome, and what was written.
fn apply(old: &[u8], patch: &[u8], piece: usize) -> (Result<Header, PatchError<()>>, Vec<u8>) {
    let (header, mut new) = (Header::parse(patch), Vec::new());
    let mut storage = InMemory::new(old, |bytes| {
        new.extend_from_slice(bytes);
        if new.len() <= MOST { Ok(()) } else { Err(()) }
    });
    let ram = header.map_or(0, |header| header.ram.min(LARGE_RAM));
    let mut patcher = Patcher::<_>::new(vec![0xff; tsp::memory_len(ram)]);
    let pushed = patch.chunks(piece).try_for_each(|piece| patcher.push(&mut storage, piece));
    let outcome = pushed.and_then(|()| patcher.finish(&mut storage));
    assert!(new.len() as u64 <= header.map_or(0, |header| header.new_len));
    assert!(outcome.is_err() || outcome.unwrap().new_digest == xxh64(&new, 0));
    (outcome, new)
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ (crc >> 15).wrapping_mul(0x1021);
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift))
}

/// Gives `patch` the digests of these images and its two checks, if it is long enough.
fn repair(patch: &mut [u8], images: [&[u8]; 2]) -> Option<()> {
    // The digests follow three numbers, each of which ends with a byte under 128.
    let digests = 1 + (7..patch.len()).filter(|&at| patch[at] < 128).nth(2)?;
    let values = images.map(|image| xxh64(image, 0).to_le_bytes());
    patch.get_mut(digests..digests + 16)?.copy_from_slice(values.as_flattened());
    *patch.get_mut(digests + 16)? = crc(&patch[..digests + 16]) as u8;
    let (rest, last) = patch.split_last_chunk_mut()?;
    *last = crc(rest).to_be_bytes();
    Some(())
}

fuzz_target!(|case: Case| {
    let valid = &VALID[usize::from(case.valid) % VALID.len()];
    let [mut old, mut patch] = valid.clone();
    for edit in case.edits.into_iter().flatten() {
        let len = patch.len();
        match edit {
            Edit::Old { at, byte } => old[usize::from(at) % LEN] = byte,
            Edit::Patch { at, flipped } => patch[usize::from(at) % len] ^= flipped,
            Edit::Insert { at, byte } => patch.insert(usize::from(at) % (len + 1), byte),
            Edit::Cut { len: kept } => patch.truncate(1 + usize::from(kept) % len),
        }
    }
    let is_altered = [&old, &patch] != valid.each_ref();
    let repairs = case.is_repaired && is_altered;
    if repairs {
        repair(&mut patch, [&old, &[]]);
    }
    let (whole, new) = apply(&old, &patch, usize::MAX);
    assert!(is_altered || whole.is_ok());
    let is_complete = Header::parse(&patch).is_ok_and(|header| header.new_len == new.len() as u64);
    if repairs && is_complete {
        // The body has given a whole image, so it lacks only that image's digest.
        repair(&mut patch, [&old, &new]);
        let (outcome, new) = apply(&old, &patch, usize::from(case.piece) + 1);
        assert_eq!(tsp::patch(&old, &patch).ok(), outcome.ok().map(|_| new));
    } else {
        assert_eq!(apply(&old, &patch, usize::from(case.piece) + 1).0, whole);
    }
});
