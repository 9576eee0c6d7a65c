//! Comparing each window's places with its stretches, by their keys.
//!
//! All stretches are `reach - 1` keys wide. The least of each comes from passes that widen a minimum
//! up to fourfold, by taking the least of shifted copies of the array:
//!
//! ```text
//! minima[i] = min(keys[i], keys[i + 1], keys[i + 2], keys[i + 3])               4 wide
//! minima[i] = min(minima[i], minima[i + 4], minima[i + 8], minima[i + 12])      16 wide
//! minima[i] = min(minima[i], minima[i + 5])                                     21 wide, by overlap
//! ```
//!
//! The window at `i` then has the places `keys[i]`, `keys[i + reach]` and `keys[i + 2 reach]`, and the
//! stretches `minima[i + 1]` and `minima[i + reach + 1]`.

use crate::base::arch::wide::{Shorts, Wide};
use crate::base::arch::wide_fn;
use crate::base::bits::OrBug;

wide_fn! {
    /// Marks the windows, one for each bit of `chosen`, whose leftmost least key is at a place.
    /// Unless the keys are exact, those in which a stretch has as low a key are `tied` instead.
    pub(super) fn decide<'a>(
        isa: I,
        keys: &'a [u16],
        minima: &'a mut [u16],
        reach: usize,
        is_exact: bool,
        chosen: &'a mut [u64],
        tied: &'a mut [u64],
    ) -> () {
        slide(isa, keys, minima, 64 * chosen.len() + reach + 1, reach - 1);
        if is_exact {
            choose::<_, true>(isa, keys, minima, reach, chosen, tied);
        } else {
            choose::<_, false>(isa, keys, minima, reach, chosen, tied);
        }
    }
}

/// The 64 keys from `at`.
#[inline(always)]
pub(super) fn word(keys: &[u16], at: usize) -> &[u16; 64] {
    keys.get(at..at.wrapping_add(64))
        .and_then(<[u16]>::first_chunk)
        .none_is_bug()
        .unwrap_or(&[0; 64])
}

/// Vector number `vector` of a word.
#[inline(always)]
pub(super) fn part<I: Wide>(isa: I, word: &[u16; 64], vector: usize) -> I::Shorts {
    I::Shorts::load(isa, word.get(vector * I::Shorts::LANES..).or_bug())
}

/// Makes each of the first `count` minima the least of the `width >= 1` keys from its place.
#[inline(always)]
fn slide<I: Wide>(isa: I, keys: &[u16], minima: &mut [u16], count: usize, width: usize) {
    // Each pass makes the minima up to four times as wide.
    let mut done = 1;
    loop {
        let next = width.min(4 * done);
        let (far, len) = (next - done, count + width - next);
        match (done, next > 2 * done) {
            (1, _) => widen::<_, 4>(isa, Some(keys), minima, len, [0, far.min(1), far.min(2), far]),
            (_, true) => widen::<_, 4>(isa, None, minima, len, [0, done, far.min(2 * done), far]),
            (_, false) => widen::<_, 2>(isa, None, minima, len, [0, far]),
        }
        if next == width {
            return;
        }
        done = next;
    }
}

/// Sets `len` minima to the least of the `keys`, or else of the minima, at some `offsets` from them.
#[inline(always)]
fn widen<I: Wide, const N: usize>(
    isa: I,
    keys: Option<&[u16]>,
    minima: &mut [u16],
    len: usize,
    offsets: [usize; N],
) {
    for at in (0..len.div_ceil(64)).map(|word| 64 * word) {
        let mut least = [I::Shorts::splat(isa, u16::MAX); 8];
        for offset in offsets {
            let Some(word) = keys
                .unwrap_or(minima)
                .get(at + offset..)
                .and_then(<[u16]>::first_chunk)
                .none_is_bug()
            else {
                return;
            };
            for (vector, least) in least.iter_mut().enumerate().take(64 / I::Shorts::LANES) {
                *least = least.min(part(isa, word, vector));
            }
        }
        let Some(out) = minima.get_mut(at..).and_then(<[u16]>::first_chunk_mut::<64>).none_is_bug()
        else {
            return;
        };
        for (out, least) in out.chunks_exact_mut(I::Shorts::LANES).zip(least) {
            least.store(out);
        }
    }
}

/// Compares the places with the `minima`, which are `reach - 1` wide.
#[inline(always)]
fn choose<I: Wide, const EXACT: bool>(
    isa: I,
    keys: &[u16],
    minima: &[u16],
    reach: usize,
    chosen: &mut [u64],
    tied: &mut [u64],
) {
    let words = |items, at: usize| <[u16]>::get(items, at..).or_bug().as_chunks::<64>().0;
    let places = words(keys, 0).iter().zip(words(keys, reach)).zip(words(keys, 2 * reach));
    let stretches = words(minima, 1).iter().zip(words(minima, reach + 1));
    for ((((first, middle), last), (left, right)), (chosen, tied)) in
        places.zip(stretches).zip(chosen.iter_mut().zip(tied))
    {
        let (mut wins, mut ties) = (0, 0);
        for pair in 0..32 / I::Shorts::LANES {
            let [mut won, mut even] = [[I::Shorts::splat(isa, 0); 2]; 2];
            for (vector, (won, even)) in (2 * pair..).zip(won.iter_mut().zip(&mut even)) {
                let (first, middle) = (part(isa, first, vector), part(isa, middle, vector));
                let (left, right) = (part(isa, left, vector), part(isa, right, vector));
                let (place, stretch) =
                    (first.min(middle).min(part(isa, last, vector)), left.min(right));
                let least = place.min(stretch);
                if EXACT {
                    // The leftmost least is at a place unless a stretch has it first.
                    let later = middle.equals(least) | !right.equals(least);
                    *won = first.equals(least) | !left.equals(least) & later;
                } else {
                    (*won, *even) = (place.equals(least), place.equals(stretch));
                }
            }
            wins |= I::Shorts::ones(won) << (2 * pair * I::Shorts::LANES);
            if !EXACT {
                ties |= I::Shorts::ones(even) << (2 * pair * I::Shorts::LANES);
            }
        }
        (*chosen, *tied) = (wins & !ties, ties);
    }
}
