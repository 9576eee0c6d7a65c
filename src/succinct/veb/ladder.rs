//! The base case: a search among few keys, where the paper has fusion nodes.
//!
//! Rung 0 of the *ladder* is the keys, and each higher rung holds every eighth key of the one
//! below. One step compares a query with eight neighbours on a rung, with no branch and no load
//! that waits for another.

use super::cells::{Arena, Cells, Full};
use super::column::Column;

/// The keys that one step compares.
pub(super) const FAN: usize = 8;
/// The most keys that the ladder searches among: three steps.
pub(super) const REACH: usize = FAN * FAN * FAN;

/// The ladder over `len` keys. Rungs 1 and 2 are the first cells, each followed by [`FAN`] cells
/// of `u64::MAX`.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    pub(super) keys: Column,
    pub(super) len: usize,
}

impl Ladder {
    /// The cells of the rung with every `step`-th of `len` keys.
    const fn rung_cells(len: usize, step: usize) -> usize {
        len.div_ceil(step) + FAN
    }

    /// The cells of a ladder over `len` keys.
    pub(super) const fn cells(len: usize) -> usize {
        Self::rung_cells(len, FAN) + Self::rung_cells(len, FAN * FAN)
    }

    pub(super) fn build(self, arena: &mut Arena<'_>) -> Result<(), Full> {
        self.build_rung::<FAN>(arena)?;
        self.build_rung::<{ FAN * FAN }>(arena)
    }

    fn build_rung<const STEP: usize>(self, arena: &mut Arena<'_>) -> Result<(), Full> {
        let cells = Self::rung_cells(self.len, STEP);
        let first = arena.take(cells as u64)?;
        for index in 0..cells {
            let padding = index + FAN >= cells;
            let key = if padding { u64::MAX } else { self.keys.get(arena.bytes, index * STEP) };
            arena.set(first + index as u64, key);
        }
        Ok(())
    }

    /// The number of keys up to `key`, given that it is from `start` to `start + span`, and that
    /// `span <= REACH`. The cells are not read if `span <= FAN`.
    #[inline]
    pub(super) fn count_through(
        self,
        bytes: &[u8],
        cells: Cells<'_>,
        mut start: usize,
        span: usize,
        key: u64,
    ) -> usize {
        let reached = |keys: [u64; FAN]| keys.iter().filter(|&&other| other <= key).count();
        // Of the keys on a rung from `start` on, only the first eight can be at most `key`.
        let descend = |rung: usize, step: usize, start: usize| {
            let first = start.div_ceil(step);
            let neighbours = cells.run::<FAN>(rung.wrapping_add(first)).unwrap_or_default();
            (first + reached(neighbours)).min(self.len.div_ceil(step)).saturating_sub(1) * step
        };
        if span > FAN * FAN {
            start = descend(Self::rung_cells(self.len, FAN), FAN * FAN, start);
        }
        if span > FAN {
            start = descend(0, FAN, start);
        }
        let neighbours = self.keys.every(1, start);
        let left = self.len.saturating_sub(start);
        if left >= FAN
            && let Some(words) = neighbours.words(bytes)
        {
            return start + reached(words);
        }
        let passes = |index: &usize| (*index < left) & (neighbours.get(bytes, *index) <= key);
        start.wrapping_add((0..FAN).filter(passes).count())
    }
}
