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
use super::marks::{List, Marks};
use super::strands::Strands;
use crate::arch::Cpu;
use crate::window::contexts::least_run;
use crate::window::rule::Priorities;

/// Up to this tau, the positions of a list fit in 30 bits.
pub(super) const MAX_TAU: usize = 1 << 24;

/// From this radius on, a periodic context has room for all that its twin's rank reads.
const TWIN_RADIUS: usize = 12;

/// With more ties than this for one winner, a roller is quicker.
const MAX_TIES: u32 = 8;

/// Positions that the walker has passed without deciding them.
pub(super) enum Detour {
    /// Their windows have no mark in the list.
    Gap(Range<usize>),
    /// Their windows have no mark at all.
    Blank(Range<usize>),
    /// They have runs or many ties, or the list cannot hold their marks.
    Hard(Range<usize>),
}

/// The samples that have been found and not read.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) positions: [usize; Self::ROOM],
    pub(super) len: usize,
}

impl Found {
    pub(super) const ROOM: usize = if crate::arch::ROOMY_STACK { 128 } else { 16 };

    #[inline(always)]
    pub(super) fn push_if(&mut self, position: usize, holds: bool) {
        if let Some(slot) = self.positions.get_mut(self.len % Self::ROOM) {
            *slot = position;
        }
        self.len += usize::from(holds);
    }

    /// Takes as many of `samples` as fit; false if they have ended.
    #[inline]
    pub(super) fn fill_from(&mut self, samples: impl Iterator<Item = usize>) -> bool {
        self.len = self.positions.iter_mut().zip(samples).map(|(slot, at)| *slot = at).count();
        self.len == Self::ROOM
    }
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
    /// Whether the threshold follows the text.
    adapts: bool,
    /// The gaps in this list so far.
    gaps: usize,
    /// The last positions that were hard.
    hard: Range<usize>,
}

impl Walker {
    #[inline(always)]
    pub(super) fn new(tau: usize, cpu: Cpu, threshold: u32, adapts: bool) -> Self {
        let (undecided, marks, hard) = (0..0, Marks::new(), 0..0);
        Self { tau, cpu, undecided, marks, listed: 0, index: 0, threshold, adapts, gaps: 0, hard }
    }

    /// Goes on with `positions`, which lie after all earlier ones.
    #[inline]
    pub(super) fn start(&mut self, positions: Range<usize>) {
        debug_assert!(self.undecided.is_empty() && self.listed <= positions.start);
        self.undecided = positions;
    }

    #[inline]
    pub(super) fn is_done(&self) -> bool {
        self.undecided.is_empty()
    }

    /// Decides some positions, and adds their samples to `found`. Those of a detour come after them.
    #[inline(never)]
    pub(super) fn advance<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Leveled<'_, S, BITS, WORD>,
        found: &mut Found,
    ) -> Option<Detour> {
        if self.undecided.start >= self.listed && !self.list(priorities) {
            return Some(self.hard());
        }
        let (marks, radius) = (&self.marks, priorities.radius());
        let (reach, max_period) = ((self.tau - radius) as i32, (2 * radius / 3) as i32);
        // The position that is decided by a window with this last place.
        let origin = marks.origin.wrapping_sub(2 * self.tau - radius);
        let position = |window: i32| origin.wrapping_add(window as usize);
        let mut window = self.undecided.start.wrapping_sub(origin) as i32;

        let mut index = self.index;
        while marks.position(index) < window - 2 * reach {
            index += 1;
        }
        let mut next = index;
        while marks.position(next) <= window {
            index = if marks.key(next) < marks.key(index) { next } else { index };
            next += 1;
        }

        let mut is_hard = false;
        while marks.position(index) <= window && index < marks.len && found.len + 3 <= Found::ROOM {
            let (winner, key) = (marks.position(index), marks.key(index));
            let mut next = marks.successor(index, 2 * reach + 1);
            // If the winner's own context is periodic, it is no anchor, and it has a twin close by.
            let twin = if radius < TWIN_RADIUS { index + 1 } else { next };
            let is_plain = (marks.key(next) != key)
                & (S::BOTH || marks.position(twin) - winner > max_period)
                & priorities.admits(marks.origin + winner as usize);
            if !is_plain {
                core::hint::cold_path();
                let Some(settled) = self.settle(priorities, index) else {
                    is_hard = true;
                    break;
                };
                let end;
                (next, end) = settled;
                for place in [winner, winner + reach, winner + 2 * reach] {
                    found.push_if(position(place), (window..end).contains(&place));
                }
                (index, window) = (next, window.max(end));
                continue;
            }
            let is_better = marks.key(next) < key;
            let end = core::hint::select_unpredictable(
                is_better,
                marks.position(next),
                winner + 2 * reach + 1,
            );
            found.push_if(position(winner), winner == window);
            found.push_if(
                position(winner + reach),
                (window <= winner + reach) & (winner + reach < end),
            );
            found.push_if(position(winner + 2 * reach), winner + 2 * reach < end);
            (index, window) = (next, window.max(end));
        }
        (self.index, self.undecided.start) = (index, position(window));
        if is_hard {
            return Some(self.hard());
        }
        let gap = position(window)..position(marks.position(index));
        if marks.position(index) <= window {
            return None;
        }
        (self.gaps, self.undecided.start) = (self.gaps + 1, gap.end);
        let is_blank = self.threshold == priorities.pattern.least();
        Some(if is_blank { Detour::Blank(gap) } else { Detour::Gap(gap) })
    }

    /// For a winner that is not plain: its successor, and the first window that it does not win.
    #[inline(never)]
    fn settle<S: Strands, const BITS: u32, const WORD: u32>(
        &self,
        priorities: &mut Leveled<'_, S, BITS, WORD>,
        index: usize,
    ) -> Option<(usize, i32)> {
        let (marks, text, radius) = (&self.marks, priorities.text, priorities.radius());
        let in_text = |index: usize| marks.origin + marks.position(index) as usize;
        let (winner, key) = (in_text(index), marks.key(index));
        if !priorities.admits(winner) || priorities.skip_to_anchor(winner) != winner {
            return None;
        }
        let end = marks.position(index) + 2 * (self.tau - radius) as i32 + 1;
        let (mut least, mut next, mut ties) = (index + 1, index + 1, 0);
        while marks.position(next) <= end {
            let mut is_better = marks.key(next) < key;
            if marks.key(next) == key {
                let (other, run) = (in_text(next), least_run(self.tau));
                let (start, shift) = (winner - radius, other - winner);
                let wanted = if shift <= self.tau / 3 { run - shift } else { 2 * radius };
                let equal = text.common_prefix(start, start + shift, wanted);
                ties += 1;
                if equal < 2 * radius {
                    let (own, others) = (priorities.tie_break(winner), priorities.tie_break(other));
                    is_better = others < own;
                    if S::BOTH && (others == own || !priorities.admits(other)) {
                        return None;
                    }
                } else if S::BOTH
                    || shift <= self.tau / 3
                        && text.common_suffix(start, start + shift, wanted - equal)
                            == wanted - equal
                {
                    return None;
                }
                if ties > MAX_TIES {
                    return None;
                }
            }
            if is_better {
                return Some((next, marks.position(next)));
            }
            least = if marks.key(next) < marks.key(least) { next } else { least };
            next += 1;
        }
        Some((least, end))
    }

    /// Hands the next positions over. If the last were hard too, it takes twice as many.
    fn hard(&mut self) -> Detour {
        let start = self.undecided.start;
        let is_again = start < self.hard.end + self.tau;
        let len = if is_again { 2 * self.hard.len() } else { 0 };
        let len = len.clamp(self.tau, (64 * self.tau).max(1 << 14));
        self.hard = start..self.undecided.end.min(start + len);
        self.undecided.start = self.hard.end;
        Detour::Hard(self.hard.clone())
    }

    /// Lists the marks for the next positions; false if there are too many.
    #[inline(never)]
    fn list<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &Leveled<'_, S, BITS, WORD>,
    ) -> bool {
        let (pattern, radius, tau) = (&priorities.pattern, priorities.radius(), self.tau);
        if self.adapts && self.listed > 0 {
            // Past the top level, the rank thins the list. A twin must stay in it.
            let highest = pattern.top + if radius < TWIN_RADIUS { 0 } else { 12 };
            let (len, span) = (self.marks.len, self.marks.position(self.marks.len) as usize);
            if len < 2 * (span / tau) || 32 * self.gaps > len {
                self.threshold = pattern.least().max(self.threshold - 1);
            } else if 2 * len > 9 * (span / tau) && 128 * self.gaps < len {
                self.threshold = highest.min(self.threshold + 1);
            }
        }
        let level = self.threshold.min(pattern.top);
        let limit = full_rank(level, u16::MAX >> (self.threshold - level));
        let (start, lead) = (self.undecided.start, 2 * tau - radius);
        // What is left to a detour should still be in the cache.
        let end = self.undecided.end.min(start + (32 * tau).max(1 << 18));
        let (anchors, window) = (start + radius..end + lead, 2 * (tau - radius) + 1);
        let marks = &mut self.marks;
        self.cpu.run(List { marks, priorities, anchors, limit, window });
        let listed = (marks.origin + marks.position(marks.len) as usize).saturating_sub(lead);
        let is_enough = listed >= end.min(start + tau);
        (self.index, self.gaps, self.listed) =
            (0, 0, if is_enough { listed } else { start.max(1) });
        is_enough
    }
}
