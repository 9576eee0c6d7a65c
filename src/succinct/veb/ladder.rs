//! The base case: a search among few keys, where the paper has fusion nodes.
//!
//! Rung 0 of the *ladder* is the keys, and each higher rung holds every eighth key of the one
//! below. One step places a query among eight neighbours on a rung, by five comparisons and with no branch.

use super::cells::{Arena, Cells, Full};
use super::column::Column;
use crate::base::bits::OrBug;

/// The keys that one step compares.
pub(super) const FAN: usize = 8;

/// The ladder over `len` keys. Rungs 1 and 2, and so many `UPPER` ones, are the first cells, each followed by [`FAN`] cells
/// of `u64::MAX`. An upper rung is left out if no search would use it.
#[derive(Clone, Copy)]
pub(super) struct Ladder<const UPPER: usize> {
    pub(super) keys: Column,
    pub(super) len: usize,
    /// The first cell of each upper rung.
    pub(super) firsts: [usize; UPPER],
}

/// A `rung` has one in so many keys.
#[cfg_attr(not(small), inline(always))]
pub(super) const fn step(rung: usize) -> usize {
    1 << (FAN.ilog2() as usize * rung)
}

/// How many of the first `count` keys a `rung` has. It is quicker than `div_ceil`.
#[cfg_attr(not(small), inline(always))]
const fn entries(count: usize, rung: usize) -> usize {
    count.wrapping_add(step(rung) - 1) / step(rung)
}

/// The number of the increasing `keys` that are at most `key`.
#[cfg_attr(not(small), inline(always))]
fn reached<const WIDTH: usize>(keys: &[[u8; WIDTH]; FAN], key: u64) -> usize {
    let passes = |bytes: &[u8; WIDTH]| {
        u64::from_le_bytes(core::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))) <= key
    };
    if cfg!(small) {
        return keys.iter().filter(|&other| passes(other)).count();
    }
    let passes = |index: usize| usize::from(keys.get(index % FAN).is_some_and(passes));
    let quarter = passes(1) + passes(3) + passes(5);
    2 * quarter + passes(2 * quarter) + passes(7)
}

impl<const UPPER: usize> Ladder<UPPER> {
    /// The most keys that it searches among.
    pub(super) const REACH: usize = step(UPPER + 3);

    /// The first cell of a `rung` over `len` keys.
    #[cfg_attr(not(small), inline(always))]
    const fn first_cell(len: usize, rung: usize) -> usize {
        let (mut cells, mut lower) = (0, 1);
        while lower < rung {
            if lower <= 2 || len > step(lower) {
                cells += entries(len, lower) + FAN;
            }
            lower += 1;
        }
        cells
    }

    pub(super) const fn first_cells(len: usize) -> [usize; UPPER] {
        let (mut cells, mut rung) = ([0; UPPER], 3);
        let mut rest = cells.as_mut_slice();
        while let [cell, later @ ..] = rest {
            (*cell, rest, rung) = (Self::first_cell(len, rung), later, rung + 1);
        }
        cells
    }

    /// The cells of a ladder over `len` keys.
    #[cfg_attr(not(small), inline(always))]
    pub(super) const fn cells(len: usize) -> usize {
        Self::first_cell(len, UPPER + 3)
    }

    pub(super) fn build(self, arena: &mut Arena<'_>) -> Result<(), Full> {
        for rung in 1..UPPER + 3 {
            let cells = Self::first_cell(self.len, rung + 1) - Self::first_cell(self.len, rung);
            let first = arena.take(cells as u64)?;
            for index in 0..cells {
                let padding = index + FAN >= cells;
                let key =
                    if padding { u64::MAX } else { self.keys.get(arena.bytes, index * step(rung)) };
                arena.set(first + index as u64, key);
            }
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
        Self::each_rung(
            span,
            #[cfg_attr(not(small), inline(always))]
            |rung| {
                // The last two steps are the likely cache misses, so all keys that the last may read are asked for a step early.
                // The rows of a set are too wide for that.
                if UPPER > 0 && rung == 1 {
                    self.keys.fetch(bytes, start, FAN + 1);
                }
                start = self.descend(cells, rung, start, key);
            },
        );
        self.last_step(bytes, start, key)
    }

    /// Calls `visit` with the rungs that a search among `span` keys takes, from the top. Unlike a loop's, each is a constant.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn each_rung(span: usize, mut visit: impl FnMut(usize)) {
        const { assert!(UPPER <= 3) };
        if cfg!(small) {
            return (1..UPPER + 3).rev().filter(|&rung| span > step(rung)).for_each(visit);
        }
        if UPPER >= 3 && span > step(5) {
            visit(5);
        }
        if UPPER >= 2 && span > step(4) {
            visit(4);
        }
        if UPPER >= 1 && span > step(3) {
            visit(3);
        }
        if span > step(2) {
            visit(2);
        }
        if span > step(1) {
            visit(1);
        }
    }

    /// The first cell that a step on a `rung` reads, for a search from `start`.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn cell(self, rung: usize, start: usize) -> usize {
        let first = match rung.checked_sub(3) {
            Some(upper) => self.firsts.get(upper).copied().or_bug(),
            None => (rung - 1) * (entries(self.len, 1) + FAN),
        };
        first.wrapping_add(start / step(rung) + 1)
    }

    /// The start for the rung below. Of the keys on this `rung` after `start`, only the first eight can be at most `key`.
    /// `u64::MAX` passes the padding too, and so may get a start after the last key.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn descend(self, cells: Cells<'_>, rung: usize, start: usize, key: u64) -> usize {
        let passed = cells.run(self.cell(rung, start)).map_or(0, |keys| reached(keys, key));
        (start / step(rung) + passed).wrapping_mul(step(rung))
    }

    /// The number of keys up to `key`, given that it is from `start` to `start + FAN`.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn last_step(self, bytes: &[u8], start: usize, key: u64) -> usize {
        let left = self.len.saturating_sub(start);
        if !cfg!(small) && left >= FAN {
            if let Some(keys) = self.keys.run::<FAN, 8>(bytes, start) {
                return start + reached(keys, key);
            } else if let Some(keys) = self.keys.run::<FAN, 4>(bytes, start) {
                return start + reached(keys, key);
            }
        }
        start.min(self.len) + count_among(self.keys.every(1, start), left, bytes, key)
    }
}

/// The same as [`reached`], for `keys` of any kind, of which only `len` count.
#[cfg_attr(not(small), inline(never))]
fn count_among(keys: Column, len: usize, bytes: &[u8], key: u64) -> usize {
    (0..FAN).filter(|&index| (index < len) & (keys.get(bytes, index) <= key)).count()
}
