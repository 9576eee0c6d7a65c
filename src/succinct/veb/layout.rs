//! The whole structure in one byte slice: rows of keys, a table for their leading bits,
//! and trees over sampled keys.
//!
//! The keys with equal leading bits form a *bucket*. A bucket of up to `REACH` keys is a base
//! case for the ladder. Any other has a tree over its *samples*, the keys whose index is a multiple of `APART`,
//! which narrows a query to the keys from one sample to the next.

use super::cells::{Arena, Cells, Full};
use super::column::{Column, chunk};
use super::ladder::{FAN, Ladder};
use super::tree;
use crate::base::bits::{OrBug, clamp};

/// Where the parts lie. Queries end and do not panic, whatever the bytes and parameters are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout<const UPPER: usize> {
    /// The keys, which the owner writes before [`build`](Self::build). Each ends its row.
    pub(super) keys: Column,
    pub(crate) len: usize,
    /// No key is greater.
    last: u64,
    /// A key's bucket is `key >> shift`.
    shift: u32,
    /// The first byte of the table, which has for each bucket and for the end the number of keys in
    /// earlier buckets.
    table: usize,
    /// The first byte of the cells, of which there are none unless a bucket has more than [`FAN`]
    /// keys. They hold the ladder, then for each sample the root of the tree that starts with it,
    /// then the trees.
    pub(crate) cells: usize,
    /// Those of the ladder's upper rungs. A set has none, and its size is part of the C interface.
    firsts: [usize; UPPER],
}

/// The layout that `.tsy` files have.
pub(crate) type TreeLayout = Layout<0>;

/// The queries of a batch that take each step together.
pub(super) const BATCH: usize = if cfg!(small) { 4 } else { 64 };

impl<const UPPER: usize> Layout<UPPER> {
    const REACH: usize = Ladder::<UPPER>::REACH;

    /// The distance between samples. A long ladder's top rung only spares small trees.
    const APART: usize = if UPPER > 0 { Self::REACH / FAN } else { Self::REACH };

    /// The least shift that leaves at most `buckets` buckets, or two, for keys up to `last`.
    pub(crate) const fn shift_for(last: u64, buckets: usize) -> u32 {
        let mut shift = 0;
        while shift < 63 && last >> shift >= buckets as u64 && last >> shift > 0 {
            shift += 1;
        }
        shift
    }

    /// The bytes of a key or table entry up to `max`.
    pub(super) const fn width_for(max: u64) -> usize {
        if max >> 32 == 0 { 4 } else { 8 }
    }

    /// The layout for `len` keys up to `last`, each of `width` bytes and after `payload` bytes
    /// that are the owner's. Sizes saturate.
    pub(crate) const fn new(
        len: usize,
        last: u64,
        shift: u32,
        payload: usize,
        width: usize,
    ) -> Self {
        let row = payload + width;
        let (table, entry) = (len.saturating_mul(row), Self::width_for(len as u64));
        let entries = clamp(last.wrapping_shr(shift)).saturating_add(2);
        Self {
            keys: Column::new(payload, row, width),
            len,
            last,
            shift,
            table,
            firsts: Ladder::first_cells(len),
            cells: table.saturating_add(entries.saturating_mul(entry)),
        }
    }

    /// The most bytes that the cells over `len` keys take.
    pub(super) const fn max_cell_bytes(len: usize) -> usize {
        let trees = if len > Self::REACH { tree::CELLS_PER_KEY as usize } else { 0 };
        match len {
            ..=FAN => 0,
            _ => (Ladder::<UPPER>::cells(len) + len.div_ceil(Self::APART) * (1 + trees))
                .saturating_mul(8),
        }
    }

    /// Adds the table and the cells to the strictly increasing keys in `bytes`, which are zero
    /// after the rows. Returns the number of bytes in use.
    pub(crate) fn build(&self, bytes: &mut [u8]) -> Result<usize, Full> {
        if self.cells > bytes.len() {
            return Err(Full);
        }
        let mut arena = Arena::new(bytes, self.cells);
        let mut end = 0;
        for bucket in 0..self.bucket(self.last) + 1 {
            let start = end;
            while end < self.len && self.bucket(self.keys.get(arena.bytes, end)) == bucket {
                end += 1;
            }
            self.table().set(arena.bytes, bucket + 1, end as u64);
            if end - start > FAN && arena.used() == 0 {
                self.ladder().build(&mut arena)?;
                arena.take(self.len.div_ceil(Self::APART) as u64)?;
            }
            if end - start > Self::REACH {
                let first = start.div_ceil(Self::APART);
                let samples = self.keys.every(Self::APART, first * Self::APART);
                let root = tree::build(
                    &mut arena,
                    samples,
                    end.div_ceil(Self::APART) - first,
                    self.shift,
                )?;
                arena.set((Ladder::<UPPER>::cells(self.len) + first) as u64, root);
            }
        }
        Ok(self.cells + 8 * arena.used())
    }

    #[cfg_attr(not(small), inline(always))]
    fn bucket(&self, key: u64) -> usize {
        key.wrapping_shr(self.shift) as usize
    }

    #[cfg_attr(not(small), inline(always))]
    fn table(&self) -> Column {
        let entry = Self::width_for(self.len as u64);
        Column::new(self.table, entry, entry)
    }

    #[cfg_attr(not(small), inline(always))]
    fn ladder(&self) -> Ladder<UPPER> {
        Ladder { keys: self.keys, len: self.len, firsts: self.firsts }
    }

    /// The number of keys up to `key`.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn count_through(&self, bytes: &[u8], key: u64) -> usize {
        let key = key.min(self.last);
        match self.short_bucket(bytes, key) {
            Some(start) if start < self.len.saturating_sub(1) => {
                let reached = |index| usize::from(self.keys.get(bytes, index) <= key);
                start + reached(start) + reached(start + 1)
            }
            _ => self.count_in_bucket(bytes, key),
        }
    }

    /// The index at which the bucket of `key <= last` starts, if it has at most two keys, as is
    /// usual for evenly spread keys. Of the keys from there on, only two can be at most `key`.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn short_bucket(&self, bytes: &[u8], key: u64) -> Option<usize> {
        let at = self.table.wrapping_add(self.bucket(key).wrapping_mul(4));
        let entries = u64::from_le_bytes(*chunk(bytes, at)?);
        let (start, end) = (entries as u32, (entries >> 32) as u32);
        let short = Self::width_for(self.len as u64) == 4 && end.wrapping_sub(start) <= 2;
        short.then_some(start as usize)
    }

    fn count_in_bucket(&self, bytes: &[u8], key: u64) -> usize {
        let (start, span) = self.narrow(bytes, key);
        self.ladder().count_through(bytes, Cells::new(bytes, self.cells), start, span, key)
    }

    /// Where the ladder's search for `key <= last` starts, and among how many keys.
    #[cfg_attr(not(small), inline(always))]
    fn narrow(&self, bytes: &[u8], key: u64) -> (usize, usize) {
        let bucket = self.table().every(1, self.bucket(key));
        let mut start = bucket.get(bytes, 0) as usize;
        let mut span = (bucket.get(bytes, 1) as usize).wrapping_sub(start);
        let cells = Cells::new(bytes, self.cells);
        if span > Self::REACH {
            let first = start.div_ceil(Self::APART);
            let root = cells.get(Ladder::<UPPER>::cells(self.len) as u64, first as u64);
            let samples =
                first.wrapping_add(tree::count_through(cells, root, key, self.shift) as usize);
            (start, span) = (samples.saturating_sub(1).wrapping_mul(Self::APART), Self::APART);
        }
        (start, span)
    }

    /// Replaces up to [`BATCH`] keys by their [`count_through`](Self::count_through). Each step asks for what
    /// the next one reads, so the cache misses of all keys overlap.
    pub(super) fn count_each(&self, bytes: &[u8], keys: &mut [u64]) {
        let (ladder, cells) = (self.ladder(), Cells::new(bytes, self.cells));
        for key in &mut *keys {
            *key = self.last.min(*key);
            self.table().fetch(bytes, self.bucket(*key));
        }
        let (starts, mut widest) = (&mut [0; BATCH], 0);
        let starts = starts.get_mut(..keys.len()).or_bug();
        for (start, &key) in starts.iter_mut().zip(&*keys) {
            let span;
            (*start, span) = self.narrow(bytes, key);
            widest = span.max(widest);
        }
        // A step that only other keys need does no harm, and spares a branch.
        Ladder::<UPPER>::each_rung(
            widest,
            #[inline(always)]
            |rung| {
                // The higher rungs stay in the cache.
                if rung <= 2 {
                    starts.iter().for_each(|&start| cells.fetch(ladder.cell(rung, start), FAN));
                }
                for (start, &key) in starts.iter_mut().zip(&*keys) {
                    *start = ladder.descend(cells, rung, *start, key);
                }
            },
        );
        for &start in &*starts {
            self.keys.fetch(bytes, start);
            self.keys.fetch(bytes, start + FAN - 1);
        }
        for (&start, key) in starts.iter().zip(keys) {
            *key = ladder.last_step(bytes, start, *key) as u64;
        }
    }
}
