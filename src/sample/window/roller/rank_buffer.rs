//! The search for a small tau without vectors. It computes each rank once, into a buffer.
//!
//! Filling the buffer is a loop with no branch on the text. A window is so short that reading all of
//! it from there, again without branches, costs less than keeping track of what is known.
//!
//! ```text
//! first_better:  scan the buffer for a rank that is no greater than the least's
//! least:         take the minimum of (rank, index) and of (rank, -index), which gives the first and
//!                the last position with the least rank; only between them are tie-breaks needed
//! ```

use core::ops::Range;

use super::search::{Anchor, AnchorSearch, Compare, Tie};
use crate::base::bits::{OrBug, shift_down};
use crate::sample::window::RANK_BUFFER_MAX_TAU;
use crate::sample::window::rule::Priorities;

/// The ranks in the buffer.
const HELD: usize = 512;

static_assertions::const_assert!(3 * 2 * RANK_BUFFER_MAX_TAU <= HELD);

#[derive(Clone)]
pub(crate) struct RankBuffer {
    /// The positions whose ranks are in the buffer.
    held: Range<usize>,
    /// The position after the last that will be asked for.
    end: usize,
    /// No window has more positions.
    window: usize,
    /// Positions that are no anchors have the greatest rank.
    ranks: [u16; HELD],
}

impl RankBuffer {
    /// For anchors before `end`.
    #[inline]
    pub(crate) fn new(tau: usize, end: usize) -> Self {
        Self { held: 0..0, end, window: 2 * tau, ranks: [0; HELD] }
    }

    #[inline(always)]
    fn ranks<P: Priorities>(&mut self, priorities: &P, range: &Range<usize>) -> &[u16] {
        if range.end > self.held.end {
            self.refill(priorities, range);
        }
        self.ranks.get(range.start - self.held.start..range.end - self.held.start).or_bug()
    }

    #[inline(never)]
    fn refill<P: Priorities>(&mut self, priorities: &P, range: &Range<usize>) {
        // Keep a window before this range's end, which is as far back as a later range can start.
        // After a jump over a run, keep nothing.
        let start = range.end.saturating_sub(self.window).max(self.held.start);
        let start = if range.start > self.held.end { range.start } else { start };
        let kept = self.held.end.saturating_sub(start);
        if kept > 0 {
            shift_down(
                self.ranks.get_mut(..self.held.end - self.held.start).or_bug(),
                start - self.held.start,
            );
        }
        self.held = start..self.end.min(start + HELD);
        let ranks = self.ranks.get_mut(kept..self.held.end - start).or_bug();
        priorities.list_ranks(start + kept, ranks);
    }
}

impl<P: Priorities> AnchorSearch<P> for RankBuffer {
    #[inline(always)]
    fn first_better(
        &mut self,
        priorities: &mut P,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        let (limit, mut ranks) = (least.short_rank(), self.ranks(priorities, &range).iter());
        loop {
            let rank = *ranks.find(|&&rank| rank <= limit)?;
            let position = range.end - 1 - ranks.as_slice().len();
            let mut found = Anchor::new(position, rank, Tie::UNKNOWN);
            if priorities.beats(&mut found, least)
                && (rank < u16::MAX || priorities.skip_to_anchor(position) == position)
            {
                return Some(found);
            }
        }
    }

    #[inline(always)]
    fn least(&mut self, priorities: &mut P, range: Range<usize>, floor: &mut Anchor) -> Anchor {
        // A roller's range has an even length. Taking pairs halves the chains of minima.
        debug_assert!(range.len().is_multiple_of(2));
        let pairs = self.ranks(priorities, &range).as_chunks().0;
        let (mut first, mut last) = (u32::MAX, u32::MAX);
        for (index, &[a, b]) in (0..).zip(pairs) {
            let key = u32::from(a.min(b)) << 16 | index;
            (first, last) = (first.min(key), last.min(key ^ 0xffff));
        }
        let rank = (first >> 16) as u16;
        let [first, last] = [first, !last].map(|key| usize::from(key as u16));
        let has_rank = |index, side| pairs.as_flattened().get(2 * index + side) == Some(&rank);
        let first = range.start + 2 * first + usize::from(!has_rank(first, 0));
        let last = range.start + 2 * last + usize::from(has_rank(last, 1));
        let (mut least, mut rest) = (Anchor::new(first, rank, Tie::UNKNOWN), first + 1..last + 1);
        if rank == u16::MAX {
            // These may be anchors or not, and only the sweep can tell.
            (least, rest) = (Anchor::none(range.start), range);
        }
        if rest.start < rest.end {
            self.sweep(priorities, &mut rest, &mut least, floor);
        }
        least
    }
}
