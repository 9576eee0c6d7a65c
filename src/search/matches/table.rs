//! A static multimap from hashes to positions.

use alloc::vec::Vec;
use core::hint::black_box;

use crate::base::bits::{OrBug, Workspace};
use crate::base::progress::{Crew, Halt};

#[derive(Clone, Copy, Default)]
pub(super) struct LmerEntry {
    pub(super) key: u64,
    pub(super) position: u64,
}

pub(super) struct WindowTable {
    /// Sorted.
    entries: Vec<LmerEntry>,
    /// Entry `b` is the number of keys below `b << shift`.
    before: Vec<usize>,
    shift: u32,
}

impl WindowTable {
    pub(super) fn new<B: Send>(
        mut entries: Vec<LmerEntry>,
        crew: Crew<'_, B>,
    ) -> Result<Self, Halt<B>> {
        let order = |entry: &LmerEntry| u128::from(entry.key) << 64 | u128::from(entry.position);
        crew.sort(&mut entries, order)?;
        crew.check()?;

        let bits = (entries.len() / 2).max(2).ilog2();
        let (mut before, shift) = (Vec::new(), 64 - bits);
        Workspace::reserve(&mut before, (1 << bits) + 1)?;
        for (count, entry) in entries.iter().enumerate() {
            before.resize((entry.key >> shift) as usize + 1, count);
        }
        before.resize((1 << bits) + 1, entries.len());
        Ok(Self { entries, before, shift })
    }

    /// All entries, sorted.
    #[cfg(feature = "std")]
    pub(super) fn entries(&self) -> &[LmerEntry] {
        &self.entries
    }

    /// The entries whose keys lie in `first..=last`.
    #[inline]
    pub(super) fn between(&self, first: u64, last: u64) -> &[LmerEntry] {
        let count = |bucket| self.before.get(bucket).copied().unwrap_or(self.entries.len());
        let buckets =
            count((first >> self.shift) as usize)..count((last >> self.shift) as usize + 1);
        within(self.entries.get(buckets).or_bug(), first, last)[1]
    }

    /// Reads the buckets of `keys` in loops without branches on the data, so that the cache misses
    /// overlap.
    pub(super) fn prefetch(&self, keys: impl Iterator<Item = u64> + Clone) {
        let starts = keys.filter_map(|key| self.before.get((key >> self.shift) as usize).copied());
        black_box(starts.clone().fold(0, |all, start| all ^ start));
        let ends =
            starts.flat_map(|start| [start, start + 3]).filter_map(|at| self.entries.get(at));
        black_box(ends.fold(0, |all, entry| all ^ entry.key));
    }
}

/// Splits sorted `entries` into those with keys below, in and above `first..=last`.
#[inline]
pub(super) fn within(entries: &[LmerEntry], first: u64, last: u64) -> [&[LmerEntry]; 3] {
    // A large group mostly has its bucket to itself, and then needs no search.
    let is_wanted = |entry: &LmerEntry| (first..=last).contains(&entry.key);
    if entries.first().is_some_and(is_wanted) && entries.last().is_some_and(is_wanted) {
        return [&[], entries, &[]];
    }
    let start = entries.partition_point(|entry| entry.key < first);
    let end = entries.partition_point(|entry| entry.key <= last);
    [0..start, start..end, end..entries.len()].map(|range| entries.get(range).or_bug())
}
