//! The scan rule's anchors, every position whose context is not periodic, and their priorities.

use core::ops::Range;

use super::residue::Residue;
#[cfg(vectors)]
use super::vectors;
#[cfg(vectors)]
use crate::base::arch::{Vectors, wide::Wide};
use crate::base::text::Text;
use crate::base::text::period::extend_within;
use crate::base::text::rank::REACH;
use crate::sample::window::LEAST_TAU;
use crate::sample::window::rule::{FullRank, Priorities, WindowRule};

/// The scan rule.
#[derive(Clone)]
pub(crate) enum Scan {}

impl WindowRule for Scan {
    type Priorities<'a, const BITS: u32, const WORD: u32> = Aperiodic<'a, BITS, WORD>;

    #[inline(always)]
    fn priorities<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Aperiodic<'_, BITS, WORD> {
        // The proof needs it to be at most `tau / 3`.
        let radius = if tau < LEAST_TAU { 0 } else { (tau / 16).max((tau / 8).clamp(1, 4)) };
        Aperiodic {
            text,
            radius,
            max_period: max_period(radius),
            probed: 0..0,
            periodic: 0..0,
            residue: Residue::new(2 * radius),
        }
    }
}

/// The `2 * radius` symbols around a position are periodic if their period is at most this: a third of them.
#[inline(always)]
pub(crate) const fn max_period(radius: usize) -> usize {
    2 * radius / 3
}

/// The scan rule's priorities in one text.
#[derive(Clone)]
pub(crate) struct Aperiodic<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    radius: usize,
    /// The [`max_period`] of the radius.
    max_period: usize,
    /// The positions that the last probe settled.
    probed: Range<usize>,
    /// The positions whose context lies in the last run found.
    periodic: Range<usize>,
    residue: Residue,
}

/// The tie-break of a context with this residue.
#[inline(always)]
fn tie_break(residue: u32) -> u32 {
    (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d)
}

impl<const BITS: u32, const WORD: u32> Priorities for Aperiodic<'_, BITS, WORD> {
    fn text_len(&self) -> usize {
        self.text.len()
    }

    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    #[inline(always)]
    fn rank(&self, position: usize) -> u16 {
        self.text.rank_within(position, self.radius)
    }

    #[inline(always)]
    fn first_rank(&mut self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        debug_assert!(limit >= 0);
        let (position, rank) = self.text.first_rank(range, self.radius, limit as u16)?;
        Some((position, rank.into()))
    }

    #[inline(always)]
    fn least_rank(&self, range: Range<usize>) -> Option<(FullRank, [usize; 2])> {
        let fits = range.end - range.start <= usize::MAX >> 16;
        let least = (!cfg!(small) && fits).then(|| self.text.least_rank(range, self.radius));
        least.map(|(rank, ends)| (rank.into(), ends))
    }

    #[cfg(not(small))]
    #[inline(always)]
    fn list_ranks(&self, start: usize, ranks: &mut [u16]) {
        self.text.list_ranks(start, self.radius, ranks);
    }

    #[cfg_attr(not(small), inline(always))]
    fn tie_break(&mut self, position: usize) -> u32 {
        tie_break(self.residue.at(self.text, position - self.radius))
    }

    #[cfg_attr(not(small), inline(always))]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        let (radius, max_period) = (self.radius, self.max_period);
        // A short context has a period of 1 or 2 if any, so one comparison settles nearly all.
        if radius <= REACH {
            let (start, len) = (position - radius, 2 * radius - max_period);
            if max_period == 0 || !self.text.matches(start, start + max_period, len) {
                return position;
            }
        }
        if !self.periodic.contains(&position) && !self.probed.contains(&position) {
            self.probe(position);
        }
        if self.periodic.contains(&position) { self.periodic.end } else { position }
    }

    #[cfg(vectors)]
    fn keys(
        &mut self,
        vectors: Vectors,
        span: Range<usize>,
        view: &[u8],
        keys: &mut [u16],
    ) -> bool {
        vectors::keys::<BITS>(vectors, view, span.len(), (self.radius, self.max_period), keys)
    }

    #[cfg(vectors)]
    #[inline(always)]
    fn lower_minima(
        &self,
        vectors: Vectors,
        range: Range<usize>,
        block: usize,
        minima: &mut [u16],
        spare: &mut [u8],
    ) {
        debug_assert!(self.radius >= REACH);
        let view = self.text.view(vectors, range.start, range.len() + 2 * REACH, spare);
        vectors::lower_minima(vectors, view, BITS == 2, block, minima);
    }

    #[cfg(vectors)]
    #[inline(always)]
    fn low_ranks<I: Wide>(&self, isa: I, vectors: Vectors, start: usize, limit: u16) -> u64 {
        vectors::low_ranks(isa, vectors, self.text, start, limit)
    }
}

impl<const BITS: u32, const WORD: u32> Aperiodic<'_, BITS, WORD> {
    /// Finds out whether the context of `position` lies in a run, and for which later positions the
    /// answer holds too.
    #[inline(never)]
    fn probe(&mut self, position: usize) {
        let (text, radius, max_period) = (self.text, self.radius, self.max_period);
        let (start, end) = (position - radius, position + radius);
        // Probe the end of this context, since that lies in the contexts of the next positions too.
        let probe = end - 2 * max_period..end;
        self.probed = position..probe.start + radius + 1;
        let bounds = start..text.len().min(end.saturating_add(radius.saturating_mul(32)));
        let run = extend_within(text, probe, max_period, bounds);
        self.periodic = run.map_or(0..0, |run| run.start + radius..run.end + 1 - radius);
    }
}
