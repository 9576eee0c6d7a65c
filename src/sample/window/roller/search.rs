//! What the roller asks of a search, and how anchors are compared without computing a tie-break that
//! is not needed.

use core::ops::Range;

use crate::sample::window::rule::{FullRank, Priorities};

/// A tie-break, or one of two stand-ins for it. They are ordered as priorities are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tie(u64);

impl Tie {
    /// It has not been computed yet.
    pub(crate) const UNKNOWN: Self = Self(0);
    /// It loses to every anchor of the same rank.
    pub(crate) const WORST: Self = Self(1 << 33);

    #[inline(always)]
    pub(crate) fn of(tie_break: u32) -> Self {
        Self(u64::from(tie_break) + 1)
    }

    /// The least value that loses to this one. What beats that is at least as good as this one.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An anchor with its priority. It also serves as a bound: a priority that a search is to beat.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub(crate) position: usize,
    /// The rank and the [`Tie`] in one integer, so that an anchor is passed in registers.
    priority: i64,
}

impl Anchor {
    #[inline(always)]
    pub(crate) fn new(position: usize, rank: impl Into<FullRank>, tie: Tie) -> Self {
        Self { position, priority: i64::from(rank.into()) << 40 | tie.0 as i64 }
    }

    /// Stands for no anchor: every real one beats it.
    #[inline(always)]
    pub(crate) fn none(position: usize) -> Self {
        Self::new(position, u16::MAX, Tie::WORST)
    }

    #[inline(always)]
    pub(crate) fn rank(self) -> FullRank {
        (self.priority >> 40) as FullRank
    }

    /// The rank of an anchor that has no score.
    #[cfg(not(small))]
    #[inline(always)]
    pub(crate) fn short_rank(self) -> u16 {
        debug_assert!(self.rank() >= 0);
        self.rank() as u16
    }

    /// Whether it has a lower priority than `other`. Both tie-breaks must be known.
    #[cfg(not(small))]
    #[inline(always)]
    pub(crate) fn is_below(self, other: Self) -> bool {
        debug_assert!(self.tie() != Tie::UNKNOWN && other.tie() != Tie::UNKNOWN);
        self.priority < other.priority
    }

    /// Its tie-break, as far as that is known.
    #[inline(always)]
    pub(crate) fn tie(self) -> Tie {
        Tie((self.priority as u64) << 24 >> 24)
    }
}

/// Comparisons of anchors. Each keeps the tie-breaks that it computes in the anchors themselves.
pub(crate) trait Compare: Priorities {
    #[cfg_attr(not(small), inline(always))]
    fn tie(&mut self, anchor: &mut Anchor) -> Tie {
        if anchor.tie() == Tie::UNKNOWN {
            anchor.priority |= tie_at(self, anchor.position).0 as i64;
        }
        anchor.tie()
    }

    /// Whether `new` has a lower priority than `old`, given that its rank is no greater.
    #[cfg_attr(not(small), inline(always))]
    fn beats(&mut self, new: &mut Anchor, old: &mut Anchor) -> bool {
        debug_assert!(new.rank() <= old.rank());
        new.rank() < old.rank() || old.tie() == Tie::WORST || self.tie(old) > self.tie(new)
    }

    /// Whether the two have the same priority.
    #[cfg_attr(not(small), inline(always))]
    fn ties_with(&mut self, anchor: &mut Anchor, other: &mut Anchor) -> bool {
        anchor.rank() == other.rank() && self.tie(other) == self.tie(anchor)
    }
}

impl<P: Priorities> Compare for P {}

#[inline(never)]
fn tie_at(priorities: &mut impl Priorities, position: usize) -> Tie {
    Tie::of(priorities.tie_break(position))
}

/// A way to find anchors of low priority. A search may drop what it knows of earlier positions, so no
/// range may be longer than a window, or start more than a window before the end of an earlier range.
pub(crate) trait AnchorSearch<P: Priorities> {
    /// The first anchor in `range` that beats `least`.
    fn first_better(
        &mut self,
        priorities: &mut P,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor>;

    /// The leftmost least anchor in `range`, or [none](Anchor::none).
    ///
    /// `floor` is none, or a priority that no anchor in the range beats: that of the least anchor
    /// which has just left the window.
    fn least(&mut self, priorities: &mut P, range: Range<usize>, floor: &mut Anchor) -> Anchor;

    /// Replaces `least` by each anchor of `range` that beats it, and removes what it has read from
    /// the range.
    ///
    /// It stops at an anchor that ties with `floor`, since nothing can beat that. In a text that
    /// nearly repeats, a step so costs the distance to the next equal context, and not a whole window.
    #[cfg_attr(not(small), inline(always))]
    fn sweep(
        &mut self,
        priorities: &mut P,
        range: &mut Range<usize>,
        least: &mut Anchor,
        floor: &mut Anchor,
    ) {
        while floor.tie() == Tie::WORST
            || least.tie() == Tie::WORST
            || !priorities.ties_with(least, floor)
        {
            let Some(better) = self.first_better(priorities, range.clone(), least) else {
                range.start = range.end;
                return;
            };
            (*least, range.start) = (better, better.position + 1);
        }
    }
}
