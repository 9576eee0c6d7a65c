//! Sampling along a list of marks, one winner at a time.
//!
//! A *winner* is the least mark of some windows. A window is identified by its last place, so a winner
//! at `a` is sampled in the windows `a`, `a + reach` and `a + 2 reach`, as far as it wins them:
//!
//! ```text
//! loop:
//!     find the successor: the first better mark that enters, or else the least once the winner has left
//!     sample in those of the three windows that come before the successor takes over
//! ```
//!
//! The list holds every mark up to some rank, so the least in the list is the least of its window.
//!
//! Runs need no search. In a periodic context, a mark has a *twin* a period later: a mark with the same
//! context. So the walker looks for a run only where two keys are equal. What it cannot settle at once,
//! it hands over as a [`Detour`].

use core::ops::Range;

use super::anchors::{Leveled, full_rank};
use super::found::Found;
use super::listing::{self, Scratch};
use super::marks::Marks;
use super::strands::Strands;
use super::ties;
use crate::arch::Cpu;
use crate::bits::OrBug;
use crate::window::rule::Priorities;

/// Up to this tau, the positions of a list fit in 30 bits.
pub(super) const MAX_TAU: usize = 1 << 24;

/// From this radius on, a periodic context has room for all that its twin's rank reads.
const TWIN_RADIUS: usize = 12;

/// The most samples that one winner gives.
const MOST: usize = 3 + 2 * ties::MAX_TIES;

/// Positions that the walker has passed without deciding them.
pub(super) enum Detour {
    /// Their windows have no mark in the list. It comes with the threshold to try next.
    Gap(Range<usize>, u32),
    /// Their windows have no mark at all.
    Blank(Range<usize>),
    /// They have runs or many ties, or the list cannot hold their marks.
    Hard(Range<usize>),
}

#[derive(Clone)]
pub(super) struct Walker {
    tau: usize,
    cpu: Cpu,
    undecided: Range<usize>,
    marks: Marks,
    /// The list decides the positions before this one.
    listed: usize,
    /// No mark before this one in the list can win an undecided window.
    index: usize,
    /// One anchor in about `2^threshold` is listed. It changes no position.
    threshold: u32,
    /// The coarse walker's threshold follows the text, and it hands its gaps to the fine walker. That one
    /// lowers its threshold at a gap, and lists again.
    is_coarse: bool,
    /// The gaps in this list so far.
    gaps: usize,
    /// The last positions that were hard.
    hard: Range<usize>,
}

impl Walker {
    #[inline(always)]
    pub(super) fn new(tau: usize, cpu: Cpu, is_coarse: bool) -> Self {
        let (undecided, marks, hard) = (0..0, Marks::new(), 0..0);
        Self {
            tau,
            cpu,
            undecided,
            marks,
            listed: 0,
            index: 0,
            threshold: 0,
            is_coarse,
            gaps: 0,
            hard,
        }
    }

    /// Goes on with `positions`, which lie after all earlier ones.
    #[inline]
    pub(super) fn start(&mut self, positions: Range<usize>, threshold: u32) {
        debug_assert!(self.undecided.is_empty() && self.listed <= positions.start);
        (self.undecided, self.threshold) = (positions, threshold);
    }

    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.undecided.is_empty()
    }

    /// Decides some positions, and puts their samples in `found`. Those of a detour come after them.
    #[inline(never)]
    pub(super) fn advance<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Leveled<'_, S, BITS, WORD>,
        scratch: &mut Scratch,
        found: &mut Found,
    ) -> Option<Detour> {
        if self.undecided.start >= self.listed && !self.list(priorities, scratch) {
            return Some(self.hard());
        }
        let (marks, radius) = (&self.marks, priorities.radius());
        let (reach, max_period) = ((self.tau - radius) as u32, (2 * radius / 3) as u32);
        // A window's last place in the list, plus this, is the position that it decides.
        let origin = marks.origin.wrapping_sub(2 * self.tau - radius);
        let mut window = self.undecided.start.wrapping_sub(origin) as u32;
        let mut index = marks.least(self.index, window - 2 * reach..window + 1);

        // Where a twin's rank may differ, any mark close by may be one.
        let only_next = if radius < TWIN_RADIUS { 0 } else { usize::MAX };
        let (mut is_hard, mut len) = (false, 0);
        while marks.position(index) <= window && marks.key(index) != 0 && len <= Found::ROOM - MOST
        {
            let (winner, centre) = (marks.position(index), marks.position(index) + reach);
            // The first window that the winner has left, and the first that it does not win.
            let left = centre + reach + 1;
            let (mut next, mut end) = marks.successor(index, left);
            // If the winner's own context is periodic, it is no anchor, and it has a twin close by.
            let twin = (index + 1).max(next & only_next);
            if marks.key(next) == marks.key(index)
                || !S::BOTH && marks.position(twin) - winner <= max_period
                || !priorities.admits(marks.origin + winner as usize)
            {
                core::hint::cold_path();
                let Some(reign) = ties::settle(marks, index, priorities, self.tau) else {
                    is_hard = true;
                    break;
                };
                (next, end) = (reign.successor, window.max(reign.end));
                if S::BOTH {
                    len += reign.samples(window, found.offsets.get_mut(len..).or_bug());
                    (index, window) = (next, end);
                    continue;
                }
            }
            for (place, is_won) in [
                (winner, winner == window),
                (centre, centre.wrapping_sub(window) < end - window),
                (left - 1, end == left),
            ] {
                if let Some(slot) = found.offsets.get_mut(len) {
                    *slot = place;
                }
                len += usize::from(is_won);
            }
            (index, window) = (next, end);
        }
        let position = |window: u32| origin.wrapping_add(window as usize);
        (found.origin, found.len) = (origin, len);
        (self.index, self.undecided.start) = (index, position(window));
        if is_hard {
            return Some(self.hard());
        } else if marks.position(index) <= window {
            return None;
        }
        let gap = position(window)..position(marks.position(index));
        (self.gaps, self.undecided.start) = (self.gaps + 1, gap.end);
        let least = priorities.pattern.least();
        let lower = least.max(self.threshold - 2);
        if self.threshold == least {
            Some(Detour::Blank(gap))
        } else if self.is_coarse {
            Some(Detour::Gap(gap, lower))
        } else {
            (self.threshold, self.undecided.start, self.listed) = (lower, gap.start, gap.start);
            None
        }
    }

    /// Hands the next positions over. If the last were hard too, it takes twice as many.
    fn hard(&mut self) -> Detour {
        let start = self.undecided.start;
        let is_again = start < self.hard.end + self.tau;
        let len = if is_again { 2 * self.hard.len() } else { 0 };
        let len = len.max(self.tau).min((64 * self.tau).max(1 << 14));
        self.hard = start..self.undecided.end.min(start + len);
        self.undecided.start = self.hard.end;
        Detour::Hard(self.hard.clone())
    }

    /// Lists the marks for the next positions; false if there are too many.
    #[inline(never)]
    fn list<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &Leveled<'_, S, BITS, WORD>,
        scratch: &mut Scratch,
    ) -> bool {
        let (pattern, radius, tau) = (&priorities.pattern, priorities.radius(), self.tau);
        if self.is_coarse && self.listed > 0 {
            // Past the top level, the rank thins the list. A twin must stay in it.
            let highest = pattern.top + if radius < TWIN_RADIUS { 0 } else { 12 };
            let (len, span) = (self.marks.len, self.marks.position(self.marks.len) as usize);
            let taus = span / tau.max(1);
            // That saves less, since every mark is still ranked.
            let crowd = if self.threshold < pattern.top { 9 } else { 24 };
            if len < 2 * taus || 32 * self.gaps > len {
                self.threshold = pattern.least().max(self.threshold - 1);
            } else if 2 * len > crowd * taus && 128 * self.gaps < len {
                self.threshold = highest.min(self.threshold + 1);
            }
        }
        let level = self.threshold.min(pattern.top);
        let limit = full_rank(level, u16::MAX >> (self.threshold - level));
        let (start, lead) = (self.undecided.start, 2 * tau - radius);
        // What is left to a detour should still be in the cache.
        let end = self.undecided.end.min(start + (32 * tau).max(1 << 18));
        let marks = &mut self.marks;
        listing::list(
            marks,
            priorities,
            scratch,
            self.cpu,
            start + radius..end + lead,
            (limit, tau / 3),
        );
        #[cfg(vectors)]
        if let Some(vectors) = self.cpu.vectors() {
            marks.find_successors(vectors, 2 * (tau - radius) as u32 + 1);
        }
        let listed = (marks.origin + marks.position(marks.len) as usize).saturating_sub(lead);
        let is_enough = listed >= end.min(start + tau);
        (self.index, self.gaps, self.listed) =
            (0, 0, if is_enough { listed } else { start.max(1) });
        is_enough
    }
}
