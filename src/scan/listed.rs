//! Finding anchors with plain integers, for small tau: in a list of their ranks.

use core::ops::Range;

use super::anchors::{Anchor, Anchors, Tie};
use super::roller::Search;
use crate::bits::shift_down;

/// The ranks that are held.
const HELD: usize = 512;

/// The greatest tau, whose window leaves most of the list to new ranks.
pub(super) const MAX_TAU: usize = 79;

/// Works out each rank once, in a loop with no branch. A window is so short that searching all of
/// it costs less than telling whether that is needed.
#[derive(Clone)]
pub(super) struct Listed {
    held: Range<usize>,
    /// The position after the last that will be asked for.
    end: usize,
    /// Positions that are no anchors have the greatest rank.
    ranks: [u16; HELD],
}

impl Listed {
    /// For anchors before `end`, with a radius from 1 to 4.
    #[inline]
    pub(super) fn new(end: usize) -> Self {
        Self { held: 0..0, end, ranks: [0; HELD] }
    }

    #[inline(always)]
    fn ranks<const BITS: u32, const WORD: u32>(
        &mut self,
        anchors: &Anchors<'_, BITS, WORD>,
        range: &Range<usize>,
    ) -> &[u16] {
        if range.end > self.held.end {
            self.refill(anchors, range);
        }
        self.ranks
            .get(range.start - self.held.start..range.end - self.held.start)
            .unwrap_or_default()
    }

    #[inline(never)]
    fn refill<const BITS: u32, const WORD: u32>(
        &mut self,
        anchors: &Anchors<'_, BITS, WORD>,
        range: &Range<usize>,
    ) {
        // No later range starts a window before this one's end, or before a gap.
        let start = range.end.saturating_sub(32 * anchors.radius + 32).max(self.held.start);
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
        anchors.text.list_ranks(start + kept, anchors.radius, ranks);
    }
}

impl<const BITS: u32, const WORD: u32> Search<BITS, WORD> for Listed {
    #[inline(always)]
    fn first_better(
        &mut self,
        anchors: &mut Anchors<'_, BITS, WORD>,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        let (limit, mut ranks) = (least.rank(), self.ranks(anchors, &range).iter());
        loop {
            let rank = *ranks.find(|&&rank| rank <= limit)?;
            let position = range.end - 1 - ranks.as_slice().len();
            let mut found = Anchor::new(position, rank, Tie::UNKNOWN);
            if anchors.beats(&mut found, least)
                && (rank < u16::MAX || anchors.skip_periodic(position) == position)
            {
                return Some(found);
            }
        }
    }

    #[inline(always)]
    fn least(
        &mut self,
        anchors: &mut Anchors<'_, BITS, WORD>,
        range: Range<usize>,
        floor: &mut Anchor,
    ) -> Anchor {
        let (mut first, mut last) = (u32::MAX, u32::MAX);
        for (offset, &rank) in (0..).zip(self.ranks(anchors, &range)) {
            let key = u32::from(rank) << 16 | offset;
            (first, last) = (first.min(key), last.min(key ^ 0xffff));
        }
        let (rank, [first, last]) =
            ((first >> 16) as u16, [first, !last].map(|key| range.start + usize::from(key as u16)));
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
