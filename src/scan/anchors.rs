//! The scan rule's anchors: every position whose context is not periodic.

use core::cell::Cell;
use core::ops::Range;

use super::residue::Residue;
use crate::arch::Cpu;
use crate::pipeline::search::Search;
use crate::pipeline::sieve::{Anchors, Request};
use crate::runs::extend_within;
use crate::text::Text;
use crate::text::rank::REACH;

#[derive(Clone)]
pub(super) struct TextAnchors<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    cpu: Cpu,
    radius: usize,
    /// A context is periodic if its period is at most this, a third of its length.
    max_period: usize,
    /// Runs are followed up to here.
    end: usize,
    /// The positions that the last probe settled.
    probed: Range<usize>,
    /// The positions whose context lies in the last run found.
    periodic: Range<usize>,
    residue: Residue,
}

impl<'a, const BITS: u32, const WORD: u32> TextAnchors<'a, BITS, WORD> {
    pub(super) fn new(text: Text<'a, BITS, WORD>, cpu: Cpu, radius: usize, end: usize) -> Self {
        let max_period = 2 * radius / 3;
        Self {
            text,
            cpu,
            radius,
            max_period,
            end,
            probed: 0..0,
            periodic: 0..0,
            residue: Residue::new(2 * radius),
        }
    }

    /// Whether the context of `position` is periodic.
    #[inline]
    fn is_periodic(&mut self, position: usize) -> bool {
        if !self.periodic.contains(&position) && !self.probed.contains(&position) {
            // The end of this context lies in the contexts of the next positions too.
            let (radius, max_period) = (self.radius, self.max_period);
            let probe = position + radius - 2 * max_period..position + radius;
            self.probed = position..probe.start + radius + 1;
            let run = extend_within(self.text, probe, max_period, position - radius..self.end);
            self.periodic = run.map_or(0..0, |run| run.start + radius..run.end + 1 - radius);
        }
        self.periodic.contains(&position)
    }
}

impl<const BITS: u32, const WORD: u32> Anchors for TextAnchors<'_, BITS, WORD> {
    #[inline]
    fn list(&mut self, mut request: Request, positions: &mut [usize], ranks: &mut [u16]) -> usize {
        let (text, radius, max_period) = (self.text, self.radius, self.max_period);
        let stop = request.range.end.min(request.range.start + request.patience);
        while request.range.start < stop {
            let search =
                Search { text, radius, level: None, request: request.clone(), positions, ranks };
            let (listed, looked) = self.cpu.run(search);
            let (positions, ranks) = (as_cells(positions, listed), as_cells(ranks, listed));
            let (mut rest, mut kept) = (positions.iter().zip(ranks), positions.iter().zip(ranks));
            while let Some((position, rank)) = rest.next().map(|(a, b)| (a.get(), b.get())) {
                // In a periodic context the rank comes again within a period, if there is room.
                let last = position + max_period;
                let mut near = rest.clone().take_while(|(other, _)| other.get() <= last);
                let may_be_periodic = radius < max_period + REACH
                    || last >= looked
                    || near.any(|(_, other)| other.get() == rank);
                if !(may_be_periodic && self.is_periodic(position))
                    && let Some(slot) = kept.next()
                {
                    slot.0.set(position);
                    slot.1.set(rank);
                }
            }
            if kept.len() < listed {
                return listed - kept.len();
            }
            request.range.start = if listed > 0 { looked.max(self.periodic.end) } else { looked };
        }
        0
    }

    /// A tie-break costs its distance from the last one, or the radius if that is less.
    fn are_crowded(&self, positions: &[usize]) -> bool {
        let [first, .., last] = positions else { return false };
        (last - first) / 4 < positions.len().saturating_mul(self.radius / 8)
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        let residue = self.residue.at(self.text, position - self.radius);
        (residue ^ residue >> 15).wrapping_mul(0x2c1b_3c6d)
    }
}

fn as_cells<T>(items: &mut [T], len: usize) -> &[Cell<T>] {
    Cell::from_mut(items.get_mut(..len).unwrap_or_default()).as_slice_of_cells()
}
