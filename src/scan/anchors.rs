//! The scan rule's anchors, every position whose context is not periodic, and their priorities.

use core::ops::Range;

use super::priority::{Anchors, Local, Searchable};
use super::residue::Residue;
use crate::runs::extend_within;
use crate::text::Text;
use crate::text::rank::REACH;

/// The scan rule.
#[derive(Clone)]
pub(crate) enum Scan {}

impl Local for Scan {
    type Anchors<'a, const BITS: u32, const WORD: u32> = Aperiodic<'a, BITS, WORD>;

    #[cfg(vectors)]
    const SPARSE_TAU: usize = 176;

    #[inline]
    fn anchors<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Aperiodic<'_, BITS, WORD> {
        // The proof needs it to be at most `tau / 3`.
        let radius = if tau < 3 { 0 } else { (tau / 16).max((tau / 8).clamp(1, 4)) };
        Aperiodic {
            text,
            radius,
            max_period: 2 * radius / 3,
            probed: 0..0,
            periodic: 0..0,
            residue: Residue::new(2 * radius),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Aperiodic<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) radius: usize,
    /// A context is periodic if its period is at most this, a third of its length.
    pub(super) max_period: usize,
    /// The positions that the last probe settled.
    probed: Range<usize>,
    /// The positions whose context lies in the last run found.
    periodic: Range<usize>,
    pub(super) residue: Residue,
}

/// The tie-break of a context with this residue.
#[inline(always)]
pub(super) fn tie_break(residue: u32) -> u32 {
    (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d)
}

impl<const BITS: u32, const WORD: u32> Searchable for Aperiodic<'_, BITS, WORD> {}

impl<const BITS: u32, const WORD: u32> Anchors for Aperiodic<'_, BITS, WORD> {
    const KEEPS_TIES: bool = false;

    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    #[inline(always)]
    fn rank(&self, position: usize) -> u16 {
        self.text.rank_within(position, self.radius)
    }

    #[inline(always)]
    fn first_rank(&self, range: Range<usize>, limit: u16) -> Option<(usize, u16)> {
        self.text.first_rank(range, self.radius, limit)
    }

    #[inline(always)]
    fn least_rank(&self, range: Range<usize>) -> Option<(u16, [usize; 2])> {
        let fits = range.end - range.start <= usize::MAX >> 16;
        (!cfg!(small) && fits).then(|| self.text.least_rank(range, self.radius))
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
        // Nearly every short context is settled here: its periods all divide the greatest.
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
}

impl<const BITS: u32, const WORD: u32> Aperiodic<'_, BITS, WORD> {
    #[inline(never)]
    fn probe(&mut self, position: usize) {
        let (text, radius, max_period) = (self.text, self.radius, self.max_period);
        let (start, end) = (position - radius, position + radius);
        // The end of this context lies in the contexts of the next positions too.
        let probe = end - 2 * max_period..end;
        self.probed = position..probe.start + radius + 1;
        let bounds = start..text.len().min(end.saturating_add(radius.saturating_mul(32)));
        let run = extend_within(text, probe, max_period, bounds);
        self.periodic = run.map_or(0..0, |run| run.start + radius..run.end + 1 - radius);
    }
}
