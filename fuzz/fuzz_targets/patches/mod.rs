//! Valid `.tsp` patches, edits of them, and the repair of their checks, which no fuzzer would find.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../tests/tsp"]
mod updates {
    mod fields;
    pub mod programs;
}

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use tausync::tsp::{self, Options};
use updates::programs::{MACHINES, releases};
use xxhash_rust::xxh64::xxh64;

/// The bytes of each program that are kept.
const LEN: usize = 256;

/// The most memory that a patch asks for.
pub const LARGE_RAM: usize = 1 << 16;

/// Old images and their patches, with every instruction set, both sizes of the model and each kind of step.
pub static VALID: LazyLock<Vec<[Vec<u8>; 2]>> = LazyLock::new(|| {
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
pub enum Edit {
    Old { at: u8, byte: u8 },
    Patch { at: u8, flipped: u8 },
    Insert { at: u8, byte: u8 },
    Cut { len: u8 },
}

impl Edit {
    pub fn make(self, old: &mut [u8], patch: &mut Vec<u8>) {
        let len = patch.len();
        match self {
            Self::Old { at, byte } => old[usize::from(at) % LEN] = byte,
            Self::Patch { at, flipped } => patch[usize::from(at) % len] ^= flipped,
            Self::Insert { at, byte } => patch.insert(usize::from(at) % (len + 1), byte),
            Self::Cut { len: kept } => patch.truncate(1 + usize::from(kept) % len),
        }
    }
}

fn crc(bytes: &[u8]) -> u16 {
    let shift = |crc: u16, _| crc << 1 ^ (crc >> 15).wrapping_mul(0x1021);
    bytes.iter().fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift))
}

/// Gives `patch` the digests of these images and its two checks, if it is long enough.
pub fn repair(patch: &mut [u8], images: [&[u8]; 2]) -> Option<()> {
    // The digests follow three numbers, each of which ends with a byte under 128.
    let digests = 1 + (7..patch.len()).filter(|&at| patch[at] < 128).nth(2)?;
    let values = images.map(|image| xxh64(image, 0).to_le_bytes());
    patch.get_mut(digests..digests + 16)?.copy_from_slice(values.as_flattened());
    *patch.get_mut(digests + 16)? = crc(&patch[..digests + 16]) as u8;
    let (rest, last) = patch.split_last_chunk_mut()?;
    *last = crc(rest).to_be_bytes();
    Some(())
}
