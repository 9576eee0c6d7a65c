//! Finding anchors with plain integers, for small tau: in a list of their ranks.

use core::ops::Range;

use super::priority::{Anchor, Anchors, Tie};
use super::roller::Search;
use crate::bits::shift_down;

/// The ranks that are held.
const HELD: usize = 512;

/// The greatest tau, whose window leaves most of the list to new ranks.
pub(super) const MAX_TAU: usize = 79;

/// Works out each rank once, in a loop with no branch. A window is so short that searching all of
/// it costs less than telling whether that is needed.
#[derive(Clone)]
pub(crate) struct Listed {
    held: Range<usize>,
    /// The position after the last that will be asked for.
    end: usize,
    window: usize,
    /// Positions that are no anchors have the greatest rank.
    ranks: [u16; HELD],
}

impl Listed {
    /// For anchors before `end`, with a radius from 1 to 4.
    #[inline]
    pub(super) fn new(tau: usize, end: usize) -> Self {
        Self { held: 0..0, end, window: 2 * tau, ranks: [0; HELD] }
    }

    #[inline(always)]
    fn ranks<A: Anchors>(&mut self, anchors: &A, range: &Range<usize>) -> &[u16] {
        if range.end > self.held.end {
            self.refill(anchors, range);
        }
        self.ranks
            .get(range.start - self.held.start..range.end - self.held.start)
            .unwrap_or_default()
    }

    #[inline(never)]
    fn refill<A: Anchors>(&mut self, anchors: &A, range: &Range<usize>) {
        // No later range starts a window before this one's end, or before a gap.
        let start = range.end.saturating_sub(self.window).max(self.held.start);
        let start = if range.start > self.held.end { range.start } else { start };
        let kept = self.held.end.saturating_sub(start);
        if kept > 0 {
            shift_down(
                self.ranks.get_mut(..self.held.end - self.held.start).unwrap_or_default(),
                start - self.held.start,
            );
        }
        self.held = start..self.end.min(start + HELD);
        let ranks = self.ranks.get_mut(kept..self.held.end - start).unwrap_or_default();
        anchors.list_ranks(start + kept, ranks);
    }
}

impl<A: Anchors> Search<A> for Listed {
    #[inline(always)]
    fn first_better(
        &mut self,
        anchors: &mut A,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        let (limit, mut ranks) = (least.rank(), self.ranks(anchors, &range).iter());
        loop {
            let rank = *ranks.find(|&&rank| rank <= limit)?;
            let position = range.end - 1 - ranks.as_slice().len();
            let mut found = Anchor::new(position, rank, Tie::UNKNOWN);
            if anchors.beats(&mut found, least)
                && (rank < u16::MAX || anchors.skip_to_anchor(position) == position)
            {
                return Some(found);
            }
        }
    }

    #[inline(always)]
    fn least(&mut self, anchors: &mut A, range: Range<usize>, floor: &mut Anchor) -> Anchor {
        // A roller's range has an even length. Taking pairs halves the chains of minima.
        let pairs = self.ranks(anchors, &range).as_chunks().0;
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
            (least, rest) = (Anchor::none(range.start), range);
        }
        if rest.start < rest.end {
            self.sweep(anchors, &mut rest, &mut least, floor);
        }
        least
    }
}
