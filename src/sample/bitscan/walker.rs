//! Sampling along a list of marks, one winner at a time.
//!
//! A window has `2 reach + 1` anchors, and is identified by the position of the last. It gives a sample if
//! its least anchor, the *winner*, is its first, middle or last. So a mark at `a` can give a sample only
//! in the windows `a`, `a + reach` and `a + 2 reach`, and the walker visits winners, not windows:
//!
//! ```text
//! loop:
//!     find the successor: the first better mark that enters, or else the least once the winner has left
//!     sample in those of the three windows that come before the successor takes over
//! ```
//!
//! The list holds every mark up to some rank. So if a window has any listed mark, its winner is listed.
//!
//! A winner that ties with another mark goes to [`ties`]. Positions that the list cannot decide are
//! returned to the sampler as a [`Detour`].

use core::ops::Range;

use super::anchors::Scored;
use super::found::Found;
use super::limits::LONG_LISTS;
use super::listing::{self, Scratch};
use super::marks::Marks;
use super::strands::Strands;
use super::threshold::{TWIN_RADIUS, Threshold};
use super::ties;
use crate::base::arch::Cpu;
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::base::text::period::extend_within;
use crate::sample::scan::anchors;
use crate::sample::window::rule::Priorities;

/// Up to this tau, the positions of a list fit in 30 bits.
pub(super) const MAX_TAU: usize = 1 << 24;

/// The most samples that one winner gives.
const MOST: usize = 3 + 2 * ties::MAX_TIES;

/// At a small radius, marks with equal contexts can differ in rank. Any mark within this distance of the
/// winner may then mean a run. It is 0 where equal ranks show all runs.
#[inline(always)]
fn twin_distance<S: Strands>(radius: usize) -> u32 {
    if !S::BOTH && radius < TWIN_RADIUS { anchors::max_period(radius) as u32 } else { 0 }
}

/// Positions that the walker has passed without deciding them.
pub(super) enum Detour {
    /// Their windows have no listed mark. The threshold is the one to list them with next.
    Gap(Range<usize>, Threshold),
    /// Their windows have no mark at all.
    Blank(Range<usize>),
    /// They need a roller, because of runs, many ties, or more marks than a list holds.
    Hard(Range<usize>),
}

#[derive(Clone)]
pub(super) struct Walker {
    tau: usize,
    cpu: Cpu,
    undecided: Range<usize>,
    marks: Marks,
    /// The end of the positions that the list can decide.
    listed: usize,
    /// The index of the first listed mark that can still win a window.
    index: usize,
    threshold: Threshold,
    /// How often this list has had no mark in a window. It is `None` before the first list.
    gaps: Option<usize>,
    /// The positions of the last [`Detour::Hard`].
    hard: Range<usize>,
}

impl Walker {
    #[inline(always)]
    pub(super) fn new(tau: usize, cpu: Cpu, undecided: Range<usize>, threshold: Threshold) -> Self {
        Self {
            tau,
            cpu,
            undecided,
            marks: Marks::new(),
            listed: 0,
            index: 0,
            threshold,
            gaps: None,
            hard: 0..0,
        }
    }

    /// Drops the list, and goes on with `positions`.
    #[inline]
    pub(super) fn restart(&mut self, positions: Range<usize>, threshold: Threshold) {
        (self.listed, self.gaps) = (positions.start, None);
        (self.undecided, self.threshold) = (positions, threshold);
    }

    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.undecided.is_empty()
    }

    /// Decides some positions, and puts their samples in `found`. A detour's positions come after those.
    #[inline(always)]
    pub(super) fn advance<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
        scratch: Option<&mut Scratch>,
        found: &mut Found,
    ) -> Option<Detour> {
        if self.undecided.start >= self.listed && !self.list(priorities, scratch) {
            return Some(self.hard(priorities.text));
        }
        self.follow(priorities, found)
    }

    /// The part of `advance` that runs once the list is filled. It is not inlined, so that its stack frame
    /// and that of `list` never add up, which Linux's stack has no room for.
    #[inline(never)]
    fn follow<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
        found: &mut Found,
    ) -> Option<Detour> {
        let (marks, radius) = (&self.marks, priorities.radius());
        let (reach, max_period) = ((self.tau - radius) as u32, anchors::max_period(radius) as u32);
        // The window that ends at `w` in the list's coordinates decides the position `origin + w`.
        let origin = marks.origin.wrapping_sub(2 * self.tau - radius);
        let mut window = self.undecided.start.wrapping_sub(origin) as u32;
        let mut index = marks.least(self.index, window - 2 * reach..window + 1);

        let near = twin_distance::<S>(radius);
        let (mut is_hard, mut len) = (false, 0);
        while marks.position(index) <= window && marks.key(index) != 0 && len <= Found::ROOM - MOST
        {
            let (winner, centre) = (marks.position(index), marks.position(index) + reach);
            // `left` is the first window without the winner, and `end` the first that it does not win.
            let left = centre + reach + 1;
            let (mut next, mut end) = marks.successor(index, left, near);
            // A mark with a periodic context is no anchor. Its context recurs within `max_period`.
            if marks.key(next) == marks.key(index)
                || !S::BOTH && marks.position(next) - winner <= max_period
                || !priorities.admits(marks.origin + winner as usize)
            {
                core::hint::cold_path();
                let Some(won) = ties::settle(marks, index, priorities, self.tau) else {
                    is_hard = true;
                    break;
                };
                (next, end) = (won.successor, window.max(won.end));
                if S::BOTH {
                    len += won.samples(window, found.offsets.get_mut(len..).or_bug());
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
        (found.origin, found.unread) = (origin, 0..len);
        (self.index, self.undecided.start) = (index, position(window));
        if is_hard {
            return Some(self.hard(priorities.text));
        } else if marks.position(index) <= window {
            return None;
        }
        self.gap(position(marks.position(index)), priorities.text)
    }

    /// Chooses the detour for the next positions up to `end`, whose windows have no listed mark.
    #[inline(never)]
    fn gap<const BITS: u32, const WORD: u32>(
        &mut self,
        end: usize,
        text: Text<'_, BITS, WORD>,
    ) -> Option<Detour> {
        let (gap, len) = (self.undecided.start..end, end - self.undecided.start);
        let detour = match self.threshold.lower() {
            None => Detour::Blank(gap),
            Some(mut lower) if LONG_LISTS && lower.adapts => {
                lower.adapts = false;
                Detour::Gap(gap, lower)
            }
            Some(_) if !LONG_LISTS && len < 2 * self.tau => Detour::Hard(gap),
            // No finer walker can take the gap, so this one lists again with the lower threshold.
            Some(lower) => {
                self.restart(self.undecided.clone(), lower);
                return None;
            }
        };
        (self.gaps, self.undecided.start) = (self.gaps.map(|gaps| gaps + 1), end);
        if len >= 4 * self.tau {
            self.pass_run(text);
        }
        Some(detour)
    }

    /// Whether `position` lies soon after the last [`Detour::Hard`]. Starting a roller costs a window.
    #[inline(always)]
    fn is_near_hard(&self, position: usize) -> bool {
        position.saturating_sub(self.hard.end) / 4 < self.tau
    }

    /// Takes the `hard` positions of a finer walker. If they end their gap, and the last gap had some too, they go on
    /// beyond it, so that one roller serves many gaps.
    #[inline(never)]
    pub(super) fn prolong<const BITS: u32, const WORD: u32>(
        &mut self,
        hard: Range<usize>,
        text: Text<'_, BITS, WORD>,
    ) -> Range<usize> {
        if hard.end != self.undecided.start {
            return hard;
        } else if self.hard.is_empty() || !self.is_near_hard(hard.start) {
            self.hard = hard.clone();
            return hard;
        }
        self.hard.end = hard.end;
        self.hard(text);
        hard.start..self.hard.end
    }

    /// Goes back to the positions from `start` on, which a roller has left.
    pub(super) fn resume(&mut self, start: usize) {
        self.restart(start..self.undecided.end, self.threshold);
        self.hard = 0..0;
    }

    /// Gives the next positions to a roller. Right after another such detour, it gives twice as many.
    #[inline(never)]
    fn hard<const BITS: u32, const WORD: u32>(&mut self, text: Text<'_, BITS, WORD>) -> Detour {
        let start = self.undecided.start;
        let is_again = self.is_near_hard(start);
        let len = if is_again { (self.hard.end - self.hard.start).saturating_mul(2) } else { 0 };
        let len = len.max(self.tau).min(self.tau.saturating_mul(64).max(1 << 14));
        self.hard = start..self.undecided.end.min(start.saturating_add(len));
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
        priorities: &Scored<'_, S, BITS, WORD>,
        scratch: Option<&mut Scratch>,
    ) -> bool {
        let (radius, tau) = (priorities.radius(), self.tau);
        let is_first = self.gaps.is_none();
        if tau > MAX_TAU {
            return false;
        } else if let Some(gaps) = self.gaps.take() {
            self.threshold = self.threshold.after(&self.marks, gaps, tau, radius);
        }
        let (start, lead) = (self.undecided.start, 2 * tau - radius);
        // The stretch is short enough that a detour finds its text still in the cache.
        let end = self.undecided.end.min(start + (8 * tau).max(1 << 18));
        let scratch = match scratch {
            Some(kept) if LONG_LISTS => kept,
            _ => &mut Scratch::new(),
        };
        loop {
            let (marks, anchors) = (&mut self.marks, start + radius..end + lead);
            listing::list(
                marks,
                priorities,
                scratch,
                self.cpu,
                anchors,
                self.threshold.limit(),
                tau,
            );
            let listed = (marks.origin + marks.position(marks.len) as usize).saturating_sub(lead);
            if listed >= end.min(start + tau) {
                #[cfg(vectors)]
                if let Some(vectors) = self.cpu.vectors() {
                    marks.find_successors(
                        vectors,
                        2 * (tau - radius) as u32 + 1,
                        twin_distance::<S>(radius),
                    );
                }
                (self.listed, self.index, self.gaps) = (listed, 0, Some(0));
                return true;
            }
            // A walker that was started for a gap would meet that gap again under a higher threshold.
            let higher = self.threshold.after(marks, 0, tau, radius);
            let lower = core::mem::replace(&mut self.threshold, higher);
            if is_first || !higher.is_above(lower) {
                return false;
            }
        }
    }
}
