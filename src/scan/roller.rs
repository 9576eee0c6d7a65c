//! A rule by following the least anchor of a moving window.
//!
//! An anchor that enters the window as its least is chosen there. If it lasts, it is chosen again
//! in the middle and as it leaves; only then is the window searched anew.

use core::ops::Range;

use super::priority::{Anchor, Anchors, Tie};
use crate::arch::Cpu;
use crate::pipeline::sampler::contexts;
use crate::runs::{Run, Runs};
use crate::text::Text;

/// Runs are looked for this many positions ahead, so that the text is still in the cache.
const LOOK_AHEAD: usize = 1 << 14;

/// A way to find anchors. The ranges only move on, and are no longer than a window.
pub(crate) trait Search<A: Anchors> {
    /// The first anchor in `range` that beats `least`.
    fn first_better(
        &mut self,
        anchors: &mut A,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor>;

    /// The leftmost least anchor in `range`, or [none](Anchor::none). No anchor beats `floor`,
    /// unless that is none.
    fn least(&mut self, anchors: &mut A, range: Range<usize>, floor: &mut Anchor) -> Anchor;

    /// Lowers `least` to the leftmost least anchor in `range`, and takes what it has read off the
    /// range. It stops at one as good as `floor`, so equal contexts cost only their distance.
    #[cfg_attr(not(small), inline(always))]
    fn sweep(
        &mut self,
        anchors: &mut A,
        range: &mut Range<usize>,
        least: &mut Anchor,
        floor: &mut Anchor,
    ) {
        while floor.tie() == Tie::WORST
            || least.tie() == Tie::WORST
            || !anchors.reaches(least, floor)
        {
            let Some(better) = self.first_better(anchors, range.clone(), least) else {
                range.start = range.end;
                return;
            };
            (*least, range.start) = (better, better.position + 1);
        }
    }
}

/// What a roller knows at its end, and a later one can start from: where the least anchor of the
/// next window is, or the period of the run that it is in.
///
/// It has 32 bits because the size of a scanner is part of the C interface.
#[derive(Clone, Copy, Default)]
pub(crate) struct Memory(u32);

impl Memory {
    /// `number` is at least 1. One that does not fit is forgotten.
    fn new(number: usize, is_period: bool) -> Self {
        Self(u32::try_from(2 * number + usize::from(is_period)).unwrap_or(0))
    }

    fn get(self, is_period: bool) -> Option<usize> {
        (self.0 > 1 && self.0 % 2 == u32::from(is_period)).then_some(self.0 as usize / 2)
    }
}

/// The members of a range of positions, in increasing order.
#[derive(Clone)]
pub(crate) struct Roller<'a, A, S, const BITS: u32, const WORD: u32> {
    anchors: A,
    search: S,
    tau: usize,
    undecided: Range<usize>,
    /// The leftmost least anchor of the first undecided window without its last place, or one that
    /// has just left it. None if that is not known.
    least: Anchor,
    /// Where ties are kept: no undecided centre before this is as good as the least.
    unequal: usize,
    runs: Runs<'a, BITS, WORD>,
    /// The next run that makes contexts periodic, once it is found.
    run: Option<Run>,
    /// The positions before this are clear of runs.
    clear: usize,
}

impl<'a, A: Anchors, S: Search<A>, const BITS: u32, const WORD: u32> Roller<'a, A, S, BITS, WORD> {
    /// `positions` is a non-empty range of positions with a context. `memory` is empty, or that of
    /// a roller which ended at their start.
    #[inline(always)]
    pub(super) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        (anchors, search): (A, S),
        positions: Range<usize>,
        memory: Memory,
    ) -> Self {
        let mut runs = Runs::within(text, contexts(&positions, tau), 2 * tau - 1, tau / 3).on(cpu);
        let least = memory.get(false).map_or(Anchor::none(0), |offset| {
            let position = positions.start + offset;
            Anchor::new(position, anchors.rank(position), Tie::UNKNOWN)
        });
        let run = memory.get(true).map(|period| runs.resume(period));
        let (undecided, unequal, clear) = (positions, 0, 0);
        Self { anchors, search, tau, undecided, least, unequal, runs, run, clear }
    }

    /// What it knows once all positions have been read.
    pub(super) fn memory(&self) -> Memory {
        let (next, least) = (self.undecided.start, self.least);
        match self.run {
            Some(run) => Memory::new(run.period, true),
            None if least.tie() == Tie::WORST || least.position < next + self.anchors.radius() => {
                Memory(0)
            }
            None => Memory::new(least.position - next, false),
        }
    }

    /// Goes on to the next position that the least anchor chooses, or to `clear`.
    #[cfg_attr(not(small), inline(always))]
    fn roll(&mut self) -> Option<usize> {
        let (radius, next) = (self.anchors.radius(), self.undecided.start);
        let (reach, first) = (self.tau - radius, next + radius);
        // Windows go by their last place here.
        let (last, lead) = (first + 2 * reach, radius + 2 * reach);
        if self.least.position < first {
            self.least = self.search.least(&mut self.anchors, first..last, &mut self.least);
        }
        if A::KEEPS_TIES {
            return self.roll_with_ties(first + reach, reach);
        }
        let middle = self.least.position + reach;
        let place = if last <= middle { middle } else { middle + reach };
        let end = (place + 1).min(self.clear + lead);
        let better = self.search.first_better(&mut self.anchors, last..end, &mut self.least);
        let end = better.map_or(end, |better| better.position + 1);
        (self.least, self.undecided.start) = (better.unwrap_or(self.least), end - lead);
        (better.is_some() || end > place).then(|| end - 1 - lead)
    }

    /// The rest of a step from the window at `centre`, where the least's equals count too. They are
    /// chosen as they enter, and in the middle; each leaves as the leftmost least.
    #[inline(always)]
    fn roll_with_ties(&mut self, centre: usize, reach: usize) -> Option<usize> {
        let tie = self.anchors.tie(&mut self.least).next();
        let (at, mut bound) = (self.least.position, Anchor::new(0, self.least.rank(), tie));
        let limit = self.clear + self.tau;
        let place = if at >= centre {
            at
        } else {
            let middles = centre.max(self.unequal)..limit.min(at + reach);
            let equal = (middles.start < middles.end)
                .then(|| self.search.first_better(&mut self.anchors, middles.clone(), &mut bound));
            let equal = equal.flatten().map(|equal| equal.position);
            self.unequal = equal.unwrap_or(middles.end);
            equal.unwrap_or(at + reach)
        };
        let entering = centre + reach..limit.min(place + 1) + reach;
        let Some(mut found) = self.search.first_better(&mut self.anchors, entering, &mut bound)
        else {
            self.undecided.start = limit.min(place + 1) - self.tau;
            return (place < limit).then(|| place - self.tau);
        };
        if self.anchors.beats(&mut found, &mut self.least) {
            self.least = found;
        }
        self.undecided.start = found.position + 1 - reach - self.tau;
        Some(self.undecided.start - 1)
    }

    /// Moves `clear` on, or gives a position that a run marks.
    #[inline(never)]
    fn pass_runs(&mut self) -> Option<usize> {
        let Range { start: next, end } = self.undecided;
        let ahead = end.min(next.saturating_add(LOOK_AHEAD.max(4 * self.tau)));
        self.run = self.run.or_else(|| self.runs.next_by::<false>(ahead));
        let Some(run) = self.run else {
            self.clear = ahead;
            return None;
        };
        if next + 1 < run.start {
            self.clear = run.start - 1;
            return None;
        }
        // The context that starts a symbol before the run is sampled, and the one that ends a
        // symbol after it. Those between are periodic.
        let mark = if next < run.start { next } else { run.end + 1 - 2 * self.tau };
        (self.least, self.undecided.start) = (Anchor::none(0), end.min(mark + 1));
        if next >= run.start && mark < end {
            self.run = None;
        }
        (mark < end).then_some(mark)
    }
}

impl<A: Anchors, S: Search<A>, const BITS: u32, const WORD: u32> Iterator
    for Roller<'_, A, S, BITS, WORD>
{
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.anchors.radius() == 0 {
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
