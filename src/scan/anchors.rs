//! The scan rule's anchors, every position whose context is not periodic, and their priorities.

use core::ops::Range;

use super::residue::Residue;
use crate::runs::extend_within;
use crate::text::Text;
use crate::text::rank::REACH;

/// A priority's second key. It is worked out only when two ranks are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tie(u64);

impl Tie {
    pub(super) const UNKNOWN: Self = Self(0);
    /// Loses to every anchor of its rank.
    pub(super) const WORST: Self = Self(1 << 33);

    #[inline(always)]
    pub(super) fn of(tie_break: u32) -> Self {
        Self(u64::from(tie_break) + 1)
    }

    /// The least that loses to this one.
    #[cfg(vectors)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An anchor, or a bound on priorities that stands in for one.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) position: usize,
    /// The rank and the tie in one integer, so that an anchor moves in registers.
    priority: u64,
}

impl Anchor {
    #[inline(always)]
    pub(super) fn new(position: usize, rank: u16, tie: Tie) -> Self {
        Self { position, priority: u64::from(rank) << 48 | tie.0 }
    }

    /// What every anchor beats.
    #[inline(always)]
    pub(super) fn none(position: usize) -> Self {
        Self::new(position, u16::MAX, Tie::WORST)
    }

    #[inline(always)]
    pub(super) fn rank(self) -> u16 {
        (self.priority >> 48) as u16
    }

    #[inline(always)]
    pub(super) fn tie(self) -> Tie {
        Tie(self.priority << 16 >> 16)
    }
}

#[derive(Clone)]
pub(super) struct Anchors<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) radius: usize,
    /// A context is periodic if its period is at most this, a third of its length.
    pub(super) max_period: usize,
    /// The positions that the last probe settled.
    probed: Range<usize>,
    /// The positions whose context lies in the last run found.
    periodic: Range<usize>,
    pub(super) residue: Residue,
}

/// The tie-break of a context with this residue.
#[inline(always)]
pub(super) fn tie_break(residue: u32) -> u32 {
    (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d)
}

impl<'a, const BITS: u32, const WORD: u32> Anchors<'a, BITS, WORD> {
    #[inline]
    pub(super) fn new(text: Text<'a, BITS, WORD>, radius: usize) -> Self {
        Self {
            text,
            radius,
            max_period: 2 * radius / 3,
            probed: 0..0,
            periodic: 0..0,
            residue: Residue::new(2 * radius),
        }
    }

    /// `position` if it is an anchor, and else a later one before which there is none.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn skip_periodic(&mut self, position: usize) -> usize {
        let (radius, max_period) = (self.radius, self.max_period);
        // Nearly every short context is settled here: its periods all divide the greatest.
        if radius <= REACH {
            let (start, len) = (position - radius, 2 * radius - max_period);
            if max_period == 0 || !self.text.matches(start, start + max_period, len) {
                return position;
            }
        }
        if !self.periodic.contains(&position) && !self.probed.contains(&position) {
            self.probe(position);
        }
        if self.periodic.contains(&position) { self.periodic.end } else { position }
    }

    #[inline(never)]
    fn probe(&mut self, position: usize) {
        let (text, radius, max_period) = (self.text, self.radius, self.max_period);
        let (start, end) = (position - radius, position + radius);
        // The end of this context lies in the contexts of the next positions too.
        let probe = end - 2 * max_period..end;
        self.probed = position..probe.start + radius + 1;
        let bounds = start..text.len().min(end.saturating_add(radius.saturating_mul(32)));
        let run = extend_within(text, probe, max_period, bounds);
        self.periodic = run.map_or(0..0, |run| run.start + radius..run.end + 1 - radius);
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn tie_break(&mut self, position: usize) -> u32 {
        tie_break(self.residue.at(self.text, position - self.radius))
    }

    /// The second key of `anchor`, which keeps it.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn tie(&mut self, anchor: &mut Anchor) -> Tie {
        if anchor.tie() == Tie::UNKNOWN {
            anchor.priority |= self.tie_at(anchor.position).0;
        }
        anchor.tie()
    }

    #[inline(never)]
    fn tie_at(&mut self, position: usize) -> Tie {
        Tie::of(self.tie_break(position))
    }

    /// Whether the priority of `new`, whose rank is no greater, is less than that of `old`.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn beats(&mut self, new: &mut Anchor, old: &mut Anchor) -> bool {
        new.rank() < old.rank() || old.tie() == Tie::WORST || self.tie(old) > self.tie(new)
    }

    /// Whether `anchor` is as good as `floor`, which is no worse.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn reaches(&mut self, anchor: &mut Anchor, floor: &mut Anchor) -> bool {
        anchor.rank() == floor.rank() && self.tie(floor) == self.tie(anchor)
    }
}
