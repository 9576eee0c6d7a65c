//! XXH64, Yann Collet's hash. The crates that offer it leave panic paths in firmware.

use core::fmt;

use crate::base::bits::{self, OrBug};

const PRIME_1: u64 = 0x9e37_79b1_85eb_ca87;
const PRIME_2: u64 = 0xc2b2_ae3d_27d4_eb4f;
const PRIME_3: u64 = 0x1656_67b1_9e37_79f9;
const PRIME_4: u64 = 0x85eb_ca77_c2b2_ae63;
const PRIME_5: u64 = 0x27d4_eb2f_1656_67c5;

/// The bytes that give each lane one word.
const STRIPE: usize = 32;

/// The digest of a text that arrives in chunks: XXH64 with seed 0.
///
/// It tells texts apart that differ by accident, not those that were made to collide.
#[derive(Clone)]
pub struct Digest {
    lanes: [u64; 4],
    len: u64,
    /// Starts with the `len % STRIPE` bytes that the lanes have not taken yet.
    tail: [u8; STRIPE],
}

impl Digest {
    /// The state for an empty text.
    pub const fn new() -> Self {
        let lanes = [PRIME_1.wrapping_add(PRIME_2), PRIME_2, 0, PRIME_1.wrapping_neg()];
        Self { lanes, len: 0, tail: [0; STRIPE] }
    }

    /// A state that must be [reset](Self::reset) before its use. Zeros take firmware less code to set up.
    pub(crate) const BLANK: Self = Self { lanes: [0; 4], len: 0, tail: [0; STRIPE] };

    /// Goes back to the empty text.
    #[cfg_attr(small, inline(never))]
    pub(crate) fn reset(&mut self) {
        (self.lanes, self.len) = (Self::new().lanes, 0);
    }

    /// The digest of a whole text, in linear time.
    pub fn of(text: &[u8]) -> u64 {
        let mut digest = Self::new();
        digest.update(text);
        digest.finish()
    }

    /// Appends `chunk` to the text, in linear time. The chunking does not show in the result.
    pub fn update(&mut self, mut chunk: &[u8]) {
        let held = self.len as usize % STRIPE;
        self.len = self.len.wrapping_add(chunk.len() as u64);
        if held > 0 {
            bits::copy(self.tail.get_mut(held..).or_bug(), chunk);
            let Some(rest) = chunk.get(STRIPE - held..) else { return };
            self.lanes = absorb(self.lanes, &self.tail);
            chunk = rest;
        }
        let (stripes, rest) = chunk.as_chunks();
        self.lanes = stripes.iter().fold(self.lanes, absorb);
        bits::copy(&mut self.tail, rest);
    }

    /// The four lanes, the length so far, and the bytes that the lanes have not taken.
    pub(crate) fn state(&mut self) -> (&mut [u64; 4], &mut u64, &mut [u8; STRIPE]) {
        (&mut self.lanes, &mut self.len, &mut self.tail)
    }

    /// The digest of the text so far, in constant time.
    pub fn finish(&self) -> u64 {
        let mut hash = PRIME_5;
        if self.len >= STRIPE as u64 {
            let turned = self.lanes.iter().zip(&[1, 7, 12, 18]);
            hash = turned.fold(0, |sum: u64, (lane, &by)| sum.wrapping_add(lane.rotate_left(by)));
            for &lane in &self.lanes {
                hash = mix(hash ^ round(0, lane), 0, PRIME_1, PRIME_4);
            }
        }
        hash = hash.wrapping_add(self.len);

        let tail = self.tail.get(..self.len as usize % STRIPE).or_bug();
        let (words, tail) = tail.as_chunks();
        let (halves, bytes) = tail.as_chunks();
        for &word in words {
            hash = mix(hash ^ round(0, u64::from_le_bytes(word)), 27, PRIME_1, PRIME_4);
        }
        for &half in halves {
            let half = u64::from(u32::from_le_bytes(half));
            hash = mix(hash ^ half.wrapping_mul(PRIME_1), 23, PRIME_2, PRIME_3);
        }
        for &byte in bytes {
            hash = mix(hash ^ u64::from(byte).wrapping_mul(PRIME_5), 11, PRIME_1, 0);
        }
        hash = (hash ^ hash >> 33).wrapping_mul(PRIME_2);
        hash = (hash ^ hash >> 29).wrapping_mul(PRIME_3);
        hash ^ hash >> 32
    }
}

#[inline]
fn mix(hash: u64, turn: u32, factor: u64, term: u64) -> u64 {
    hash.rotate_left(turn).wrapping_mul(factor).wrapping_add(term)
}

#[inline]
fn round(lane: u64, word: u64) -> u64 {
    mix(lane.wrapping_add(word.wrapping_mul(PRIME_2)), 31, PRIME_1, 0)
}

#[inline]
fn absorb(mut lanes: [u64; 4], stripe: &[u8; STRIPE]) -> [u64; 4] {
    for (lane, &word) in lanes.iter_mut().zip(stripe.as_chunks().0) {
        *lane = round(*lane, u64::from_le_bytes(word));
    }
    lanes
}

impl Default for Digest {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digest({:#018x})", self.finish())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Digest {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Digest({=u64:#018x})", self.finish());
    }
}
