//! The 64-bit cells that hold the trees and their dictionaries.

use super::column::Column;

/// The cells have run past the end of their buffer.
#[derive(Debug)]
pub(crate) struct Full;

/// Cells under construction. Those that are not handed out yet are zero.
pub(super) struct Arena<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) cells: Column,
    used: u64,
    capacity: u64,
}

impl<'a> Arena<'a> {
    /// The cells from byte `start` of `bytes` on.
    pub(super) fn new(bytes: &'a mut [u8], start: u64) -> Self {
        let capacity = (bytes.len() as u64).saturating_sub(start) / 8;
        Self { bytes, cells: cells_from(start), used: 0, capacity }
    }

    /// Hands out `count` consecutive cells, and returns the number of the first.
    pub(super) fn take(&mut self, count: u64) -> Result<u64, Full> {
        let first = self.used;
        self.used = first.checked_add(count).filter(|&end| end <= self.capacity).ok_or(Full)?;
        Ok(first)
    }

    pub(super) fn used(&self) -> u64 {
        self.used
    }

    pub(super) fn get(&self, cell: u64) -> u64 {
        self.cells.get(self.bytes, cell)
    }

    pub(super) fn set(&mut self, cell: u64, value: u64) {
        self.cells.set(self.bytes, cell, value);
    }
}

/// Finished cells, which may hold anything.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    bytes: &'a [u8],
    cells: Column,
}

impl<'a> Cells<'a> {
    /// The cells from byte `start` of `bytes` on.
    #[inline]
    pub(super) fn new(bytes: &'a [u8], start: u64) -> Self {
        Self { bytes, cells: cells_from(start) }
    }

    /// The cell `offset` places after `first`.
    #[inline]
    pub(super) fn get(self, first: u64, offset: u64) -> u64 {
        self.cells.get(self.bytes, first.wrapping_add(offset))
    }
}

#[inline]
const fn cells_from(byte: u64) -> Column {
    Column::new(byte.wrapping_mul(8), 64, 64)
}
