//! The search that needs no vectors and only a few words of memory. It computes each rank as it
//! reads it.
//!
//! Searching a whole window usually finds an anchor that then stays the least for half a window. But
//! where priorities rise from left to right, the least leaves at every step, and each step would read
//! the whole window again. So the window is split:
//!
//! ```text
//! | near: about sqrt(window) positions | far: the rest |
//! ```
//!
//! While the window starts in the near part, only that and the new positions are read again, and the
//! least of the far part is remembered.

use core::ops::Range;

use super::search::{Anchor, AnchorSearch, Compare, Tie};
use crate::sample::window::rule::Priorities;

#[derive(Clone)]
pub(crate) struct Scalar {
    /// The positions of the far part that have been read, and their least anchor.
    far: Range<usize>,
    far_least: Anchor,
}

impl Scalar {
    pub(crate) fn new() -> Self {
        Self { far: 0..0, far_least: Anchor::none(0) }
    }
}

impl<P: Priorities> AnchorSearch<P> for Scalar {
    #[cfg_attr(not(small), inline(always))]
    fn first_better(
        &mut self,
        priorities: &mut P,
        mut range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        while range.start < range.end {
            let (position, rank) = priorities.first_rank(range.clone(), least.rank())?;
            let mut found = Anchor::new(position, rank, Tie::UNKNOWN);
            range.start = position + 1;
            if priorities.beats(&mut found, least) {
                range.start = priorities.skip_to_anchor(position);
                if range.start == position {
                    return Some(found);
                }
            }
        }
        None
    }

    #[inline]
    fn least(&mut self, priorities: &mut P, mut range: Range<usize>, floor: &mut Anchor) -> Anchor {
        let mut least = Anchor::none(range.start);
        if range.start >= self.far.start {
            // The window has left the near part. Split it anew, and search all of it.
            let far = range.start + (1 << (range.len().checked_ilog2().unwrap_or(0) / 2));
            *self = Self { far: far..far, ..Self::new() };
            // If the last least needed no tie-break, ranks are likely to differ here too. Then one
            // pass without branches finds the least, and only its equals are left to sweep.
            if matches!(floor.tie(), Tie::UNKNOWN | Tie::WORST)
                && let Some((rank, [position, last])) = priorities.least_rank(range.clone())
                && priorities.skip_to_anchor(position) == position
            {
                (least, range) =
                    (Anchor::new(position, rank, Tie::UNKNOWN), position + 1..last + 1);
                if position == last {
                    return least;
                }
            }
            self.sweep(priorities, &mut range, &mut least, floor);
            return least;
        }
        let mut near = range.start..self.far.start;
        self.sweep(priorities, &mut near, &mut least, floor);
        if !near.is_empty() {
            // The sweep has stopped at an anchor that nothing beats.
            return least;
        }
        let (mut unread, mut far) = (self.far.end..range.end, self.far_least);
        self.sweep(priorities, &mut unread, &mut far, floor);
        (self.far.end, self.far_least) = (unread.start, far);
        let wins = far.tie() != Tie::WORST
            && far.rank() <= least.rank()
            && priorities.beats(&mut far, &mut least);
        if wins { far } else { least }
    }
}
