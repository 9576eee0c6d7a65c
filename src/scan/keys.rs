//! The scan rule's priorities for the searches with vectors.

use core::ops::Range;

use super::anchors::Aperiodic;
use super::blocks::Sift;
use super::priority::Anchors;
use crate::arch::vector::Lanes;
use crate::arch::wide::{Shorts, Vectors, Wide, wide_fn};
use crate::pipeline::dense::{Priorities, keys, repeats};
use crate::text::rank::{self, REACH};
use crate::text::view::SLACK;

/// For each context of two symbols, its place in the order of priorities.
static PAIRS: &[u8; 2 << 16] = include_bytes!(concat!(env!("OUT_DIR"), "/pairs.bin"));

impl<const BITS: u32, const WORD: u32> Priorities for Aperiodic<'_, BITS, WORD> {
    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    fn keys(
        &mut self,
        vectors: Vectors,
        span: Range<usize>,
        view: &[u8],
        keys: &mut [u16],
    ) -> bool {
        let (radius, symbols) = (self.radius, view.get(REACH..).unwrap_or_default());
        let is_dna = keys::are_distinct::<BITS>(view, span.len(), radius);
        if radius == 1 && !is_dna {
            look_up_pairs(symbols, keys);
            return true;
        }
        keys::ranks(vectors, view, radius, true, keys);
        if radius > REACH {
            repeats::find(vectors, view, span.len(), (2 * radius, self.max_period), &mut |run| {
                let periodic = keys.get_mut(run.start..run.end + 1 - 2 * radius);
                periodic.unwrap_or_default().fill(u16::MAX);
            });
        }
        is_dna
    }

    #[inline]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        Anchors::skip_to_anchor(self, position)
    }

    #[inline(always)]
    fn tie_break(&mut self, position: usize) -> u32 {
        Anchors::tie_break(self, position)
    }
}

// Compiled with vectors, this loop would use gathers, which are slower on many processors.
#[inline(never)]
fn look_up_pairs(symbols: &[u8], keys: &mut [u16]) {
    let (places, mut symbols) = (PAIRS.as_chunks::<2>().0, symbols);
    for keys in keys.as_chunks_mut::<16>().0 {
        let Some(next) = symbols.first_chunk::<17>() else { return };
        for (key, pair) in keys.iter_mut().zip(next.array_windows()) {
            let place = places.get(usize::from(u16::from_le_bytes(*pair)));
            *key = place.copied().map_or(0, u16::from_le_bytes);
        }
        symbols = symbols.get(16..).unwrap_or_default();
    }
}

impl<const BITS: u32, const WORD: u32> Sift for Aperiodic<'_, BITS, WORD> {
    #[inline(always)]
    fn lower(
        &self,
        vectors: Vectors,
        range: Range<usize>,
        block: usize,
        ranks: &mut [u16],
        spare: &mut [u8],
    ) {
        let view = self.text.view(vectors, range.start, range.len() + 2 * REACH, spare);
        lower(vectors, view, BITS == 2, block, ranks);
    }

    #[inline(always)]
    fn candidates<I: Wide>(&self, isa: I, start: usize, limit: u16) -> u64 {
        let text = self.text;
        if let Some(bytes) = text.view_in_place(start, 64 + 2 * REACH) {
            rank::at_most(isa, bytes, limit)
        } else if let Some(bytes) = text.view_word(isa, start) {
            rank::at_most(isa, bytes.get(32 - REACH..).unwrap_or_default(), limit)
        } else {
            let mut spare = [0; 64 + 2 * REACH + SLACK];
            rank::at_most(isa, text.view(isa.vectors(), start, 64 + 2 * REACH, &mut spare), limit)
        }
    }
}

wide_fn! {
    /// [`Sift::lower`] on a view.
    fn lower<'a>(isa: I, view: &'a [u8], bases: bool, block: usize, ranks: &'a mut [u16]) -> () {
        if bases {
            lower_by::<I, true>(isa, view, block, ranks);
        } else {
            lower_by::<I, false>(isa, view, block, ranks);
        }
    }
}

#[inline(always)]
fn lower_by<I: Wide, const BASES: bool>(isa: I, mut view: &[u8], block: usize, ranks: &mut [u16]) {
    for rank in ranks {
        let mut least = I::Shorts::splat(isa, *rank);
        for _ in 0..block / 64 {
            let Some(word) = view.first_chunk::<{ 64 + 2 * REACH }>() else { return };
            for step in 0..32 / I::Lanes::LANES {
                let at = step / 2 * 4 * I::Lanes::LANES + step % 2 * 2;
                let pair = if BASES {
                    [rank::bound_of_bases(isa, word, at), rank::bound_of_bases(isa, word, at + 1)]
                } else {
                    [rank::of_phase(isa, word, at), rank::of_phase(isa, word, at + 1)]
                };
                least = least.min(isa.alternate(pair));
            }
            view = view.get(64..).unwrap_or_default();
        }
        *rank = least.least();
    }
}
