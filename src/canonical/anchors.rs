//! The canonical rule's priorities. Every position is an anchor.
//!
//! All constants here are part of the rule's definition.

use core::ops::Range;

use super::letters::{both_strands, codes};
use crate::scan::priority::{Anchors, Local, Searchable};
use crate::text::Text;
use crate::text::rank::REACH;

/// From this tau on, eight bases tie too often, and those within [`FAR`] break ties.
const LARGE_TAU: usize = 256;
const FAR: usize = 16;

/// The canonical rule.
#[derive(Clone)]
pub(crate) enum Canonical {}

impl Local for Canonical {
    type Anchors<'a, const BITS: u32, const WORD: u32> = Strandless<'a, BITS, WORD>;

    #[cfg(vectors)]
    const SPARSE_TAU: usize = LARGE_TAU;

    #[inline]
    fn anchors<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Strandless<'_, BITS, WORD> {
        let radius = match tau {
            ..3 => 0,
            3..6 => 1,
            6..16 => 2,
            16..64 => 3,
            64..LARGE_TAU => REACH,
            _ => FAR,
        };
        Strandless { text, radius }
    }
}

#[derive(Clone)]
pub(crate) struct Strandless<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) radius: usize,
}

/// The rank of `2 * reach` bases, from their codes on both strands; `reach` is from 1 to 4.
///
/// Equal halves get the worst, which keeps simple repeats out of the samples. Each multiplier gave
/// the smallest sets, of 300 that were tried on random bases.
#[inline(always)]
pub(super) fn rank(forward: u16, backward: u16, reach: usize) -> u16 {
    let multiplier = match reach {
        1 => 0x5c3f,
        2 => 0xbf65,
        3 => 0x71c1,
        _ => 0x49b7,
    };
    let (lesser, half) = (forward.min(backward), 2 * reach as u32);
    let is_square = lesser.wrapping_shr(half) == lesser & !u16::MAX.wrapping_shl(half);
    if is_square { u16::MAX } else { lesser.wrapping_mul(multiplier) }
}

impl<const BITS: u32, const WORD: u32> Strandless<'_, BITS, WORD> {
    /// The ranks of the positions from `start`.
    #[inline(always)]
    fn ranks(&self, start: usize) -> impl Iterator<Item = u16> {
        let (text, reach) = (self.text, self.radius.clamp(1, REACH));
        let (last, mut forward, mut backward) = (4 * reach as u32 - 2, 0, 0);
        let mut take = move |at| {
            let codes = u32::from(codes::<BITS>(text.byte(at)));
            forward = forward >> 2 | (codes & 3) << last;
            backward = (backward << 2 | codes >> 2) & ((4 << last) - 1);
            rank(forward as u16, backward as u16, reach)
        };
        (start - reach..start + reach - 1).for_each(|at| _ = take(at));
        (start + reach - 1..usize::MAX).map(take)
    }
}

impl<const BITS: u32, const WORD: u32> Searchable for Strandless<'_, BITS, WORD> {}

impl<const BITS: u32, const WORD: u32> Anchors for Strandless<'_, BITS, WORD> {
    const KEEPS_TIES: bool = true;

    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    #[inline]
    fn rank(&self, position: usize) -> u16 {
        let reach = self.radius.clamp(1, REACH);
        let [forward, backward] = both_strands(self.text, position - reach, 2 * reach);
        rank(forward as u16, backward as u16, reach)
    }

    #[inline(never)]
    fn first_rank(&self, range: Range<usize>, limit: u16) -> Option<(usize, u16)> {
        let ranks = self.ranks(range.start);
        range.zip(ranks).find(|&(_, rank)| rank <= limit)
    }

    fn least_rank(&self, _: Range<usize>) -> Option<(u16, [usize; 2])> {
        None
    }

    #[cfg(not(small))]
    #[inline]
    fn list_ranks(&self, start: usize, ranks: &mut [u16]) {
        ranks.iter_mut().zip(self.ranks(start)).for_each(|(slot, rank)| *slot = rank);
    }

    #[inline(always)]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        position
    }

    #[inline(always)]
    fn tie_break(&mut self, position: usize) -> u32 {
        if self.radius < FAR {
            return 0;
        }
        let [forward, backward] = both_strands(self.text, position - FAR, 2 * FAR);
        ((!forward.min(backward)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }
}
