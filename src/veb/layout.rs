//! The whole structure in one byte slice: rows of keys, a table for their leading bits
//! (`lem:vEB_final_query_time`), and trees over sampled keys (`lem:vEB_final_space_and_time`).
//!
//! The keys with equal leading bits form a *bucket*. A bucket of fewer than [`BLOCK`] keys is a
//! base case. Any other has a tree over its *samples*, the keys whose index is a multiple of
//! [`BLOCK`], which narrows a query to the keys between two samples.

use super::cells::{Arena, Cells, Full};
use super::column::{Column, width_for};
use super::tree;

/// The distance between samples.
const BLOCK: u64 = 64;

/// Where the parts lie. Queries end and do not panic, whatever the bytes and parameters are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The keys, which the owner writes before [`build`](Self::build).
    pub(crate) keys: Column,
    /// The owner's value beside each key.
    pub(crate) values: Column,
    pub(crate) len: u64,
    /// No key is greater.
    last: u64,
    /// A key's bucket is `key >> shift`.
    pub(crate) shift: u32,
    /// For each bucket and for the end, the number of keys in earlier buckets.
    table: Column,
    /// The first byte of the cells. If there are any, they begin with one for each sample: for
    /// the first sample of a tree, its root.
    pub(crate) cells: u64,
}

impl Layout {
    /// The least shift that leaves at most `buckets` buckets, or two, for keys up to `last`.
    pub(crate) const fn shift_for(last: u64, buckets: u64) -> u32 {
        let mut shift = 0;
        while shift < 63 && last >> shift >= buckets && last >> shift > 0 {
            shift += 1;
        }
        shift
    }

    /// The layout for `len` keys up to `last`, with values up to `max_value`. Sizes saturate.
    pub(crate) const fn new(len: u64, last: u64, shift: u32, max_value: u64) -> Self {
        let (key_width, value_width) = (width_for(last), width_for(max_value));
        let wide = key_width == 64 || value_width == 64;
        let key_room = if wide { 64 } else { key_width as u64 };
        let row = key_room + value_width as u64;
        let row = if wide { row.next_multiple_of(8) } else { row };
        let table = len.saturating_mul(row).div_ceil(8);
        let entry = width_for(len);
        let entries = last.wrapping_shr(shift).saturating_add(2);
        Self {
            keys: Column::new(0, row, key_width),
            values: Column::new(key_room, row, value_width),
            len,
            last,
            shift,
            table: Column::new(table.wrapping_mul(8), entry as u64, entry),
            cells: table + entries.saturating_mul(entry as u64).div_ceil(8),
        }
    }

    /// The most bytes that the trees over `len` keys take.
    pub(super) const fn tree_bytes(len: u64) -> u64 {
        match len {
            ..BLOCK => 0,
            _ => len.div_ceil(BLOCK).saturating_mul(8 * (1 + tree::CELLS_PER_KEY)),
        }
    }

    /// Adds the table and the trees to the strictly increasing keys in `bytes`, which are zero
    /// after the rows. Returns the number of bytes in use.
    pub(crate) fn build(&self, bytes: &mut [u8]) -> Result<usize, Full> {
        if self.cells > bytes.len() as u64 {
            return Err(Full);
        }
        if self.len == 0 {
            return Ok(0);
        }
        let mut arena = Arena::new(bytes, self.cells);
        let mut end = 0;
        for bucket in 0..self.bucket(self.last) + 1 {
            let start = end;
            while end < self.len && self.bucket(self.keys.get(arena.bytes, end)) == bucket {
                end += 1;
            }
            self.table.set(arena.bytes, bucket + 1, end);
            if end - start >= BLOCK {
                if arena.used() == 0 {
                    arena.take(self.len.div_ceil(BLOCK))?;
                }
                let first = start.div_ceil(BLOCK);
                let samples = self.keys.every(BLOCK, first * BLOCK);
                let root =
                    tree::build(&mut arena, samples, end.div_ceil(BLOCK) - first, self.shift)?;
                arena.set(first, root);
            }
        }
        Ok((self.cells + 8 * arena.used()) as usize)
    }

    #[inline(always)]
    fn bucket(&self, key: u64) -> u64 {
        key.wrapping_shr(self.shift)
    }

    /// The number of keys up to `key`.
    #[inline(always)]
    pub(crate) fn count_through(&self, bytes: &[u8], key: u64) -> u64 {
        let key = key.min(self.last);
        let bucket = self.bucket(key);
        let start = self.table.get(bytes, bucket);
        let len = self.table.get(bytes, bucket.wrapping_add(1)).wrapping_sub(start);
        if len < 4 {
            start.wrapping_add(self.probe::<3>(bytes, start, len, 1, key))
        } else {
            self.search_bucket(bytes, start, len, key)
        }
    }

    fn search_bucket(&self, bytes: &[u8], mut start: u64, mut len: u64, key: u64) -> u64 {
        if len >= BLOCK {
            let (first, end) = (start.div_ceil(BLOCK), start.wrapping_add(len));
            let cells = Cells::new(bytes, self.cells);
            let samples = tree::count_through(cells, cells.get(first, 0), key, self.shift);
            let next_sample = first.wrapping_add(samples).wrapping_mul(BLOCK);
            start = start.max(next_sample.saturating_sub(BLOCK - 1));
            len = end.min(next_sample).wrapping_sub(start);
        }
        const { assert!(BLOCK == 8 * 8) };
        let skipped = if len < 8 { 0 } else { 8 * self.probe::<7>(bytes, start, len, 8, key) };
        let start = start.wrapping_add(skipped);
        start.wrapping_add(self.probe::<7>(bytes, start, len - skipped, 1, key))
    }

    /// How many of the first `N` groups of `step` keys, among the `len` keys from `start` on, are
    /// whole and at most `key`. It stands in for a fusion node: the loads do not wait for each
    /// other, and nothing branches on them.
    #[inline(always)]
    fn probe<const N: u64>(&self, bytes: &[u8], start: u64, len: u64, step: u64, key: u64) -> u64 {
        let keys = self.keys.every(step, start.wrapping_add(step - 1));
        let passes = |group| ((group + 1) * step <= len) & (keys.get(bytes, group) <= key);
        (0..N).map(|group| u64::from(passes(group))).sum()
    }
}
