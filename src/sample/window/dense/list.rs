//! From a bitmask to a list of positions, with no branch on a single bit.
//!
//! Where a word has many bits set, a vector holds consecutive positions, and one instruction stores
//! those whose bits are set. Where it has few, a fixed number of positions is written by counting
//! trailing zeros, and the list grows only by those that are real.

use crate::base::arch::vector::{Lanes, MAX_LANES};
use crate::base::arch::wide::Wide;
use crate::base::arch::{Vectors, wide_fn};
use crate::base::bits::mask::list_ones;
use crate::base::bits::{NoRoom, OrBug};

/// The positions that are gathered before they are passed on.
const BATCH: usize = 384;

/// Gives `sink` the set bits of `words`, counted from `first`. There are about `100 / tau` in each.
pub(super) fn list(
    vectors: Vectors,
    mut words: &[u64],
    mut first: u32,
    tau: usize,
    sink: &mut dyn FnMut(&[u32]) -> Result<(), NoRoom>,
) -> Result<(), NoRoom> {
    let mut batch = [0; BATCH];
    while !words.is_empty() {
        let (read, count) = gather(vectors, words, first, tau, &mut batch);
        sink(batch.get(..count).or_bug())?;
        (words, first) = (words.get(read..).or_bug(), first.wrapping_add(64 * read as u32));
    }
    Ok(())
}

wide_fn! {
    /// Lists the bits of as many words as are sure to fit, and counts both.
    fn gather<'a>(
        isa: I,
        words: &'a [u64],
        first: u32,
        tau: usize,
        batch: &'a mut [u32; BATCH],
    ) -> (usize, usize) {
        let mut count = 0;
        for (read, &word) in words.iter().enumerate() {
            let room = batch.get_mut(count..).and_then(<[u32]>::first_chunk_mut);
            let Some(room) = room else { return (read, count) };
            let first = first.wrapping_add(64 * read as u32);
            count += match tau {
                ..14 => compress(isa, word, first, room),
                14..40 => list_ones::<8>(word, first, room),
                _ => list_ones::<4>(word, first, room),
            };
        }
        (words.len(), count)
    }
}

/// [`list_ones`] for a word with many.
#[inline(always)]
fn compress<I: Wide>(isa: I, word: u64, first: u32, out: &mut [u32; 64 + MAX_LANES]) -> usize {
    const COUNTING: [u32; MAX_LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let lanes = I::Lanes::LANES;
    let back = I::Lanes::splat(isa, first.wrapping_neg().into());
    let mut positions = I::Lanes::load(isa, &COUNTING).minus(back);
    for at in (0..64 / lanes).map(|vector| vector * lanes) {
        let listed = (word & ((1 << at) - 1)).count_ones() as usize;
        let chosen = (word >> at) as u32 & ((1 << lanes) - 1);
        positions.store_chosen(chosen, out.get_mut(listed..).or_bug());
        positions = positions.minus(I::Lanes::splat(isa, (lanes as u64).wrapping_neg()));
    }
    word.count_ones() as usize
}
