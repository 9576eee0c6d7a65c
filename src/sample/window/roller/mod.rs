//! Sampling by following the least anchor as the window moves on.
//!
//! Most steps change nothing, so the roller jumps from one event to the next:
//!
//! ```text
//! loop:
//!     if the least anchor has left the window: search the whole window for the new least
//!     find the next window that has the least at a place: at the centre, or else as the first
//!     if a better anchor enters before that window:
//!         it is the least, at the last place: sample there
//!     else:
//!         sample at that window
//! ```
//!
//! Both searches go through an [`AnchorSearch`], of which there are three. Runs are found ahead of the
//! window. The roller gives a run's two edges, and jumps over the positions between them.

#[cfg(vectors)]
mod block_minima;
#[cfg(not(small))]
mod rank_buffer;
mod scalar;
mod search;

use core::ops::Range;

#[cfg(vectors)]
pub(crate) use block_minima::{BlockMinima, STRETCH};
#[cfg(not(small))]
pub(crate) use rank_buffer::RankBuffer;
pub(crate) use scalar::Scalar;
pub(crate) use search::{Anchor, AnchorSearch, Compare, Tie};

use super::contexts::{Edges, contexts, least_run};
use super::rule::Priorities;
use crate::base::arch::Cpu;
use crate::base::text::Text;
use crate::sample::runs::{Run, Runs};

/// Runs are looked for only this many positions ahead, so that the text is still in the cache when
/// the window gets there.
const LOOK_AHEAD: usize = 1 << 14;

/// What a roller hands to the one for the next chunk of a stream, so that this need not search its
/// first window: the offset of the least anchor, or else the period of the run that it is in.
///
/// The low bit tells which, and 0 is nothing. It has 32 bits because the size of a scanner is part of the C interface.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Carry(u32);

impl Carry {
    /// `number` is at least 1. One that does not fit is forgotten.
    fn new(number: usize, is_period: bool) -> Self {
        Self(u32::try_from(2 * number + usize::from(is_period)).unwrap_or(0))
    }

    /// The period alone.
    #[cfg(small)]
    #[inline(always)]
    pub(crate) fn of_run(self) -> Self {
        Self(if self.0 % 2 == 1 { self.0 } else { 0 })
    }

    fn get(self, is_period: bool) -> Option<usize> {
        (self.0 > 1 && self.0 % 2 == u32::from(is_period)).then_some(self.0 as usize / 2)
    }
}

/// The samples in a range of positions, in increasing order.
#[derive(Clone)]
pub(crate) struct Roller<'a, P, S, const BITS: u32, const WORD: u32> {
    priorities: P,
    search: S,
    tau: usize,
    undecided: Range<usize>,
    /// The leftmost least anchor of the first undecided window, not counting its last place, which
    /// has yet to be read. If it lies before that window, the window must be searched.
    least: Anchor,
    /// Only if the rule keeps ties: no undecided centre before this one ties with `least`.
    unequal: usize,
    runs: Runs<'a, BITS, WORD>,
    /// The next run that has edges, once it is found.
    run: Option<Run>,
    /// No undecided position before this one is periodic or an edge.
    clear: usize,
}

impl<'a, P: Priorities, S: AnchorSearch<P>, const BITS: u32, const WORD: u32>
    Roller<'a, P, S, BITS, WORD>
{
    /// `positions` is a non-empty range of positions with a context. `carry` is empty, or
    /// comes from a roller that ended at their start.
    #[inline(always)]
    pub(crate) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        (priorities, search): (P, S),
        positions: Range<usize>,
        carry: Carry,
    ) -> Self {
        debug_assert!(positions.end - 1 + 2 * tau <= text.len() && 3 * priorities.radius() <= tau);
        let mut runs =
            Runs::within(text, contexts(&positions, tau), least_run(tau), tau / 3).on(cpu);
        let least = carry.get(false).map_or(Anchor::none(0), |offset| {
            let position = positions.start + offset;
            Anchor::new(position, priorities.full_rank(position), Tie::UNKNOWN)
        });
        let run = carry.get(true).map(|period| runs.resume(period));
        let (undecided, unequal, clear) = (positions, 0, 0);
        Self { priorities, search, tau, undecided, least, unequal, runs, run, clear }
    }

    /// The priorities, tau, and the positions that are left.
    #[cfg(small)]
    pub(crate) fn task(&self) -> (&P, usize, Range<usize>) {
        (&self.priorities, self.tau, self.undecided.clone())
    }

    /// The search, and the positions that are left.
    #[cfg(not(small))]
    pub(crate) fn rest(&self) -> (&S, Range<usize>) {
        (&self.search, self.undecided.clone())
    }

    /// What the next roller can start from. All positions must have been read.
    pub(crate) fn carry(&self) -> Carry {
        let (next, least) = (self.undecided.start, self.least);
        match self.run {
            Some(run) => Carry::new(run.period, true),
            None if least.tie() == Tie::WORST
                || least.position < next + self.priorities.radius() =>
            {
                Carry(0)
            }
            None => Carry::new(least.position - next, false),
        }
    }

    /// Gives the next sample, or else moves on to `clear`.
    #[cfg_attr(not(small), inline(always))]
    fn roll(&mut self) -> Option<usize> {
        let (radius, next) = (self.priorities.radius(), self.undecided.start);
        let (reach, first) = (self.tau - radius, next + radius);
        // Below, a window is identified by its last place, which lies `lead` after its position.
        let (last, lead) = (first + 2 * reach, radius + 2 * reach);
        if self.least.position < first {
            self.least = self.search.least(&mut self.priorities, first..last, &mut self.least);
        }
        if P::KEEPS_TIES {
            return self.roll_with_ties(first + reach, reach);
        }
        // The window that has the least at its centre, unless that is past, and else as its first.
        let middle = self.least.position + reach;
        let place = if last <= middle { middle } else { middle + reach };
        let end = (place + 1).min(self.clear + lead);
        let better = self.search.first_better(&mut self.priorities, last..end, &mut self.least);
        let end = better.map_or(end, |better| better.position + 1);
        (self.least, self.undecided.start) = (better.unwrap_or(self.least), end - lead);
        (better.is_some() || end > place).then(|| end - 1 - lead)
    }

    /// The rest of [`roll`](Self::roll) for a rule that keeps ties. Here a window is identified by its
    /// `centre`.
    ///
    /// An anchor that ties with the least is sampled too, when it enters and when it is at the centre.
    /// At the first place it needs no care, since it is the leftmost least by then.
    #[inline(always)]
    fn roll_with_ties(&mut self, centre: usize, reach: usize) -> Option<usize> {
        // What beats `bound` is at least as good as the least.
        let tie = self.priorities.tie(&mut self.least).next();
        let (at, mut bound) = (self.least.position, Anchor::new(0, self.least.rank(), tie));
        let limit = self.clear + self.tau;
        let place = if at >= centre {
            at
        } else {
            let middles = centre.max(self.unequal)..limit.min(at + reach);
            let equal = (middles.start < middles.end).then(|| {
                self.search.first_better(&mut self.priorities, middles.clone(), &mut bound)
            });
            let equal = equal.flatten().map(|equal| equal.position);
            self.unequal = equal.unwrap_or(middles.end);
            equal.unwrap_or(at + reach)
        };
        let entering = centre + reach..limit.min(place + 1) + reach;
        let Some(mut found) = self.search.first_better(&mut self.priorities, entering, &mut bound)
        else {
            self.undecided.start = limit.min(place + 1) - self.tau;
            return (place < limit).then(|| place - self.tau);
        };
        if self.priorities.beats(&mut found, &mut self.least) {
            self.least = found;
        }
        self.undecided.start = found.position + 1 - reach - self.tau;
        Some(self.undecided.start - 1)
    }

    /// At `clear`: moves it on if no run is near, and else gives the run's next edge.
    #[inline(never)]
    fn pass_runs(&mut self) -> Option<usize> {
        let Range { start: next, end } = self.undecided;
        let ahead = end.min(next.saturating_add(LOOK_AHEAD.max(4 * self.tau)));
        self.run = self.run.or_else(|| self.runs.next_by::<false>(ahead));
        let Some(run) = self.run else {
            self.clear = ahead;
            return None;
        };
        let edges = Edges::of(run.start..run.end, self.tau);
        if next + 1 < run.start {
            self.clear = edges.before;
            return None;
        }
        let edge = if next < run.start { next } else { edges.after };
        (self.least, self.undecided.start) = (Anchor::none(0), end.min(edge + 1));
        if next >= run.start && edge < end {
            self.run = None;
        }
        (edge < end).then_some(edge)
    }
}

impl<P: Priorities, S: AnchorSearch<P>, const BITS: u32, const WORD: u32> Iterator
    for Roller<'_, P, S, BITS, WORD>
{
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.priorities.radius() == 0 {
            // All priorities tie, and no context is periodic.
            return self.undecided.next();
        }
        while !self.undecided.is_empty() {
            let found =
                if self.undecided.start < self.clear { self.roll() } else { self.pass_runs() };
            if found.is_some() {
                return found;
            }
        }
        None
    }
}
