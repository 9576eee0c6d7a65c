//! Listing a level's boundaries of low rank from the depths, for a level that has no list.
//!
//! ```text
//! for each word of 64 positions:
//!     bits = (depth >= stage) & (rank <= threshold); keep the word if any is set
//! turn the kept words into positions and ranks
//! ```
//!
//! With two loops, neither has to branch on how many bits a word has.

use core::hint::select_unpredictable;

use super::sieve::Request;
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::arch::{Kernel, ROOMY_STACK};
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::base::text::low::LowRanks;
use crate::base::text::rank::REACH;

/// The most words that one search takes positions from.
const WORDS: usize = if ROOMY_STACK { 64 } else { usize::BITS as usize / 8 };

/// Lists the requested positions, and gives their number.
pub(crate) struct ListLowRanks<'a, const BITS: u32, const WORD: u32> {
    pub(crate) text: Text<'a, BITS, WORD>,
    pub(crate) radius: usize,
    /// Only positions with a depth of at least `stage` count.
    pub(crate) depths: &'a [[u8; 64]],
    pub(crate) stage: u8,
    pub(crate) request: Request,
    pub(crate) positions: &'a mut [usize],
    pub(crate) ranks: &'a mut [u16],
}

impl<const BITS: u32, const WORD: u32> Kernel for ListLowRanks<'_, BITS, WORD> {
    type Output = usize;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Self { text, radius, depths, stage, request, positions, ranks } = self;
        let Request { range, threshold, patience } = request;
        // One lane is better spent on a level's boundaries than on every position.
        let in_bulk = radius >= REACH && I::Lanes::LANES > 1;
        let room = positions.len().min(ranks.len());

        // First the words that have any, with no branch on their number.
        let (mut words, mut kept, mut found) = ([(0, 0); WORDS], 0, 0);
        let (mut start, mut wanted) = (range.start / 64 * 64, u64::MAX << (range.start % 64));
        let mut all = LowRanks::new(text);
        let mut stop = range.end.min(range.start + patience);
        while start < stop && found < room && kept < WORDS {
            wanted &= depths
                .get(start / 64)
                .none_is_bug()
                .map_or(0, |depths| isa.at_least(depths, stage));
            let low = match in_bulk && wanted != 0 {
                true => wanted & all.at_most(isa, start, threshold),
                false => low_among(wanted, text, start, radius, threshold),
            };
            if let Some(word) = words.get_mut(kept).none_is_bug() {
                *word = (start, low);
            }
            (start, wanted) = (start + 64, u64::MAX);
            (kept, found) = (kept + usize::from(low != 0), found + low.count_ones() as usize);
            stop = select_unpredictable(low != 0, range.end.min(start + patience), stop);
        }

        let (mut word, mut count) = (0, 0);
        for (position, rank) in positions.iter_mut().zip(ranks).take(found.min(room)) {
            let Some((first, low)) = words.get_mut(word % WORDS).none_is_bug() else { break };
            *position = *first + low.trailing_zeros() as usize;
            if *position >= range.end {
                break;
            }
            *rank = text.rank_within(*position, radius);
            *low &= low.wrapping_sub(1);
            (word, count) = (word + usize::from(*low == 0), count + 1);
        }
        count
    }
}

/// Which of the `wanted` positions from `start` have a rank of at most `threshold`.
#[inline(always)]
fn low_among<const BITS: u32, const WORD: u32>(
    mut wanted: u64,
    text: Text<'_, BITS, WORD>,
    start: usize,
    radius: usize,
    threshold: u16,
) -> u64 {
    let mut low = 0;
    while wanted != 0 {
        let rest = wanted & (wanted - 1);
        let rank = text.rank_within(start + wanted.trailing_zeros() as usize, radius);
        (low, wanted) = (low | select_unpredictable(rank <= threshold, wanted ^ rest, 0), rest);
    }
    low
}
