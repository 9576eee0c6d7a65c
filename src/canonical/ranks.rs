//! The canonical rule's ranks with vectors.
//!
//! Bytes are all that the steps work on until the last, so plain loops make good vector code.

use core::ops::Range;

use super::anchors::{Strandless, rank};
use super::letters::{codes, of_base};
use crate::arch::wide::{Shorts, Vectors, Wide, wide_fn};
use crate::pipeline::dense::{Priorities, equal_to};
use crate::scan::blocks::{STRETCH, Sift};
use crate::scan::priority::Anchors;
use crate::text::rank::REACH;
use crate::text::view::{Aligned, SLACK};

/// The bytes that are read beyond a whole number of words: a vector of the narrowest back end.
const BEYOND: usize = 16;

impl<const BITS: u32, const WORD: u32> Priorities for Strandless<'_, BITS, WORD> {
    const KEEPS_TIES: bool = true;

    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    #[inline(always)]
    fn keys(&mut self, vectors: Vectors, _: Range<usize>, view: &[u8], keys: &mut [u16]) -> bool {
        list(vectors, view.get(REACH..).unwrap_or_default(), BITS == 2, self.radius, keys);
        true
    }

    fn skip_to_anchor(&mut self, position: usize) -> usize {
        position
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        Anchors::tie_break(self, position)
    }
}

impl<const BITS: u32, const WORD: u32> Sift for Strandless<'_, BITS, WORD> {
    #[inline(always)]
    fn lower(
        &self,
        vectors: Vectors,
        range: Range<usize>,
        block: usize,
        ranks: &mut [u16],
        spare: &mut [u8],
    ) {
        let (len, mut all) = (range.len(), Aligned([0; STRETCH]));
        let all = all.0.get_mut(..len).unwrap_or_default();
        let view = self.text.view(vectors, range.start, len + BEYOND, spare);
        list(vectors, view, BITS == 2, REACH, all);
        lower(vectors, all, block, ranks);
    }

    #[inline(always)]
    fn candidates<I: Wide>(&self, isa: I, start: usize, limit: u16) -> u64 {
        let (mut spare, mut ranks) = ([0; 64 + BEYOND + SLACK], [0; 64]);
        let view = self.text.view(isa.vectors(), start, 64 + BEYOND, &mut spare);
        fill::<REACH, { 64 + BEYOND }>(view, BITS == 2, &mut ranks);
        equal_to(isa, &ranks.map(|rank| rank.max(limit)), limit)
    }
}

wide_fn! {
    /// Lowers each of `ranks` to the least of its `block` of `all`.
    fn lower<'a>(isa: I, all: &'a [u16], block: usize, ranks: &'a mut [u16]) -> () {
        for (rank, block) in ranks.iter_mut().zip(all.chunks(block.max(1))) {
            let mut least = I::Shorts::splat(isa, *rank);
            for vector in block.chunks_exact(I::Shorts::LANES) {
                least = least.min(I::Shorts::load(isa, vector));
            }
            *rank = least.least();
        }
    }
}

wide_fn! {
    /// Writes the ranks, whole words, of the `2 * reach` symbols from each of `symbols`.
    fn list<'a>(_isa: I, symbols: &'a [u8], are_codes: bool, reach: usize, ranks: &'a mut [u16]) -> () {
        const BYTES: usize = 256 + BEYOND;
        match reach {
            1 => fill::<1, BYTES>(symbols, are_codes, ranks),
            2 => fill::<2, BYTES>(symbols, are_codes, ranks),
            3 => fill::<3, BYTES>(symbols, are_codes, ranks),
            _ => fill::<REACH, BYTES>(symbols, are_codes, ranks),
        }
    }
}

/// [`list`] in passes over `BYTES` symbols, so that no load has to wait for the store before it.
#[inline(always)]
fn fill<const REACH: usize, const BYTES: usize>(
    mut symbols: &[u8],
    are_codes: bool,
    ranks: &mut [u16],
) {
    let [mut both, mut forward, mut backward] = [[0; BYTES]; 3];
    for ranks in ranks.chunks_mut(BYTES - BEYOND) {
        let len = (ranks.len() + BEYOND).min(BYTES);
        translate(symbols.get(..len).unwrap_or(symbols), are_codes, &mut both);
        symbols = symbols.get(BYTES - BEYOND..).unwrap_or_default();

        // Each half of a context, on both strands.
        let halves = both.array_windows::<REACH>().zip(forward.iter_mut().zip(&mut backward));
        for (codes, (forward, backward)) in halves.take(len - BEYOND / 2) {
            *forward = codes.iter().rev().fold(0, |half, codes| half << 2 | codes & 3);
            *backward = codes.iter().fold(0, |half, codes| half << 2 | codes >> 2);
        }
        let later = |halves| <[u8]>::get(halves, REACH..).unwrap_or_default();
        let join = |low: &u8, high: &u8| u16::from(*low) | u16::from(*high) << (2 * REACH);
        let forward = forward.iter().zip(later(&forward));
        let backward = backward.iter().zip(later(&backward));
        for ((slot, forward), backward) in ranks.iter_mut().zip(forward).zip(backward) {
            *slot = rank(join(forward.0, forward.1), join(backward.1, backward.0), REACH);
        }
    }
}

/// Writes the [`codes`] of `symbols`. Only ambiguous letters need the table.
#[inline(always)]
fn translate(symbols: &[u8], are_codes: bool, out: &mut [u8]) {
    let is_letter = |symbol: u8| {
        let upper = symbol & !0x20;
        (upper | 2 == b'C') | (upper == b'G') | (upper | 1 == b'U')
    };
    let pairs = out.iter_mut().zip(symbols);
    if are_codes || symbols.iter().fold(0, |all, symbol| all | symbol) < 4 {
        pairs.for_each(|(out, symbol)| *out = of_base(symbol & 3));
    } else if symbols.iter().fold(true, |all, &symbol| all & is_letter(symbol)) {
        pairs.for_each(|(out, symbol)| *out = of_base((symbol >> 1 ^ symbol >> 2) & 3));
    } else {
        pairs.for_each(|(out, &symbol)| *out = codes::<8>(symbol));
    }
}
