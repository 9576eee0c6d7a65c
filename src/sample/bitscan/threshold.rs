//! How many marks a walker lists. That changes the time, and never a position: too many marks are
//! wasted work, and too few leave gaps.

use super::anchors::full_rank;
use super::marks::Marks;
use super::pattern::{least_level, top_level};
use crate::sample::window::rule::FullRank;

/// From this radius on, a periodic context has room for all that its twin's rank reads.
pub(super) const TWIN_RADIUS: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    /// One position in about `2^bits` is listed. Up to the top level this is the least level, and the
    /// further bits are taken from the rank.
    bits: u32,
    top: u32,
    /// Whether it follows the text.
    pub(super) adapts: bool,
}

impl Threshold {
    /// Random text has three to six marks in tau positions at this one.
    #[inline]
    pub(super) fn first(tau: usize) -> Self {
        Self { adapts: true, ..Self::fixed(tau, (tau / 3).max(1).ilog2()) }
    }

    /// One that moves only down, and only at a gap.
    #[inline]
    pub(super) fn fixed(tau: usize, bits: u32) -> Self {
        let top = top_level(tau);
        Self { bits: bits.max(least_level(top)).min(top + 12), top, adapts: false }
    }

    /// The greatest rank that is listed.
    #[inline]
    pub(super) fn limit(self) -> FullRank {
        let level = self.bits.min(self.top);
        full_rank(level, u16::MAX >> (self.bits - level))
    }

    /// The one to try in a gap, unless this one lists all marks.
    #[inline]
    pub(super) fn lower(self) -> Option<Self> {
        let least = least_level(self.top);
        // Most gaps are chance, and close at the first step.
        let step = if self.adapts { 1 } else { 2 };
        (self.bits > least).then(|| Self { bits: least.max(self.bits - step), ..self })
    }

    /// The one that would have suited `marks`, in which the walker has met so many `gaps`.
    pub(super) fn after(self, marks: &Marks, gaps: usize, tau: usize, radius: usize) -> Self {
        let (len, span) = (marks.len, u64::from(marks.position(marks.len)));
        // Twice the marks in tau positions.
        let halves = 2 * len as u64 * tau as u64 / span.max(1);
        // Thinning by the rank saves less, since every mark is still ranked. It is also wrong where a
        // twin's rank may differ.
        let crowd = if self.bits < self.top { 9 } else { 24 };
        let highest = self.top + if radius < TWIN_RADIUS { 0 } else { 12 };
        let bits = if !self.adapts {
            self.bits
        } else if halves < 3 || 16 * gaps > len {
            least_level(self.top).max(self.bits - 1)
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
