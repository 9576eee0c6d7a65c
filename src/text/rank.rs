//! Ranks: 16-bit hashes of the eight symbols around a position.
//!
//! A rank is the first key of a priority in the thin and scan rules, so these constants are part
//! of those rules' definitions.

use super::Text;
use crate::arch::vector::Lanes;
use crate::bits::mask::low_bits;

/// A rank reads this many symbols on each side.
pub(crate) const REACH: usize = 4;

/// The ranks for the four symbols `before` and `after` positions, one symbol in each byte.
///
/// Where the halves are equal the rank is the worst, which keeps padding out of the samples.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn of_halves<V: Lanes<Item = u32>>(isa: V::Isa, before: V, after: V) -> V {
    let hash = before.times(V::splat(isa, 0x9e37_79b1)) ^ after;
    (hash.times(V::splat(isa, 0x85eb_ca6b)) | before.equals(after)).high()
}

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// The rank of `position`; arbitrary within [`REACH`] of either end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank(&self, position: usize) -> u16 {
        rank_of(self.octet(position.saturating_sub(REACH)))
    }

    /// The rank of `position >= radius`, read from at most `radius` symbols on each side.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank_within(&self, position: usize, radius: usize) -> u16 {
        if radius >= REACH {
            return self.rank(position);
        }
        let context = self.octet(position - radius) & low_bits(16 * radius);
        rank_of(context << (8 * (REACH - radius)))
    }
}

#[cfg_attr(not(small), inline(always))]
fn rank_of(octet: u64) -> u16 {
    of_halves(crate::arch::Portable, octet as u32, (octet >> 32) as u32) as u16
}
