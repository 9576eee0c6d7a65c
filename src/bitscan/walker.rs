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
use super::pattern::Pattern;
use super::strands::Strands;
use super::ties;
use crate::arch::Cpu;
use crate::bits::OrBug;
use crate::text::Text;
use crate::text::period::extend_within;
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
            return Some(self.hard(priorities.text));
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
            return Some(self.hard(priorities.text));
        } else if marks.position(index) <= window {
            return None;
        }
        let gap = position(window)..position(marks.position(index));
        (self.gaps, self.undecided.start) = (self.gaps + 1, gap.end);
        let least = priorities.pattern.least();
        let lower = least.max(self.threshold - 2);
        if self.threshold > least && !self.is_coarse {
            (self.threshold, self.undecided.start, self.listed) = (lower, gap.start, gap.start);
            return None;
        } else if gap.end - gap.start >= 4 * self.tau {
            self.pass_run(priorities.text);
        }
        Some(if self.threshold == least { Detour::Blank(gap) } else { Detour::Gap(gap, lower) })
    }

    /// Hands the next positions over. If the last were hard too, it takes twice as many.
    #[inline(never)]
    fn hard<const BITS: u32, const WORD: u32>(&mut self, text: Text<'_, BITS, WORD>) -> Detour {
        let start = self.undecided.start;
        let is_again = start < self.hard.end + self.tau;
        let len = if is_again { 2 * (self.hard.end - self.hard.start) } else { 0 };
        let len = len.max(self.tau).min((64 * self.tau).max(1 << 14));
        self.hard = start..self.undecided.end.min(start + len);
        self.undecided.start = self.hard.end;
        self.pass_run(text);
        Detour::Hard(self.hard.clone())
    }

    /// Passes over the next positions if their contexts are periodic, since those are not sampled.
    #[inline(never)]
    fn pass_run<const BITS: u32, const WORD: u32>(&mut self, text: Text<'_, BITS, WORD>) {
        let (Range { start, end }, len) = (self.undecided.clone(), 2 * self.tau);
        if start < end
            && let Some(run) =
                extend_within(text, start..start + len, self.tau / 3, start..end - 1 + len)
        {
            self.undecided.start = run.end + 1 - len;
        }
    }

    /// Lists the marks for the next positions; false if there are too many.
    #[inline(never)]
    fn list<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &Leveled<'_, S, BITS, WORD>,
        scratch: &mut Scratch,
    ) -> bool {
        let (pattern, radius, tau) = (&priorities.pattern, priorities.radius(), self.tau);
        let (start, lead) = (self.undecided.start, 2 * tau - radius);
        // What is left to a detour should still be in the cache.
        let end = self.undecided.end.min(start + (8 * tau).max(1 << 18));
        if self.is_coarse && self.listed > 0 {
            self.threshold = self.next_threshold(pattern, radius);
        }
        loop {
            let level = self.threshold.min(pattern.top);
            let limit = full_rank(level, u16::MAX >> (self.threshold - level));
            let (marks, anchors) = (&mut self.marks, start + radius..end + lead);
            listing::list(marks, priorities, scratch, self.cpu, anchors, (limit, tau / 3));
            let listed = (marks.origin + marks.position(marks.len) as usize).saturating_sub(lead);
            (self.index, self.gaps) = (0, 0);
            if listed >= end.min(start + tau) {
                #[cfg(vectors)]
                if let Some(vectors) = self.cpu.vectors() {
                    marks.find_successors(vectors, 2 * (tau - radius) as u32 + 1);
                }
                self.listed = listed;
                return true;
            }
            // The fine walker has come down from the higher ones.
            let higher = self.next_threshold(pattern, radius);
            if !self.is_coarse || higher <= self.threshold {
                return false;
            }
            self.threshold = higher;
        }
    }

    /// The threshold that suits the text of the last list: one for two to five marks in tau positions.
    fn next_threshold<S: Strands>(&self, pattern: &Pattern<S>, radius: usize) -> u32 {
        let (len, span) = (self.marks.len, u64::from(self.marks.position(self.marks.len)));
        // Twice the marks in tau positions.
        let halves = 2 * len as u64 * self.tau as u64 / span.max(1);
        // Past the top level, the rank thins the list. That saves less, since every mark is still
        // ranked. It is also wrong where a twin's rank may differ.
        let crowd = if self.threshold < pattern.top { 9 } else { 24 };
        let highest = pattern.top + if radius < TWIN_RADIUS { 0 } else { 12 };
        if halves < 4 || 32 * self.gaps > len {
            pattern.least().max(self.threshold - 1)
        } else if halves >= crowd && 128 * self.gaps < len {
            highest.min(self.threshold + (halves / 16).max(2).ilog2())
        } else {
            self.threshold
        }
    }
}
