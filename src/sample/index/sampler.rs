//! Merging the centres that the classic or the thin rule chooses with the edges of the runs.
//!
//! Here a position `i` is identified by its centre `i + tau`. Three sorted sequences are merged: the
//! rule's centres, the earlier edge of each run, and the later edges, which wait in a queue. The
//! centres between a run's edges are passed over, since their contexts are periodic.

use core::ops::Range;

use heapless::Deque;

use crate::base::bits::OrBug;
use crate::sample::runs::{Run, Runs};
use crate::sample::window::contexts::Edges;

/// The centres that a rule chooses, before runs are considered.
pub(crate) trait Centres {
    /// The first one from `from` on. `from` lies past all earlier answers.
    fn first_from(&mut self, from: usize) -> Option<usize>;
}

/// The positions of a set within a range, in increasing order.
#[derive(Clone)]
pub(crate) struct Sampler<'a, C, const BITS: u32, const WORD: u32> {
    tau: usize,
    /// The centres that are still to be decided.
    undecided: Range<usize>,
    centres: C,
    /// The next of `centres`, or `usize::MAX`.
    centre: usize,
    runs: Runs<'a, BITS, WORD>,
    /// The next run, and the centre of its first edge, or `usize::MAX`.
    run: Option<Run>,
    run_edge: usize,
    /// Second edges that are still ahead. Runs start over `tau / 3` apart and their edges less
    /// than `tau`, unless the run is too long to overlap another's: at most four wait here.
    edges: Deque<usize, 4>,
}

impl<'a, C: Centres, const BITS: u32, const WORD: u32> Sampler<'a, C, BITS, WORD> {
    /// `runs` are those of the positions' contexts: at least `tau` long, with a period of at
    /// most `tau / 3`.
    #[inline]
    pub(crate) fn new(
        tau: usize,
        positions: Range<usize>,
        centres: C,
        runs: Runs<'a, BITS, WORD>,
    ) -> Self {
        let undecided = positions.start + tau..positions.end + tau;
        // Centre 0 and run edge 0 are never in range, so the first step only fetches real ones.
        Self {
            tau,
            undecided,
            centres,
            centre: 0,
            runs,
            run: None,
            run_edge: 0,
            edges: Deque::new(),
        }
    }

    fn advance_centres(&mut self, from: usize) {
        self.centre = self.centres.first_from(from.max(self.undecided.start)).unwrap_or(usize::MAX);
    }

    fn advance_runs(&mut self) {
        let tau = self.tau;
        // The classic rule also has runs so short that the edge after them is the earlier one.
        let edges = |run: Run| {
            let Edges { before, after } = Edges::of(run.start..run.end, tau);
            (before.wrapping_add(tau), after.wrapping_add(tau))
        };
        if let Some((before, after)) = self.run.map(edges) {
            self.edges.push_back(before.max(after)).ok().or_bug();
            if before < after && self.centre < after {
                self.advance_centres(after);
            }
        }
        self.run = self.runs.next();
        self.run_edge = self.run.map(edges).map_or(usize::MAX, |(before, after)| before.min(after));
    }
}

impl<C: Centres, const BITS: u32, const WORD: u32> Iterator for Sampler<'_, C, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let centre = self.centre;
        // Most of the time no run is near.
        if !cfg!(small)
            && self.undecided.contains(&centre)
            && centre < self.run_edge
            && self.edges.is_empty()
        {
            self.undecided.start = centre + 1;
            self.centre = self.centres.first_from(centre + 1).unwrap_or(usize::MAX);
            return Some(centre - self.tau);
        }
        loop {
            let edge = self.edges.front().copied().unwrap_or(usize::MAX);
            let centre = self.centre.min(self.run_edge).min(edge);
            if centre >= self.undecided.end {
                return None;
            } else if centre == edge {
                self.edges.pop_front();
            } else if centre == self.run_edge {
                self.advance_runs();
            } else {
                self.advance_centres(centre + 1);
            }
            if centre >= self.undecided.start {
                self.undecided.start = centre + 1;
                return Some(centre - self.tau);
            }
        }
    }
}
