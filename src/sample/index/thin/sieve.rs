//! Passing over the anchors that are the least in no window.
//!
//! Only anchors with a rank up to a threshold become *candidates*. The threshold is set for about
//! four candidates a window:
//!
//! ```text
//! threshold = the usual one, or the last candidate's rank if that is higher
//! while no anchor within a window of the last candidate is under it: raise it
//! ```
//!
//! So an anchor that is passed over has a higher rank than the candidates before and after it, and
//! those are at most a window apart. Every window that holds it holds one of them, and it wins none.
//! The thresholds therefore change only the speed.

use core::ops::Range;

use crate::base::text::rank::LOW;
use crate::sample::window::rule::Priorities;

/// The candidates that a window is expected to hold.
const PER_WINDOW: u32 = 4;

/// A request for the anchors of `range` with a rank of at most `threshold`.
#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) range: Range<usize>,
    pub(crate) threshold: u16,
    /// The search may stop once this many positions in a row had none.
    pub(crate) patience: usize,
}

/// Anchors that can be listed by their ranks, without reading every position.
pub(crate) trait CandidateSource: Priorities {
    /// Lists the first of the requested anchors, and their ranks. It lists at least one, unless
    /// the range or the patience runs out first.
    fn list(&mut self, request: Request, positions: &mut [usize], ranks: &mut [u16]) -> usize;

    /// Reads a little of the contexts at `positions`, so that they come into the cache together.
    #[cfg(vectors)]
    fn prefetch(&self, positions: impl Iterator<Item = usize>);

    /// The back end, if it has vectors.
    #[cfg(vectors)]
    fn vectors(&self) -> Option<crate::base::arch::Vectors>;
}

#[derive(Clone)]
pub(crate) struct Sieve<A> {
    pub(crate) anchors: A,
    /// The positions that are still to be sifted.
    pub(crate) rest: Range<usize>,
    window: usize,
    /// The threshold that gives [`PER_WINDOW`] candidates.
    usual: u16,
    /// The rank of the last candidate.
    last: u16,
    /// A raised threshold stays for the stretch that needed it, which keeps the time linear.
    raised: u16,
    raised_until: usize,
}

impl<A: CandidateSource> Sieve<A> {
    /// Sifts `range` for windows of `window` positions, which hold about `crowd` anchors.
    #[inline]
    pub(crate) fn new(anchors: A, range: Range<usize>, window: usize, crowd: usize) -> Self {
        let usual = (PER_WINDOW << 16).checked_div(crowd.try_into().unwrap_or(u32::MAX));
        let usual = usual.and_then(|usual| usual.try_into().ok()).unwrap_or(u16::MAX);
        Self { anchors, rest: range, window, usual, last: 0, raised: 0, raised_until: 0 }
    }

    /// Goes on from `position`, for the windows that start there or later.
    pub(crate) fn restart(&mut self, position: usize) {
        (self.rest.start, self.last) = (position, 0);
    }

    /// Lists the next candidates and counts them; none only at the end.
    #[inline]
    pub(crate) fn next(&mut self, positions: &mut [usize], ranks: &mut [u16]) -> usize {
        let (start, window) = (self.rest.start, self.window);
        let raised = if start < self.raised_until { self.raised } else { 0 };
        let mut threshold = self.usual.max(self.last).max(raised);
        loop {
            let (mut end, mut patience) = (self.rest.end, window);
            if threshold == u16::MAX {
                patience = end;
            } else if threshold > self.usual {
                end = end.min(start + window);
            }
            let request = Request { range: start..end, threshold, patience };
            let listed = self.anchors.list(request, positions, ranks);

            let mut count = 0;
            for (&position, &rank) in positions.iter().zip(&*ranks).take(listed) {
                if position - self.rest.start >= patience {
                    break;
                }
                (self.rest.start, self.last, count) = (position + 1, rank, count + 1);
            }
            if count > 0 {
                return count;
            } else if threshold == u16::MAX || self.rest.len() < window {
                self.rest.start = self.rest.end;
                return 0;
            }
            // Up to `LOW`, an index finds candidates quickly.
            threshold =
                if threshold < LOW { LOW } else { threshold.saturating_mul(3).saturating_add(2) };
            (self.raised, self.raised_until) = (threshold, start + window);
        }
    }
}
