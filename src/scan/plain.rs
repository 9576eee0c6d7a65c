//! Finding anchors with plain integers, in a few words of memory.

use core::ops::Range;

use super::priority::{Anchor, Anchors, Tie};
use super::roller::Search;

/// Reads the ranks one by one.
///
/// A search of the whole window usually lasts for half its length. Where priorities rise, the least
/// leaves at every step instead. Then the far part of the window is searched once and remembered,
/// and a step costs about the square root of the window.
#[derive(Clone)]
pub(crate) struct Plain {
    /// What has been read of the far part, and its least.
    far: Range<usize>,
    far_least: Anchor,
}

impl Plain {
    pub(super) fn new() -> Self {
        Self { far: 0..0, far_least: Anchor::none(0) }
    }
}

impl<A: Anchors> Search<A> for Plain {
    #[cfg_attr(not(small), inline(always))]
    fn first_better(
        &mut self,
        anchors: &mut A,
        mut range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        while range.start < range.end {
            let (position, rank) = anchors.first_rank(range.clone(), least.rank())?;
            let mut found = Anchor::new(position, rank, Tie::UNKNOWN);
            range.start = position + 1;
            if anchors.beats(&mut found, least) {
                range.start = anchors.skip_to_anchor(position);
                if range.start == position {
                    return Some(found);
                }
            }
        }
        None
    }

    #[inline]
    fn least(&mut self, anchors: &mut A, mut range: Range<usize>, floor: &mut Anchor) -> Anchor {
        let mut least = Anchor::none(range.start);
        if range.start >= self.far.start {
            let far = range.start + (1 << (range.len().checked_ilog2().unwrap_or(0) / 2));
            *self = Self { far: far..far, ..Self::new() };
            // After a least that tied with none, one pass without branches is likely to do.
            if matches!(floor.tie(), Tie::UNKNOWN | Tie::WORST)
                && let Some((rank, [position, last])) = anchors.least_rank(range.clone())
                && anchors.skip_to_anchor(position) == position
            {
                (least, range) =
                    (Anchor::new(position, rank, Tie::UNKNOWN), position + 1..last + 1);
                if position == last {
                    return least;
                }
            }
            self.sweep(anchors, &mut range, &mut least, floor);
            return least;
        }
        let mut near = range.start..self.far.start;
        self.sweep(anchors, &mut near, &mut least, floor);
        if !near.is_empty() {
            return least;
        }
        let (mut unread, mut far) = (self.far.end..range.end, self.far_least);
        self.sweep(anchors, &mut unread, &mut far, floor);
        (self.far.end, self.far_least) = (unread.start, far);
        let wins = far.tie() != Tie::WORST
            && far.rank() <= least.rank()
            && anchors.beats(&mut far, &mut least);
        if wins { far } else { least }
    }
}
