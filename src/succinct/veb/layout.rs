//! The whole structure in one byte slice: rows of keys, a table for their leading bits,
//! and trees over sampled keys.
//!
//! The keys with equal leading bits form a *bucket*. A bucket of up to `REACH` keys is a base
//! case for the ladder. Any other has a tree over its *samples*, the keys whose index is a multiple of `APART`,
//! which narrows a query to the keys from one sample to the next.

use super::buckets::Buckets;
use super::cells::{Arena, Cells, Full};
use super::column::{Column, chunk};
use super::ladder::{FAN, Ladder};
use super::tree;
use crate::base::bits::OrBug;

/// Where the parts lie. Queries end and do not panic, whatever the bytes and parameters are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout<const UPPER: usize> {
    /// The keys, which the owner writes before [`build`](Self::build). Each ends its row.
    pub(super) keys: Column,
    pub(crate) len: usize,
    /// No key is greater.
    last: u64,
    buckets: Buckets,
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
    /// that are the owner's. A key's bucket is `key >> shift`. Sizes saturate.
    pub(crate) const fn new(
        len: usize,
        last: u64,
        shift: u32,
        payload: usize,
        width: usize,
    ) -> Self {
        Self::with_buckets(len, last, Buckets::even(shift), payload, width)
    }

    #[inline(always)]
    pub(super) const fn with_buckets(
        len: usize,
        last: u64,
        buckets: Buckets,
        payload: usize,
        width: usize,
    ) -> Self {
        let row = payload + width;
        let (table, entry) = (len.saturating_mul(row), Self::width_for(len as u64));
        let entries = buckets.of(last).saturating_add(2);
        Self {
            keys: Column::new(payload, row, width),
            len,
            last,
            buckets,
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
                    self.buckets.shift(),
                )?;
                arena.set((Ladder::<UPPER>::cells(self.len) + first) as u64, root);
            }
        }
        Ok(self.cells + 8 * arena.used())
    }

    #[cfg_attr(not(small), inline(always))]
    fn bucket(&self, key: u64) -> usize {
        // A set's buckets are even.
        if UPPER == 0 {
            key.wrapping_shr(self.buckets.shift()) as usize
        } else {
            self.buckets.of(key)
        }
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
        let (start, span) = self.extent(bytes, key);
        if span <= 2 && start < self.len.saturating_sub(1) {
            let reached = |index| usize::from(self.keys.get(bytes, index) <= key);
            return start + reached(start) + reached(start + 1);
        }
        self.count_in_bucket(bytes, start, span, key)
    }

    /// The index at which the bucket of `key <= last` starts, if it has at most two keys, as is
    /// usual for evenly spread keys. Of the keys from there on, only two can be at most `key`.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn short_bucket(&self, bytes: &[u8], key: u64) -> Option<usize> {
        self.extent_from_word(bytes, key).and_then(|(start, span)| (span <= 2).then_some(start))
    }

    /// The index at which the bucket of `key <= last` starts, and the number of its keys.
    #[cfg_attr(not(small), inline(always))]
    fn extent(&self, bytes: &[u8], key: u64) -> (usize, usize) {
        self.extent_from_word(bytes, key).unwrap_or_else(|| self.extent_from_entries(bytes, key))
    }

    /// The same, if one word holds both of the table's entries.
    #[cfg_attr(not(small), inline(always))]
    fn extent_from_word(&self, bytes: &[u8], key: u64) -> Option<(usize, usize)> {
        let at = self.table.wrapping_add(self.bucket(key).wrapping_mul(4));
        let entries = u64::from_le_bytes(*chunk(bytes, at)?);
        let (start, end) = (entries as u32, (entries >> 32) as u32);
        let extent = (start as usize, end.wrapping_sub(start) as usize);
        (Self::width_for(self.len as u64) == 4).then_some(extent)
    }

    #[cold]
    #[inline(never)]
    fn extent_from_entries(&self, bytes: &[u8], key: u64) -> (usize, usize) {
        let entries = self.table().every(1, self.bucket(key));
        let start = entries.get(bytes, 0) as usize;
        (start, (entries.get(bytes, 1) as usize).wrapping_sub(start))
    }

    fn count_in_bucket(&self, bytes: &[u8], start: usize, span: usize, key: u64) -> usize {
        let (start, span) = self.narrow(bytes, start, span, key);
        self.ladder().count_through(bytes, Cells::new(bytes, self.cells), start, span, key)
    }

    /// Where the ladder's search starts in the bucket of `key`, and among how many keys.
    #[cfg_attr(not(small), inline(always))]
    fn narrow(&self, bytes: &[u8], start: usize, span: usize, key: u64) -> (usize, usize) {
        if span > Self::REACH {
            (self.last_sample(bytes, start, key), Self::APART)
        } else {
            (start, span)
        }
    }

    /// The index of the last sample up to `key`, by the tree of its bucket, which starts at `start`.
    #[cfg_attr(not(small), inline(never))]
    fn last_sample(&self, bytes: &[u8], start: usize, key: u64) -> usize {
        let (cells, first) = (Cells::new(bytes, self.cells), start.div_ceil(Self::APART));
        let root = cells.get(Ladder::<UPPER>::cells(self.len) as u64, first as u64);
        let passed = tree::count_through(cells, root, key, self.buckets.shift());
        first.wrapping_add(passed as usize).saturating_sub(1).wrapping_mul(Self::APART)
    }

    /// Replaces up to [`BATCH`] keys by their [`count_through`](Self::count_through). Each step asks for what
    /// the next one reads, so the cache misses of all keys overlap.
    pub(super) fn count_each(&self, bytes: &[u8], keys: &mut [u64]) {
        let (ladder, cells) = (self.ladder(), Cells::new(bytes, self.cells));
        for key in &mut *keys {
            *key = self.last.min(*key);
            self.table().fetch(bytes, self.bucket(*key), 1);
        }
        let (starts, mut widest) = (&mut [0; BATCH], 0);
        let starts = starts.get_mut(..keys.len()).or_bug();
        for (start, &key) in starts.iter_mut().zip(&*keys) {
            let (first, mut span) = self.extent(bytes, key);
            (*start, span) = self.narrow(bytes, first, span, key);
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
        starts.iter().for_each(|&start| self.keys.fetch(bytes, start, 2));
        for (&start, key) in starts.iter().zip(keys) {
            *key = ladder.last_step(bytes, start, *key) as u64;
        }
    }
}
