//! Ranks: 16-bit hashes of the eight symbols around a position.
//!
//! A rank is the first key of a priority in the thin and scan rules, so these constants are part
//! of those rules' definitions.

use core::ops::Range;

use super::Text;
use crate::arch::Portable;
use crate::arch::vector::{Isa, Lanes};

/// A rank reads this many symbols on each side.
pub(crate) const REACH: usize = 4;

const FACTORS: [u32; 2] = [0x9e37_79b1, 0x85eb_ca6b];

/// The ranks for the four symbols `before` and `after` positions, one symbol in each byte. Each
/// is the high half of its lane.
///
/// Where the halves are equal the rank is the worst, which keeps padding out of the samples.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn of_halves<V: Lanes<Item = u32>>(isa: V::Isa, before: V, after: V) -> V {
    let hash = before.times(V::splat(isa, FACTORS[0].into())) ^ after;
    hash.times(V::splat(isa, FACTORS[1].into())) | before.equals(after)
}

/// The same for every fourth position of `bytes`, the first of which has its eight symbols at `at`.
#[inline(always)]
pub(crate) fn of_phase<I: Isa>(isa: I, bytes: &[u8], at: usize) -> I::Lanes {
    let before = isa.load_bytes(bytes.get(at..).unwrap_or_default());
    let after = isa.load_bytes(bytes.get(at + REACH..).unwrap_or_default());
    of_halves(isa, before, after)
}

/// Which of the 64 positions whose eight symbols start at each of `bytes` have a rank of at most
/// `limit`.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn at_most<I: Isa>(isa: I, bytes: &[u8], limit: u16) -> u64 {
    let Some(bytes) = bytes.first_chunk::<{ 64 + 2 * REACH }>() else { return 0 };

    let above = I::Lanes::splat(isa, u64::from(limit) + 1);
    let (third, fourth) = (I::Lanes::splat(isa, 1 << 23), I::Lanes::splat(isa, 1 << 31));
    let mut low = 0;
    for step in 0..16 / I::Lanes::LANES {
        // Lane `l` of phase `p` stands for the position `4 * l + p`. Its high bits are all ones
        // if the rank is low, and one of them goes to the top of the lane's byte `p`.
        let at = 4 * I::Lanes::LANES * step;
        let a = of_phase(isa, bytes, at).high().minus(above) & third;
        let b = of_phase(isa, bytes, at + 1).high().minus(above) & fourth;
        let c = of_phase(isa, bytes, at + 2).high().minus(above) & third;
        let d = of_phase(isa, bytes, at + 3).high().minus(above) & fourth;
        low |= isa.byte_signs((a | b).high() | c | d) << at;
    }
    low
}

/// The bits of the halves before and after a position that a radius of at least 1 leaves.
#[inline(always)]
pub(crate) fn within(radius: usize) -> [u32; 2] {
    let unread = 8 * REACH.saturating_sub(radius) as u32;
    [u32::MAX.wrapping_shl(unread), u32::MAX.wrapping_shr(unread)]
}

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// The rank of `position`; arbitrary within [`REACH`] of either end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank(&self, position: usize) -> u16 {
        self.rank_within(position.max(REACH), REACH)
    }

    /// The rank of `position >= radius >= 1`, read from at most `radius` symbols on each side.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank_within(&self, position: usize, radius: usize) -> u16 {
        let [before, after] = self.halves(position, radius);
        of_halves(Portable, before, after).high() as u16
    }

    /// The symbols that a rank reads on each side.
    #[cfg_attr(not(small), inline(always))]
    fn halves(&self, position: usize, radius: usize) -> [u32; 2] {
        if WORD == 64 && radius >= REACH {
            let octet = self.octet(position - REACH);
            return [octet as u32, (octet >> 32) as u32];
        }
        let radius = radius.min(REACH);
        let before = self.quartet(position - radius).wrapping_shl(8 * (REACH - radius) as u32);
        [before, self.quartet(position) & within(radius)[1]]
    }

    /// The first position of `range` with a rank of at most `limit`, and that rank.
    ///
    /// The positions have `radius >= 1` symbols on each side, and `FULL` says whether that is at
    /// least [`REACH`]. The halves roll on, so a step reads one symbol.
    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn first_rank<const FULL: bool>(
        &self,
        range: Range<usize>,
        radius: usize,
        limit: u16,
    ) -> Option<(usize, u16)> {
        let radius = if FULL { REACH } else { radius };
        let (kept, entry) = (within(radius)[0], 8 * (radius as u32).wrapping_sub(1));
        let [mut before, mut after] = self.halves(range.start, radius);
        // Each step first takes in its own last symbol.
        (before, after) = (before << 8, (after << 8 | before >> 24) & within(radius)[1]);
        let bound = u32::from(limit) << 16 | 0xffff;
        let mut step = |left: usize, symbol: u8| {
            before = (before >> 8 | after << 24) & kept;
            after = after >> 8 | u32::from(symbol).wrapping_shl(entry);
            let hash = (before.wrapping_mul(FACTORS[0]) ^ after).wrapping_mul(FACTORS[1]);
            if hash > bound || before == after && limit < u16::MAX {
                return None;
            }
            Some((
                range.end - 1 - left,
                if before == after { u16::MAX } else { (hash >> 16) as u16 },
            ))
        };
        let entering = range.start + radius - 1..range.end + radius - 1;
        if BITS == 8 {
            let mut symbols = self.as_packed().get(entering)?;
            while let [symbol, rest @ ..] = symbols {
                symbols = rest;
                if let found @ Some(_) = step(rest.len(), *symbol) {
                    return found;
                }
            }
            return None;
        }
        entering.clone().find_map(|at| step(entering.end - 1 - at, self.byte(at)))
    }
}
