//! The repeated windows that have been found, in a few bits for each `L` positions.
//!
//! Windows that start within `L` positions overlap, so the first and the last of them cover all between. So the
//! positions are cut into cells of at most `L`, and each cell keeps only those two.

use alloc::vec::Vec;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use crate::base::bits::{NoRoom, OrBug, Workspace, clamp};

const MOST_CELL_BITS: u32 = 15;

pub(super) struct Marks {
    /// In its low half, a cell has the distance from its first window to its end; in its high half, that from its
    /// start to after its last window. Both only grow, and are 0 while it has none.
    cells: Vec<AtomicU32>,
    cell_bits: u32,
}

impl Marks {
    /// No mark among `len` positions, for windows of `window` bytes.
    pub(super) fn new(len: u64, window: usize) -> Result<Self, NoRoom> {
        let cell_bits = window.ilog2().min(MOST_CELL_BITS);
        let cells = Workspace::collect(
            (0..clamp(len.div_ceil(1 << cell_bits))).map(|_| AtomicU32::new(0)),
        )?;
        Ok(Self { cells, cell_bits })
    }

    /// Marks the windows at these `positions`. Any thread may.
    pub(super) fn set(&self, positions: &[u64]) {
        let cell =
            |position: &u64| self.cells.get((position >> self.cell_bits) as usize).none_is_bug();
        // A swap waits for its cache line, so plain loads fetch them all first.
        core::hint::black_box(
            positions.iter().filter_map(cell).fold(0, |all, cell| all ^ cell.load(Relaxed)),
        );
        for position in positions {
            let offset = *position as u32 % (1 << self.cell_bits);
            let (to_end, from_start) = ((1 << self.cell_bits) - offset, offset + 1);
            let widen = |old: u32| {
                Some((old & 0xffff).max(to_end) | (old >> 16).max(from_start) << 16)
                    .filter(|&new| new != old)
            };
            // It fails only if the cell needs no change.
            let _ = cell(position).map(|cell| cell.fetch_update(Relaxed, Relaxed, widen));
        }
    }

    /// For each cell with marks, in order: the positions of its first and its last window.
    pub(super) fn windows(&self) -> impl Iterator<Item = [u64; 2]> {
        let cells = (0u64..).zip(self.cells.iter().map(|cell| u64::from(cell.load(Relaxed))));
        cells.filter(|&(_, cell)| cell != 0).map(|(number, cell)| {
            [
                ((number + 1) << self.cell_bits) - (cell & 0xffff),
                (number << self.cell_bits) + (cell >> 16) - 1,
            ]
        })
    }
}
