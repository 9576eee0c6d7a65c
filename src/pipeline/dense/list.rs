//! From a bitmask to a list of positions.

use crate::arch::vector::{Lanes, MAX_LANES};
use crate::arch::wide::{Wide, WideKernel};
use crate::bits::mask::list_ones;

/// The positions that are gathered before they are passed on.
const BATCH: usize = 256;

/// Gives `sink` the set bits of `words`, counted from `first`. There are about `100 / tau` in each.
pub(super) struct List<'a, F> {
    pub(super) words: &'a [u64],
    pub(super) first: u32,
    pub(super) tau: usize,
    pub(super) sink: &'a mut F,
}

impl<E, F: FnMut(&[u32]) -> Result<(), E>> WideKernel for List<'_, F> {
    type Output = Result<(), E>;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> Result<(), E> {
        let (mut batch, mut count, mut first) = ([0; BATCH + 64 + MAX_LANES], 0, self.first);
        for &word in self.words {
            let out =
                batch.get_mut(count..).and_then(<[u32]>::first_chunk_mut::<{ 64 + MAX_LANES }>);
            let Some(out) = out else { break };
            count += match self.tau {
                ..14 => compress(isa, word, first, out),
                14..40 => list_ones::<8>(word, first, out),
                _ => list_ones::<4>(word, first, out),
            };
            first = first.wrapping_add(64);
            if count > BATCH {
                (self.sink)(batch.get(..count).unwrap_or_default())?;
                count = 0;
            }
        }
        (self.sink)(batch.get(..count).unwrap_or_default())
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
        positions.store_chosen(chosen, out.get_mut(listed..).unwrap_or_default());
        positions = positions.minus(I::Lanes::splat(isa, (lanes as u64).wrapping_neg()));
    }
    word.count_ones() as usize
}
