//! The bound on which marks a walker lists. It affects the speed, and never a position: too many marks
//! are wasted work, and too few leave *gaps*, windows with no listed mark.

use super::anchors::full_rank;
use super::marks::Marks;
use super::pattern::{least_score, top_score};
use crate::sample::window::rule::FullRank;

/// From this radius on, a mark in a periodic context has the same rank as the mark a period later.
pub(super) const TWIN_RADIUS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    /// About one position in `2^bits` is listed. Up to `top`, this is the least score that is listed.
    /// Each further bit halves the range of ranks that is listed.
    bits: u32,
    top: u32,
    /// Whether each list adjusts the threshold for the next.
    pub(super) adapts: bool,
}

impl Threshold {
    /// The starting threshold. On random text it lists three to six marks in tau positions.
    #[inline]
    pub(super) fn first(tau: usize) -> Self {
        Self { adapts: true, ..Self::fixed(tau, (tau / 3).max(1).ilog2()) }
    }

    /// A threshold that is lowered only when a window has no listed mark.
    #[inline]
    pub(super) fn fixed(tau: usize, bits: u32) -> Self {
        let top = top_score(tau);
        Self { bits: bits.max(least_score(top)).min(top + 12), top, adapts: false }
    }

    /// The greatest rank that is listed.
    #[inline]
    pub(super) fn limit(self) -> FullRank {
        let score = self.bits.min(self.top);
        full_rank(score, u16::MAX >> (self.bits - score))
    }

    /// The lower threshold to try in a gap, or `None` if all marks are listed already.
    #[inline]
    pub(super) fn lower(self) -> Option<Self> {
        let least = least_score(self.top);
        // Most gaps are chance, and close at the first step.
        let step = if self.adapts { 1 } else { 2 };
        (self.bits > least).then(|| Self { bits: least.max(self.bits - step), ..self })
    }

    /// The threshold for the next list, given the last list's `marks` and its number of `gaps`.
    pub(super) fn after(self, marks: &Marks, gaps: usize, tau: usize, radius: usize) -> Self {
        let (len, span) = (marks.len, u64::from(marks.position(marks.len)));
        // The number of marks in `2 tau` positions.
        let halves = 2 * len as u64 * tau as u64 / span.max(1);
        // A bound on the rank saves less than one on the score, since every mark is still ranked. Below
        // `TWIN_RADIUS` it could also drop the mark that shows a run.
        let crowd = if self.bits < self.top { 9 } else { 24 };
        let highest = self.top + if radius < TWIN_RADIUS { 0 } else { 12 };
        let bits = if !self.adapts {
            self.bits
        } else if halves < 3 || 16 * gaps > len {
            least_score(self.top).max(self.bits - 1)
        } else if halves >= crowd && 128 * gaps < len {
            highest.min(self.bits + (halves / 16).max(2).ilog2())
        } else {
            self.bits
        };
        Self { bits, ..self }
    }

    #[inline]
    pub(super) fn is_above(self, other: Self) -> bool {
        self.bits > other.bits
    }
}
