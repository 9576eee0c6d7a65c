//! Sorting the suffixes that start at a synchronizing set.
//!
//! A sample's *block* reaches to the end of the next sample's context, and the last one to the end
//! of the text. By consistency only the last block can be a proper prefix of another, and it equals
//! none. So suffixes are ordered as their sequences of blocks are, which prefix doubling sorts.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::bits::mask::low_bits;
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::text::Text;

/// A sample's number, and what it is being sorted by.
#[derive(Clone, Copy)]
struct Suffix {
    key: u64,
    number: usize,
}

/// Each sample's rank, and by rank the symbols that a suffix shares with the one before it.
pub(super) fn sort<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    samples: &[usize],
    tau: usize,
) -> Result<(Vec<usize>, Vec<usize>), NoRoom> {
    let context = tau.saturating_mul(2);
    let start = |number: usize| samples.get(number).copied().unwrap_or(text.len());
    let block = |number: usize| start(number)..start(number + 1).saturating_add(context);
    let compare = |a: &Suffix, b: &Suffix| text.compare(block(a.number), block(b.number));

    let head = low_bits(context.min(Text::<BITS, WORD>::PER_WORD) * BITS as usize);
    let item =
        |(number, &at)| Suffix { key: in_reading_order::<BITS>(text.word(at) & head), number };
    let mut items = Workspace::collect(samples.iter().enumerate().map(item))?;
    items.sort_unstable_by_key(|item| item.key);
    let zeros = || Workspace::collect(core::iter::repeat_n(0, samples.len()));
    let mut order = Order { ranks: zeros()?, ties: Vec::new() };
    let mut first = 0;
    for group in items.chunk_by_mut(|a, b| a.key == b.key) {
        group.sort_unstable_by(compare);
        order.split(group, first, |a, b| compare(a, b).is_eq())?;
        first += group.len();
    }
    let ranks = order.double(&mut items)?;

    // Kasai's method: after equal blocks, the next two samples stand in the same order.
    let (mut shared, mut known) = (zeros()?, 0);
    for (number, &rank) in ranks.iter().enumerate() {
        let (Some(other), Some(shared)) = (items.get(rank.wrapping_sub(1)), shared.get_mut(rank))
        else {
            known = 0;
            continue;
        };
        let own = block(number);
        known += text.common_prefix(own.start + known, start(other.number) + known, usize::MAX);
        *shared = known;
        known = if known >= own.len() { known - (own.len() - context) } else { 0 };
    }
    Ok((ranks, shared))
}

/// The symbols of a `word` with the first as the highest, so that words compare as their texts do.
#[inline]
fn in_reading_order<const BITS: u32>(word: u64) -> u64 {
    const EVEN: u64 = u64::MAX / 3;
    let symbol = |number: u32| word >> (number * BITS) & low_bits(BITS as usize);
    match BITS {
        1 => word.reverse_bits(),
        2 => ((word & EVEN) << 1 | word >> 1 & EVEN).reverse_bits(),
        8 => word.swap_bytes(),
        _ => (0..u64::BITS / BITS).fold(0, |key, number| key << BITS | symbol(number)),
    }
}

/// An order in the making.
struct Order {
    /// By sample, the first place of the suffixes that it still ties with.
    ranks: Vec<usize>,
    /// The places that are not settled.
    ties: Vec<Range<usize>>,
}

impl Order {
    /// Ranks `sorted`, whose places start at `first`.
    fn split(
        &mut self,
        sorted: &[Suffix],
        mut first: usize,
        tie: impl Fn(&Suffix, &Suffix) -> bool,
    ) -> Result<(), NoRoom> {
        for group in sorted.chunk_by(tie) {
            for item in group {
                if let Some(rank) = self.ranks.get_mut(item.number).none_is_bug() {
                    *rank = first;
                }
            }
            if group.len() > 1 {
                Workspace::push(&mut self.ties, first..first + group.len())?;
            }
            first += group.len();
        }
        Ok(())
    }

    /// Settles the ties among `items`, which are sorted by their first blocks, and gives the ranks.
    fn double(mut self, items: &mut [Suffix]) -> Result<Vec<usize>, NoRoom> {
        let mut blocks = 1;
        while !self.ties.is_empty() {
            for places in core::mem::take(&mut self.ties) {
                let group = items.get_mut(places.clone()).or_bug();
                for item in group.iter_mut() {
                    item.key = self.ranks.get(item.number + blocks).map_or(0, |&rank| rank as u64);
                }
                group.sort_unstable_by_key(|item| item.key);
                self.split(group, places.start, |a, b| a.key == b.key)?;
            }
            blocks *= 2;
        }
        Ok(self.ranks)
    }
}
