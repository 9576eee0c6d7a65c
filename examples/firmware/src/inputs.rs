//! The inputs that the device and the host agree on, and the summary by which they compare.

use tausync::Method;
use tausync::tsp::in_place::{Geometry, Sectors};

/// The length of the stream: four times the RAM of the larger board.
pub const STREAM_LEN: u32 = 256 * 1024;
/// The tau of the scan.
pub const SCAN_TAU: usize = 64;
/// A second tau for the bitscan rule.
pub const LARGE_TAU: usize = 512;
/// The tau of the stream's stored set.
pub const STORED_TAU: usize = 1024;
/// The stored set is asked for the rank of every multiple of this.
pub const RANK_STEP: usize = 97;
/// The two values of tau that the index is asked for.
pub const INDEX_TAUS: [usize; 2] = [8, 24];

/// The sets that the lean index is asked for: one of a dense level, and one of a kept one.
pub const LEAN_SETS: [(usize, Method); 2] = [(256, Method::Thin), (2048, Method::Classic)];

/// The indexed text: short parts of the stream's every kind.
pub static TEXT: [u8; 512] = text(80);
/// The lean index's: the start of the stream.
pub static LONG_TEXT: [u8; 64 * 1024] = text(2048);

const fn text<const LEN: usize>(part_len: u32) -> [u8; LEN] {
    let (mut text, mut at) = ([0; LEN], 0);
    while at < LEN {
        text[at] = byte(at as u32 / part_len, at as u32);
        at += 1;
    }
    text
}

/// The stream's byte at `position`. The kind of data changes every 2 KiB.
pub const fn stream_byte(position: u32) -> u8 {
    byte(position >> 11, position)
}

/// The byte at `position` of a second stream, which is random throughout.
pub const fn noise_byte(position: u32) -> u8 {
    byte(0, position)
}

const fn byte(part: u32, position: u32) -> u8 {
    let mixed = position.wrapping_mul(0x9e37_79b1);
    let noise = ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 24) as u8;
    match part % 8 {
        1 => 0xff,                                         // erased flash
        3 => b'0' + position as u8 % 4,                    // a run
        4 => b'a' + noise % 4,                             // a small alphabet
        6 => ((position / 4) >> (position % 4 * 8)) as u8, // a table of counters
        _ => noise,
    }
}

/// The length and a hash of a list of numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub count: u32,
    pub hash: u32,
}

impl Tally {
    /// The summary of `values`.
    pub fn of(values: impl IntoIterator<Item = u64>) -> Self {
        let mut tally = Self::default();
        values.into_iter().for_each(|value| tally.add(value));
        tally
    }

    /// Appends `value`.
    pub fn add(&mut self, value: u64) {
        self.count += 1;
        for half in [value as u32, (value >> 32) as u32] {
            self.hash = (self.hash.rotate_left(13) ^ half).wrapping_mul(0x9e37_79b1);
        }
    }
}

/// The RAM of the patcher, and the bytes of the patch that it gets at a time.
pub const PATCH_RAM: usize = 4096;
pub const PACKET: usize = 51;

/// Where in flash the patcher finds the old image and the patch, and the bootloader its slot.
pub const BUNDLE_OFFSET: usize = 0x1_0000;

/// The bootloader's slot, its other areas, and its writes.
pub const SLOT: Sectors = Sectors::new(88 * 1024, 4096).unwrap();
pub const JOURNAL: Sectors = Sectors::new(8192, 4096).unwrap();
pub const PATCH_AREA: usize = 8192;
pub const PAGE: usize = 32;
pub const GEOMETRY: Geometry = Geometry::new(SLOT, JOURNAL, PAGE).unwrap();
