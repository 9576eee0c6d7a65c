//! The scan rule's inner loops for the searches with vectors. `Priorities` says what each must do.

use crate::base::arch::vector::Lanes;
use crate::base::arch::wide::{Shorts, Wide};
use crate::base::arch::{Vectors, wide_fn};
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::base::text::rank::{self, REACH};
use crate::base::text::view::SLACK;
use crate::sample::window::contexts::Edges;
use crate::sample::window::dense::{keys, repeats};

/// For each context of two symbols, its place in the order of priorities.
static PAIRS: &[u8; 2 << 16] = include_bytes!(concat!(env!("OUT_DIR"), "/pairs.bin"));

/// `Priorities::keys` for the first `len` symbols of a view.
#[inline]
pub(super) fn keys<const BITS: u32>(
    vectors: Vectors,
    view: &[u8],
    len: usize,
    (radius, max_period): (usize, usize),
    keys: &mut [u16],
) -> bool {
    let is_dna = keys::are_distinct::<BITS>(view, len, radius);
    if radius == 1 && !is_dna {
        look_up_pairs(view.get(REACH..).or_bug(), keys);
        return true;
    }
    keys::ranks(vectors, view, radius, true, keys);
    // A rank shows the period of a short context. Those of longer ones must be searched for.
    if radius > REACH {
        repeats::find(vectors, view, len, (2 * radius, max_period), &mut |run| {
            keys.get_mut(Edges::of(run, radius).periodic()).or_bug().fill(u16::MAX);
        });
    }
    is_dna
}

// Compiled with vectors, this loop would use gathers, which are slower on many processors.
#[inline(never)]
fn look_up_pairs(symbols: &[u8], keys: &mut [u16]) {
    let (places, mut symbols) = (PAIRS.as_chunks::<2>().0, symbols);
    for keys in keys.as_chunks_mut::<16>().0 {
        let Some(next) = symbols.first_chunk::<17>().none_is_bug() else { return };
        for (key, pair) in keys.iter_mut().zip(next.array_windows()) {
            let place = places.get(usize::from(u16::from_le_bytes(*pair)));
            *key = u16::from_le_bytes(place.copied().or_bug());
        }
        symbols = symbols.get(16..).or_bug();
    }
}

/// `Priorities::low_ranks`, by the quickest way to get the word's symbols as bytes.
#[inline(always)]
pub(super) fn low_ranks<I: Wide, const BITS: u32, const WORD: u32>(
    isa: I,
    vectors: Vectors,
    text: Text<'_, BITS, WORD>,
    start: usize,
    limit: u16,
) -> u64 {
    if let Some(bytes) = text.view_in_place(start, 64 + 2 * REACH) {
        rank::at_most(isa, bytes, limit)
    } else if let Some(bytes) = text.view_word(isa, start) {
        rank::at_most(isa, bytes.get(32 - REACH..).or_bug(), limit)
    } else {
        let mut spare = [0; 64 + 2 * REACH + SLACK];
        rank::at_most(isa, text.view(vectors, start, 64 + 2 * REACH, &mut spare), limit)
    }
}

wide_fn! {
    /// `Priorities::lower_minima` on a view. If the symbols are `bases`, a cheaper bound will do.
    pub(super) fn lower_minima<'a>(isa: I, view: &'a [u8], bases: bool, block: usize, ranks: &'a mut [u16]) -> () {
        if bases {
            lower_by::<I, true>(isa, view, block, ranks);
        } else {
            lower_by::<I, false>(isa, view, block, ranks);
        }
    }
}

/// The order of the ranks does not matter to their minimum, so two phases share a vector as they come.
#[inline(always)]
fn lower_by<I: Wide, const BASES: bool>(isa: I, mut view: &[u8], block: usize, ranks: &mut [u16]) {
    for rank in ranks {
        let mut least = I::Shorts::splat(isa, *rank);
        for _ in 0..block / 64 {
            let Some(word) = view.first_chunk::<{ 64 + 2 * REACH }>().none_is_bug() else { return };
            for step in 0..32 / I::Lanes::LANES {
                let at = step / 2 * 4 * I::Lanes::LANES + step % 2 * 2;
                let pair = if BASES {
                    [rank::bound_of_bases(isa, word, at), rank::bound_of_bases(isa, word, at + 1)]
                } else {
                    [rank::of_phase(isa, word, at), rank::of_phase(isa, word, at + 1)]
                };
                least = least.min(isa.alternate(pair));
            }
            view = view.get(64..).or_bug();
        }
        *rank = least.least();
    }
}
