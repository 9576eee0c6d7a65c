//! A sample in 64 bits. From the top: a key from the hash of its context, its position, and its reach.

use super::shape::Shape;

/// A reach is rounded up to this many bits.
const REACH_BITS: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The bits that are not the key's.
    below_key: u64,
    /// A reach loses so many low bits.
    coarseness: u32,
}

impl Layout {
    /// That for `len` positions.
    pub(super) fn new(len: u64, shape: Shape) -> Self {
        let coarseness = (usize::BITS - shape.slack.leading_zeros()).saturating_sub(REACH_BITS);
        Self { below_key: u64::MAX >> ((len | 1).leading_zeros() - REACH_BITS), coarseness }
    }

    #[inline(always)]
    pub(super) fn entry(self, hash: u64, position: u64, reach: usize) -> u64 {
        self.key(hash) | position << REACH_BITS | (reach >> self.coarseness) as u64
    }

    #[inline(always)]
    pub(super) fn key(self, entry: u64) -> u64 {
        entry & !self.below_key
    }

    #[inline(always)]
    pub(super) fn position(self, entry: u64) -> u64 {
        (entry & self.below_key) >> REACH_BITS
    }

    #[inline(always)]
    pub(super) fn reach(self, entry: u64) -> usize {
        (entry as usize % (1 << REACH_BITS)) << self.coarseness | ((1 << self.coarseness) - 1)
    }
}
