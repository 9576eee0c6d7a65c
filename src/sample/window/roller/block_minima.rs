//! The search for a large tau with vectors.
//!
//! The text is cut into blocks, about 32 to a window. One pass with vectors notes only the least rank
//! of each. A search then passes over the blocks whose least rank is too high, which are nearly all:
//!
//! ```text
//! first_better(range, least):
//!     for each block of the range whose least rank is at most that of `least`:
//!         if the two ranks are equal and the block's least tie-break is no better: skip it
//!         compute a bitmask of its low ranks, and try those positions from the left
//! least(range):
//!     take the least rank of the whole blocks as a bound, and look for what beats that
//! ```
//!
//! A block's least tie-break is computed only when it is asked for, and then kept. That is what keeps
//! a text with few distinct ranks, such as a Fibonacci word, from being read again for each window.

use core::ops::Range;

use super::search::{Anchor, AnchorSearch, Compare, Tie};
use crate::base::arch::Vectors;
use crate::base::arch::wide::{Wide, WideKernel};
use crate::base::bits::mask::low_bits;
use crate::base::bits::{OrBug, shift_down};
use crate::base::text::rank::REACH;
use crate::base::text::view::{Aligned, SLACK};
use crate::sample::window::rule::Priorities;

/// The blocks whose minima are held. A window has at most half as many.
const HELD: usize = 128;

/// The positions of a packed text that are unpacked at a time.
pub(crate) const STRETCH: usize = 1024;

#[derive(Clone)]
pub(crate) struct BlockMinima {
    vectors: Vectors,
    /// A block has `2^shift >= 64` positions.
    shift: u32,
    /// The numbers of the blocks that are held, and of the one after the last that will be asked for.
    held: Range<usize>,
    end: usize,
    /// The least rank in each, and the least tie-break with that rank. They count the positions
    /// that are no anchors too, so they are lower bounds.
    ranks: [u16; HELD],
    ties: [Tie; HELD],
    low_word: LowWord,
}

/// The positions of low rank in the word that was last read. The next search often starts there.
#[derive(Clone, Copy)]
struct LowWord {
    start: usize,
    limit: u16,
    low: u64,
}

impl BlockMinima {
    /// For anchors before `end`.
    #[inline]
    pub(crate) fn new(vectors: Vectors, tau: usize, end: usize) -> Self {
        let shift = (tau / 16).max(64).ilog2();
        let (ranks, ties) = ([0; HELD], [Tie::UNKNOWN; HELD]);
        Self {
            vectors,
            shift,
            held: 0..0,
            end: (end >> shift) + 1,
            ranks,
            ties,
            low_word: LowWord { start: usize::MAX, limit: 0, low: 0 },
        }
    }

    /// Makes sure that the blocks of a non-empty `range` are held, and those of a window before it.
    #[inline(always)]
    fn hold<P: Priorities>(&mut self, priorities: &P, range: &Range<usize>) {
        if (range.end - 1) >> self.shift >= self.held.end {
            self.refill(priorities, range.start >> self.shift, (range.end - 1) >> self.shift);
        }
    }

    #[inline(never)]
    fn refill<P: Priorities>(&mut self, priorities: &P, first: usize, last: usize) {
        // Keep a window before this range's end, which is as far back as a later range can start.
        // After a jump over a run, keep nothing.
        let start = if first > self.held.end {
            first
        } else {
            last.saturating_sub(HELD / 2 + 1).max(self.held.start)
        };
        let kept = self.held.end.saturating_sub(start);
        let dropped = (start - self.held.start).min(HELD);
        shift_down(&mut self.ranks, dropped);
        shift_down(&mut self.ties, dropped);
        self.held = start..self.end.min(start + HELD);
        self.ties.get_mut(kept..).or_bug().fill(Tie::UNKNOWN);
        let ranks = self.ranks.get_mut(kept..self.held.len()).or_bug();
        let (mut at, end) = ((start + kept) << self.shift, self.held.end << self.shift);
        ranks.fill(u16::MAX);
        let mut spare = Aligned([0; STRETCH + 2 * REACH + SLACK]);
        while at < end {
            let len = STRETCH.min(end - at);
            // A block may be longer than a stretch, and is then lowered several times.
            let slots = (at >> self.shift) - start..((at + len - 1) >> self.shift) + 1 - start;
            let (minima, block) =
                (self.ranks.get_mut(slots).or_bug(), STRETCH.min(1 << self.shift));
            priorities.lower_minima(self.vectors, at..at + len, block, minima, &mut spare.0);
            at += len;
        }
    }

    /// The first anchor in `range`, a part of a block, that beats `least`. If there is none, the
    /// range's start moves to its end, or further if the positions there are known to be no anchors.
    #[inline(always)]
    fn first_better_in<P: Priorities>(
        &mut self,
        priorities: &mut P,
        range: &mut Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        let limit = least.short_rank();
        while range.start < range.end {
            let start = range.start / 64 * 64;
            if self.low_word.start != start || self.low_word.limit < limit {
                self.low_word = LowWord {
                    start,
                    limit,
                    low: self.vectors.run(LowRanksOfWord(priorities, self.vectors, start, limit)),
                };
            }
            let mut low =
                self.low_word.low & u64::MAX << (range.start % 64) & low_bits(range.end - start);
            range.start = range.end.min(start + 64);
            while low != 0 {
                let position = start + low.trailing_zeros() as usize;
                let mut found = Anchor::new(position, priorities.rank(position), Tie::UNKNOWN);
                low &= low - 1;
                if found.short_rank() <= limit && priorities.beats(&mut found, least) {
                    let next = priorities.skip_to_anchor(position);
                    if next == position {
                        return Some(found);
                    }
                    (low, range.start) = (low & !low_bits(next - start), range.start.max(next));
                }
            }
        }
        None
    }

    /// The positions of the held block number `slot`.
    #[inline(always)]
    fn positions(&self, slot: usize) -> Range<usize> {
        (self.held.start + slot) << self.shift..(self.held.start + slot + 1) << self.shift
    }

    /// The least tie-break of the held block number `slot`, all of whose positions have a context.
    #[inline]
    fn tie<P: Priorities>(&mut self, priorities: &mut P, slot: usize) -> Tie {
        let range = self.positions(slot);
        let (Some(&rank), Some(tie)) =
            (self.ranks.get(slot).none_is_bug(), self.ties.get_mut(slot))
        else {
            return Tie::UNKNOWN;
        };
        if *tie == Tie::UNKNOWN {
            *tie = Tie::of(self.vectors.run(LeastTie {
                priorities,
                vectors: self.vectors,
                range,
                rank,
            }));
        }
        *tie
    }
}

impl<P: Priorities> AnchorSearch<P> for BlockMinima {
    #[inline]
    fn first_better(
        &mut self,
        priorities: &mut P,
        mut range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        if range.is_empty() {
            return None;
        }
        self.hold(priorities, &range);
        let end = ((range.end - 1) >> self.shift) + 1 - self.held.start;
        while range.start < range.end {
            let first = (range.start >> self.shift) - self.held.start;
            let mut ranks = (first..).zip(self.ranks.get(first..end).none_is_bug()?);
            let (slot, &rank) = ranks.find(|&(_, &rank)| rank <= least.short_rank())?;
            let block = self.positions(slot);
            let mut part = range.start.max(block.start)..range.end.min(block.end);
            range.start = part.end;
            if rank == least.short_rank()
                && least.tie() != Tie::WORST
                && (part == block || self.ties.get(slot) != Some(&Tie::UNKNOWN))
                && priorities.tie(least) <= self.tie(priorities, slot)
            {
                continue;
            }
            if let found @ Some(_) = self.first_better_in(priorities, &mut part, least) {
                return found;
            }
            range.start = range.start.max(part.start);
        }
        None
    }

    fn least(&mut self, priorities: &mut P, range: Range<usize>, floor: &mut Anchor) -> Anchor {
        self.hold(priorities, &range);
        // The least rank of the blocks that lie wholly in the range is nearly always an anchor's, so
        // it serves as a bound. If no anchor reaches it, search again with no bound.
        let slots = range.start.div_ceil(1 << self.shift) - self.held.start
            ..(range.end >> self.shift) - self.held.start;
        // A short range may hold no whole block.
        let ranks = self.ranks.get(slots.clone()).unwrap_or_default();
        let rank = ranks.iter().fold(u16::MAX, |least, &rank| least.min(rank));
        // If many blocks share that rank, their tie-breaks make the bound tighter.
        let mut bound = Tie::WORST;
        if ranks.iter().filter(|&&other| other == rank).count() > 2 && rank < u16::MAX {
            for slot in slots {
                if self.ranks.get(slot) == Some(&rank) {
                    bound = bound.min(self.tie(priorities, slot).next());
                }
            }
        }
        let bound = Anchor::new(range.start, rank, bound);
        for mut least in [bound, Anchor::none(range.start)] {
            if let Some(mut least) = self.first_better(priorities, range.clone(), &mut least) {
                self.sweep(priorities, &mut (least.position + 1..range.end), &mut least, floor);
                return least;
            }
        }
        Anchor::none(range.start)
    }
}

/// The least tie-break among the positions of `range`, whole words, that have the least `rank`.
struct LeastTie<'a, P> {
    priorities: &'a mut P,
    vectors: Vectors,
    range: Range<usize>,
    rank: u16,
}

impl<P: Priorities> WideKernel for LeastTie<'_, P> {
    type Output = u32;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> u32 {
        // A copy keeps its state in registers.
        let (mut priorities, mut least) = (self.priorities.clone(), u32::MAX);
        for start in self.range.step_by(64) {
            let mut low = priorities.low_ranks(isa, self.vectors, start, self.rank);
            while low != 0 {
                least = least.min(priorities.tie_break(start + low.trailing_zeros() as usize));
                low &= low - 1;
            }
        }
        *self.priorities = priorities;
        least
    }
}

/// [`Priorities::low_ranks`] as a kernel.
struct LowRanksOfWord<'a, P>(&'a P, Vectors, usize, u16);

impl<P: Priorities> WideKernel for LowRanksOfWord<'_, P> {
    type Output = u64;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> u64 {
        let Self(priorities, vectors, start, limit) = self;
        priorities.low_ranks(isa, vectors, start, limit)
    }
}
