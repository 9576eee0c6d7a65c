//! The 64-bit cells that hold the ladder, the trees and their dictionaries.

use super::column::Column;
use crate::base::arch::prefetch;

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
    pub(super) fn new(bytes: &'a mut [u8], start: usize) -> Self {
        let capacity = (bytes.len().saturating_sub(start) / 8) as u64;
        Self { bytes, cells: Column::new(start, 8, 8), used: 0, capacity }
    }

    /// Hands out `count` consecutive cells, and returns the number of the first.
    pub(super) fn take(&mut self, count: u64) -> Result<u64, Full> {
        let first = self.used;
        self.used = first.checked_add(count).filter(|&end| end <= self.capacity).ok_or(Full)?;
        Ok(first)
    }

    pub(super) fn used(&self) -> usize {
        self.used as usize
    }

    pub(super) fn get(&self, cell: u64) -> u64 {
        self.cells.get(self.bytes, cell as usize)
    }

    pub(super) fn set(&mut self, cell: u64, value: u64) {
        self.cells.set(self.bytes, cell as usize, value);
    }
}

/// Finished cells, which may hold anything. Cells past the end read as zero.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a>(&'a [[u8; 8]]);

impl<'a> Cells<'a> {
    /// The cells from byte `start` of `bytes` on.
    #[inline]
    pub(super) fn new(bytes: &'a [u8], start: usize) -> Self {
        Self(bytes.get(start..).unwrap_or_default().as_chunks().0)
    }

    /// The cell `offset` places after `first`.
    #[cfg_attr(not(small), inline)]
    #[cfg_attr(small, inline(never))]
    pub(super) fn get(self, first: u64, offset: u64) -> u64 {
        self.0.get(first.wrapping_add(offset) as usize).map_or(0, |cell| u64::from_le_bytes(*cell))
    }

    /// Asks for the cache lines of `count <= 8` cells from `first` on.
    #[inline(always)]
    pub(super) fn fetch(self, first: usize, count: usize) {
        prefetch(self.0, first);
        prefetch(self.0, first + count - 1);
    }

    /// The `N` cells from `first` on.
    #[inline]
    pub(super) fn run<const N: usize>(self, first: usize) -> Option<&'a [[u8; 8]; N]> {
        self.0.get(first..first.wrapping_add(N))?.first_chunk()
    }
}
