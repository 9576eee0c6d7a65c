//! The canonical rule's priorities. Every position is an anchor.
//!
//! All constants here are part of the rule's definition.

use core::ops::Range;

use super::letters::{both_strands, codes};
use super::rank::rank;
#[cfg(vectors)]
use super::vectors;
use crate::base::text::Text;
use crate::base::text::rank::REACH;
#[cfg(vectors)]
use crate::base::{arch::Vectors, arch::wide::Wide, bits::OrBug};
use crate::sample::window::rule::{FullRank, Priorities, WindowRule};

/// From this tau on, eight bases tie too often, and those within [`FAR`] break ties.
const LARGE_TAU: usize = 256;
pub(crate) const FAR: usize = 16;

/// The canonical rule.
#[derive(Clone)]
pub(crate) enum Canonical {}

impl WindowRule for Canonical {
    type Priorities<'a, const BITS: u32, const WORD: u32> = Strandless<'a, BITS, WORD>;

    // Below it the ranks are exact keys, as the dense kernel needs them for a rule that keeps ties.
    #[cfg(vectors)]
    const BLOCK_MINIMA_TAU: usize = LARGE_TAU;

    #[inline]
    fn priorities<const BITS: u32, const WORD: u32>(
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
        Strandless::new(text, radius)
    }
}

/// The canonical rule's priorities in one text.
#[derive(Clone)]
pub(crate) struct Strandless<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    radius: usize,
}

impl<'a, const BITS: u32, const WORD: u32> Strandless<'a, BITS, WORD> {
    /// `radius` is at most [`FAR`], and less only for a tau under [`LARGE_TAU`].
    #[inline]
    pub(crate) fn new(text: Text<'a, BITS, WORD>, radius: usize) -> Self {
        Self { text, radius }
    }

    /// A hash of all the bases within the radius, which is the same on both strands.
    #[inline(always)]
    pub(crate) fn hash(&self, position: usize) -> u32 {
        let [forward, backward] = both_strands(self.text, position - self.radius, 2 * self.radius);
        ((!forward.min(backward)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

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

impl<const BITS: u32, const WORD: u32> Priorities for Strandless<'_, BITS, WORD> {
    const KEEPS_TIES: bool = true;

    fn text_len(&self) -> usize {
        self.text.len()
    }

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
    fn first_rank(&mut self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        let ranks = self.ranks(range.start).map(FullRank::from);
        range.zip(ranks).find(|&(_, rank)| rank <= limit)
    }

    #[cfg(not(small))]
    #[inline]
    fn list_ranks(&self, start: usize, ranks: &mut [u16]) {
        ranks.iter_mut().zip(self.ranks(start)).for_each(|(slot, rank)| *slot = rank);
    }

    #[inline(always)]
    fn tie_break(&mut self, position: usize) -> u32 {
        if self.radius < FAR { 0 } else { self.hash(position) }
    }

    #[cfg(vectors)]
    #[inline(always)]
    fn keys(&mut self, vectors: Vectors, _: Range<usize>, view: &[u8], keys: &mut [u16]) -> bool {
        // The view starts `REACH` before the first context, and a rank reads only that context's middle.
        let symbols = view.get(self.radius.max(REACH)..).or_bug();
        vectors::list(vectors, symbols, BITS == 2, self.radius, keys);
        true
    }

    #[cfg(vectors)]
    #[inline(always)]
    fn lower_minima(
        &self,
        vectors: Vectors,
        range: Range<usize>,
        block: usize,
        minima: &mut [u16],
        spare: &mut [u8],
    ) {
        vectors::lower_minima(vectors, self.text, range, block, minima, spare);
    }

    #[cfg(vectors)]
    #[inline(always)]
    fn low_ranks<I: Wide>(&self, isa: I, vectors: Vectors, start: usize, limit: u16) -> u64 {
        vectors::low_ranks(isa, vectors, self.text, start, limit)
    }
}
