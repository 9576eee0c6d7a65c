//! The canonical rule's inner loops for the searches with vectors. `Priorities` says what each must do.
//!
//! Ranks come from three passes over a few hundred symbols:
//!
//! ```text
//! both[i]                  = the 2-bit code of symbol i, and that of its complement
//! forward[i], backward[i]  = the `reach` codes from i in one byte, as each strand reads them
//! rank[i]                  = the hash of the halves at i and at i + reach, joined on each strand
//! ```
//!
//! The first two work on bytes alone, so the compiler makes good vector code of plain loops.

use core::ops::Range;

use super::letters::{codes, of_base};
use super::rank::rank;
use crate::base::arch::wide::{Shorts, Wide};
use crate::base::arch::{Vectors, wide_fn};
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::base::text::rank::REACH;
use crate::base::text::view::{Aligned, SLACK};
use crate::sample::window::dense::equal_to;
use crate::sample::window::roller::STRETCH;

/// The bytes that are read beyond a whole number of words: a vector of the narrowest back end.
const BEYOND: usize = 16;

#[inline(always)]
pub(super) fn lower_minima<const BITS: u32, const WORD: u32>(
    vectors: Vectors,
    text: Text<'_, BITS, WORD>,
    range: Range<usize>,
    block: usize,
    minima: &mut [u16],
    spare: &mut [u8],
) {
    let (len, mut all) = (range.len(), Aligned([0; STRETCH]));
    let all = all.0.get_mut(..len).or_bug();
    let view = text.view(vectors, range.start, len + BEYOND, spare);
    list(vectors, view, BITS == 2, REACH, all);
    lower(vectors, all, block, minima);
}

#[inline(always)]
pub(super) fn low_ranks<I: Wide, const BITS: u32, const WORD: u32>(
    isa: I,
    vectors: Vectors,
    text: Text<'_, BITS, WORD>,
    start: usize,
    limit: u16,
) -> u64 {
    let (mut spare, mut ranks) = ([0; 64 + BEYOND + SLACK], [0; 64]);
    let view = text.view(vectors, start, 64 + BEYOND, &mut spare);
    fill::<REACH, { 64 + BEYOND }>(view, BITS == 2, &mut ranks);
    equal_to(isa, &ranks.map(|rank| rank.max(limit)), limit)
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
    pub(super) fn list<'a>(_isa: I, symbols: &'a [u8], are_codes: bool, reach: usize, ranks: &'a mut [u16]) -> () {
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
        // A view may end early, among the positions that do not count.
        translate(symbols.get(..len).unwrap_or(symbols), are_codes, &mut both);
        // After the last pass there may be none.
        symbols = symbols.get(BYTES - BEYOND..).unwrap_or(&[]);

        // Each half of a context, on both strands.
        let halves = both.array_windows::<REACH>().zip(forward.iter_mut().zip(&mut backward));
        for (codes, (forward, backward)) in halves.take(len - BEYOND / 2) {
            *forward = codes.iter().rev().fold(0, |half, codes| half << 2 | codes & 3);
            *backward = codes.iter().fold(0, |half, codes| half << 2 | codes >> 2);
        }
        let later = |halves| <[u8]>::get(halves, REACH..).or_bug();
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
