//! Passing over the anchors that are the least in no window.
//!
//! Only ranks up to a threshold are looked at. An anchor that is passed over has a higher rank
//! than the candidates before and after it, and these are at most a window apart, so every window
//! that holds it holds one of them. Where a window has no candidate the threshold rises. The
//! thresholds affect speed only.

use core::ops::Range;

/// The candidates that a window is expected to hold.
const PER_WINDOW: usize = 6;

/// A position that competes in windows. Its priority is its rank, and then its tie-break.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) position: usize,
    pub(super) rank: u16,
    /// Worked out only when ranks tie, unless the source has it at hand.
    pub(super) tie_break: Option<u32>,
}

pub(super) trait Anchors {
    /// The first anchor in `range` with a rank of at most `threshold`.
    fn first(&mut self, range: Range<usize>, threshold: u16) -> Option<Anchor>;

    /// A hash of the context of the anchor at `position`.
    fn tie_break(&mut self, position: usize) -> u32;
}

#[derive(Clone)]
pub(super) struct Sieve<A> {
    pub(super) anchors: A,
    /// The positions that are still to be sifted.
    pub(super) rest: Range<usize>,
    window: usize,
    usual: u16,
    /// The rank of the last candidate.
    last: u16,
    /// A raised threshold stays for the stretch that needed it, which keeps the time linear.
    raised: u16,
    raised_until: usize,
}

impl<A: Anchors> Sieve<A> {
    /// Sifts `range` for windows of `window` positions, which hold about `crowd` anchors.
    #[inline]
    pub(super) fn new(anchors: A, range: Range<usize>, window: usize, crowd: usize) -> Self {
        let usual = ((PER_WINDOW as u32) << 16).checked_div(crowd.try_into().unwrap_or(u32::MAX));
        let usual = usual.and_then(|usual| usual.try_into().ok()).unwrap_or(u16::MAX);
        Self { anchors, rest: range, window, usual, last: 0, raised: 0, raised_until: 0 }
    }

    /// Goes on from `position`, for the windows that start there or later.
    pub(super) fn restart(&mut self, position: usize) {
        (self.rest.start, self.last) = (position, 0);
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<Anchor> {
        let start = self.rest.start;
        let mut end = self.rest.end.min(start + self.window);
        let raised = if start < self.raised_until { self.raised } else { 0 };
        let mut threshold = self.usual.max(self.last).max(raised);
        loop {
            if threshold == u16::MAX {
                end = self.rest.end;
            }
            if let Some(anchor) = self.anchors.first(start..end, threshold) {
                (self.rest.start, self.last) = (anchor.position + 1, anchor.rank);
                return Some(anchor);
            }
            if threshold == u16::MAX || end < start + self.window {
                self.rest.start = self.rest.end;
                return None;
            }
            threshold = threshold.saturating_mul(6).saturating_add(5);
            (self.raised, self.raised_until) = (threshold, end);
        }
    }
}
