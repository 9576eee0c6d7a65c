//! A sample in 64 bits. From the top: a key from the hash of its context, its position, and its reach.

use super::shape::Shape;

/// A reach is rounded up to so many bits: the more, as long as a key keeps `KEY_BITS`.
const REACH_BITS: [u32; 2] = [4, 8];
const KEY_BITS: u32 = 26;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The bits that are not the key's.
    below_key: u64,
    reach_bits: u32,
    /// A reach loses so many low bits.
    coarseness: u32,
}

impl Layout {
    /// That for `len` positions.
    pub(super) fn new(len: u64, shape: Shape) -> Self {
        let (free, whole) = ((len | 1).leading_zeros(), usize::BITS - shape.slack.leading_zeros());
        let reach_bits =
            free.saturating_sub(KEY_BITS).min(whole).clamp(REACH_BITS[0], REACH_BITS[1]);
        let coarseness = whole.saturating_sub(reach_bits);
        Self { below_key: u64::MAX >> (free - reach_bits), reach_bits, coarseness }
    }

    #[inline(always)]
    pub(super) fn entry(self, hash: u64, position: u64, reach: usize) -> u64 {
        self.key(hash) | position << self.reach_bits | (reach >> self.coarseness) as u64
    }

    #[inline(always)]
    pub(super) fn key(self, entry: u64) -> u64 {
        entry & !self.below_key
    }

    #[inline(always)]
    pub(super) fn position(self, entry: u64) -> u64 {
        (entry & self.below_key) >> self.reach_bits
    }

    #[inline(always)]
    pub(super) fn reach(self, entry: u64) -> usize {
        (entry as usize & ((1 << self.reach_bits) - 1)) << self.coarseness
            | ((1 << self.coarseness) - 1)
    }
}
