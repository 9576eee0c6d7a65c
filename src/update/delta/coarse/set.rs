//! A coarse set of the old file, sorted by the hashes of the samples' contexts.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::Range;

use super::samples::{MOST_DENSE, PIECE, Sampler};
use crate::base::arch::Cpu;
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Halt, Job};
use crate::base::text::long_hash;
use crate::update::delta::bucket::nearest;
use crate::update::delta::event::Event;

/// The average number of entries in a bucket.
const LOAD: usize = 8;

/// A piece of this many bytes is still in the processor's cache when its contexts are hashed.
const CACHED: usize = 1 << 17;

pub(in crate::update::delta) struct CoarseSet {
    pub(in crate::update::delta) tau: usize,
    cpu: Cpu,
    /// The low bits of an entry, which hold a position. The others are those of its hash.
    positions: u64,
    entries: Vec<u64>,
    /// Where each bucket starts among the entries, and where the last one ends.
    starts: Vec<usize>,
}

impl CoarseSet {
    /// The bytes that a set with room for `capacity` samples takes.
    pub(in crate::update::delta) const fn size(capacity: usize) -> u64 {
        8 * (capacity + capacity / LOAD + 2) as u64
    }

    /// An empty set for a file of `len` bytes.
    pub(in crate::update::delta) fn new(
        tau: usize,
        len: usize,
        capacity: usize,
    ) -> Result<Self, NoRoom> {
        let mut entries = Vec::new();
        Workspace::reserve(&mut entries, capacity)?;
        let positions = u64::MAX >> (len as u64 | 1).leading_zeros();
        let cpu = Cpu::new(None).unwrap_or(Cpu::Portable);
        Ok(Self { tau, cpu, positions, entries, starts: Vec::new() })
    }

    /// The entries of the samples of `old` in `range`.
    fn list(&self, old: &[u8], range: Range<usize>, sampler: &mut Sampler, list: &mut Vec<u64>) {
        list.clear();
        let len = CACHED.clamp(PIECE / 8 * self.tau, PIECE * self.tau);
        for start in range.clone().step_by(len) {
            let piece = start..range.end.min(start + len);
            let samples = sampler.samples((old, self.tau), piece);
            debug_assert!(samples.len() <= list.capacity() - list.len());
            list.extend(samples.map(|at| self.key(old, at) | at as u64));
        }
    }

    /// The high bits of the entries with the context at `position` in `bytes`.
    #[inline]
    fn key(&self, bytes: &[u8], position: usize) -> u64 {
        long_hash::of_context(self.cpu, bytes.get(position..position + 2 * self.tau).or_bug())
            & !self.positions
    }

    /// It rises with the key, so sorting brings a bucket's entries together.
    #[inline]
    fn bucket(&self, entry: u64) -> usize {
        let buckets = (self.entries.len() / LOAD + 1) as u128;
        ((u128::from(entry & !self.positions) * buckets) >> 64) as usize
    }

    fn sort(&mut self) -> Result<(), NoRoom> {
        self.entries.sort_unstable();
        let mut starts = Workspace::collect(repeat_n(0, self.entries.len() / LOAD + 2))?;
        for &entry in &self.entries {
            if let Some(size) = starts.get_mut(self.bucket(entry)).none_is_bug() {
                *size += 1;
            }
        }
        starts.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
        self.starts = starts;
        Ok(())
    }

    /// Some samples that may have the context at `position` in `new`: those nearest to `near`.
    pub(super) fn like(
        &self,
        new: &[u8],
        position: usize,
        near: usize,
    ) -> impl Iterator<Item = usize> {
        let (key, positions) = (self.key(new, position), self.positions);
        let [start, end] = [0, 1].map(|next| self.starts.get(self.bucket(key) + next).copied());
        let bucket = self.entries.get(start.or_bug()..end.or_bug()).or_bug();
        let tried = nearest(bucket, key | positions.min(near as u64));
        let alike = tried.iter().filter(move |&entry| entry & !positions == key);
        alike.map(move |entry| (entry & positions) as usize)
    }
}

/// Fills the empty `sets` in one pass over `old`, by tasks of `task_len` bytes, of which `batch` are
/// in memory at a time. Gives false as soon as a set has too little room.
pub(in crate::update::delta) fn sample_old(
    old: &[u8],
    sets: &mut [CoarseSet],
    (task_len, batch): (usize, usize),
    job: &mut Job<'_, Event>,
    progress: impl Fn(usize) -> usize,
) -> Result<bool, Halt> {
    // A list for each set and each task of a batch.
    let mut lists = Workspace::collect((0..batch * sets.len()).map(|_| Vec::new()))?;
    for (list, set) in lists.iter_mut().zip(sets.iter().cycle()) {
        Workspace::reserve(list, MOST_DENSE * task_len.min(old.len()).div_ceil(set.tau))?;
    }
    for first in (0..old.len()).step_by(batch.saturating_mul(task_len)) {
        let starts = (first..old.len()).step_by(task_len);
        let tasks = starts.zip(lists.chunks_mut(sets.len()));
        let used = tasks.len() * sets.len();
        job.crew.each(tasks, Sampler::new, |sampler, (start, lists)| {
            for (set, list) in sets.iter().zip(lists).rev() {
                set.list(old, start..old.len().min(start + task_len), sampler, list);
            }
            Ok(())
        })?;
        for lists in lists.get(..used).or_bug().chunks(sets.len()) {
            for (set, list) in sets.iter_mut().zip(lists) {
                if list.len() > set.entries.capacity() - set.entries.len() {
                    return Ok(false);
                }
                set.entries.extend_from_slice(list);
            }
        }
        job.report(Event::Sampled(progress(
            old.len().min(first.saturating_add(batch * task_len)),
        )))?;
    }
    job.crew.each(sets.iter_mut(), || (), |(), set| Ok(set.sort()?))?;
    Ok(true)
}
