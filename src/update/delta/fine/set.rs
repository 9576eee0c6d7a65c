//! The fine set of the old file, by the hashes of the first eight bytes of the samples' contexts.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::Range;

use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace};
use crate::base::error::Error;
use crate::base::progress::{Halt, Job};
use crate::base::text::Bytes;
use crate::base::text::compare::is_blank;
use crate::sample::scan;
use crate::update::delta::bucket::{TRIED, nearest};
use crate::update::delta::event::Event;

/// The bytes that are sampled at a time.
pub(super) const PIECE: usize = 1 << 14;

/// The bytes of the old file between two reports of progress.
const SLAB: usize = 1 << 24;

/// The buckets that a thread sorts between two reports.
const SORTED: usize = 1 << 19;

/// Replaces `offsets` by the samples that start in `piece`, counted from its start.
pub(super) fn sample(
    (bytes, tau): (&[u8], usize),
    piece: Range<usize>,
    offsets: &mut Vec<u32>,
) -> Result<(), NoRoom> {
    let text = bytes.get(piece.start..bytes.len().min(piece.end + 2 * tau - 1)).or_bug();
    offsets.clear();
    if is_blank(text) {
        return Ok(());
    }
    scan::append(Bytes::new(text), tau, offsets).or_else(|error| match error {
        Error::NoRoom(full) => Err(full),
        _ => {
            debug_assert!(false, "a short piece and a positive tau give no other error");
            Ok(())
        }
    })
}

/// The first eight bytes of the context of the sample at `position`.
#[inline(always)]
pub(super) fn context(bytes: &[u8], position: usize) -> Option<u64> {
    bytes.get(position..)?.first_chunk().copied().map(u64::from_le_bytes)
}

#[derive(Clone, Copy)]
struct BucketShape {
    buckets: usize,
    /// The bits of an entry that hold a position. The others are a tag: more bits of its hash.
    positions: u32,
}

impl BucketShape {
    /// The bucket and the tag of a sample.
    #[inline(always)]
    fn place(self, bytes: &[u8], position: usize) -> (usize, u32) {
        let hash = context(bytes, position).or_bug().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (hash ^ hash >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((((hash >> 32) * self.buckets as u64) >> 32) as usize, hash as u32 & !self.positions)
    }
}

pub(in crate::update::delta) struct FineSet {
    pub(in crate::update::delta) tau: usize,
    shape: BucketShape,
    /// Where each bucket ends among the entries. A bucket with over [`TRIED`] is sorted.
    ends: Vec<u32>,
    entries: Buffer<'static, u32>,
}

impl FineSet {
    /// The buckets for a file of `len` bytes. Each gets five to eight samples.
    const fn buckets(len: usize, tau: usize) -> usize {
        len / if tau < 6 { 24 } else { 4 * tau } + 1
    }

    /// The bytes that a set of this many `samples` takes.
    pub(in crate::update::delta) const fn size(len: usize, tau: usize, samples: usize) -> u64 {
        4 * (Self::buckets(len, tau) as u64 + samples as u64)
    }

    /// The bytes that this set takes.
    pub(in crate::update::delta) fn bytes(&self) -> u64 {
        (size_of_val(&self.ends[..]) + size_of_val(&self.entries[..])) as u64
    }

    /// Samples `old` twice, to count and to place; or gives `None` if the set takes over `room` bytes.
    /// Each of `shares` threads does so for its part of the buckets.
    ///
    /// `progress` takes the number of a pass and a position.
    pub(in crate::update::delta) fn new(
        (old, tau): (&[u8], usize),
        (room, shares): (u64, usize),
        job: &mut Job<'_, Event>,
        progress: impl Fn(usize, usize) -> usize,
    ) -> Result<Option<Self>, Halt> {
        let unused = u32::try_from(old.len()).ok().or_bug().max(1).leading_zeros();
        let buckets = Self::buckets(old.len(), tau);
        let shape = BucketShape { buckets, positions: u32::MAX >> unused };
        let mut ends = Workspace::collect(repeat_n(0u32, buckets))?;
        let share = buckets.div_ceil(shares);
        let slabs = || (0..old.len()).step_by(SLAB).map(|at| at..old.len().min(at + SLAB));
        for slab in slabs() {
            let shares = ends.chunks_mut(share).enumerate();
            job.crew.each(shares, Vec::new, |offsets, (number, sizes)| {
                each_place(
                    (old, tau),
                    slab.clone(),
                    shape,
                    (number * share, sizes),
                    offsets,
                    |_| {},
                )
            })?;
            job.report(Event::Sampled(progress(0, slab.end)))?;
        }

        let total = ends.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
        if Self::size(old.len(), tau, total as usize) > room {
            return Ok(None);
        }
        let mut entries = Workspace::heap().take(total as usize)?;
        let mut rest = &mut entries[..];
        let shares = ends.chunks_mut(share).enumerate().rev().map(|(number, counters)| {
            let first_entry = counters.first().copied().or_bug() as usize;
            let entries = rest.split_off_mut(first_entry..).or_bug();
            Share { first_bucket: number * share, counters, first_entry, entries }
        });
        let mut shares = Workspace::collect(shares)?;
        for slab in slabs() {
            job.crew.each(shares.iter_mut(), Vec::new, |offsets, share| {
                share.place((old, tau), slab.clone(), shape, offsets)
            })?;
            job.report(Event::Sampled(progress(1, slab.end)))?;
        }
        for first in (0..share).step_by(SORTED) {
            let sort = |(): &mut (), share: &mut Share<'_>| {
                share.sort(first..first + SORTED);
                Ok(())
            };
            job.crew.each(shares.iter_mut(), || (), sort)?;
            job.report(Event::Sampled(progress(1, old.len())))?;
        }
        Ok(Some(Self { tau, shape, ends, entries }))
    }

    /// Some samples that may have the context at `position` in `new`: those nearest to `near`.
    #[inline]
    pub(super) fn like(
        &self,
        new: &[u8],
        position: usize,
        near: usize,
    ) -> impl Iterator<Item = usize> {
        let ((bucket, tag), positions) = (self.shape.place(new, position), self.shape.positions);
        // No bucket comes before the first.
        let end = |bucket: usize| self.ends.get(bucket).map_or(0, |&end| end as usize);
        let entries = self.entries.get(end(bucket.wrapping_sub(1))..end(bucket)).or_bug();
        let tried = nearest(entries, tag | near.min(positions as usize) as u32);
        let alike = tried.iter().filter(move |&entry| entry & !positions == tag);
        alike.map(move |entry| (entry & positions) as usize)
    }
}

/// The buckets that one thread fills.
struct Share<'a> {
    first_bucket: usize,
    /// Where the next entry of each bucket goes, among all entries.
    counters: &'a mut [u32],
    first_entry: usize,
    entries: &'a mut [u32],
}

impl Share<'_> {
    /// Enters its samples among those in `slab`.
    fn place(
        &mut self,
        old: (&[u8], usize),
        slab: Range<usize>,
        shape: BucketShape,
        offsets: &mut Vec<u32>,
    ) -> Result<(), Halt> {
        each_place(old, slab, shape, (self.first_bucket, self.counters), offsets, |placed| {
            for &[place, entry] in placed {
                let slot = self.entries.get_mut(place as usize - self.first_entry);
                slot.none_is_bug().into_iter().for_each(|slot| *slot = entry);
            }
        })
    }

    /// Sorts those of its own `buckets` that it has, if they are large.
    fn sort(&mut self, buckets: Range<usize>) {
        let end = |&end: &u32| end as usize - self.first_entry;
        // No bucket comes before the first.
        let mut start = self.counters.get(buckets.start.wrapping_sub(1)).map_or(0, end);
        for end in self.counters.iter().take(buckets.end).skip(buckets.start).map(end) {
            let bucket = self.entries.get_mut(core::mem::replace(&mut start, end)..end).or_bug();
            if bucket.len() > TRIED {
                bucket.sort_unstable();
            }
        }
    }
}

/// Counts on in `counters`, which are those of the buckets from `first` on, and shows `visit` their
/// samples in `slab`: the old count and the entry of each.
///
/// The loops that miss the cache are short, so that their misses overlap.
#[inline]
fn each_place(
    (old, tau): (&[u8], usize),
    slab: Range<usize>,
    shape: BucketShape,
    (first, counters): (usize, &mut [u32]),
    offsets: &mut Vec<u32>,
    mut visit: impl FnMut(&[[u32; 2]]),
) -> Result<(), Halt> {
    let mut batch = [[0; 2]; 512];
    for start in slab.clone().step_by(PIECE) {
        sample((old, tau), start..slab.end.min(start + PIECE), offsets)?;
        for samples in offsets.chunks(batch.len()) {
            let mut count = 0;
            for position in samples.iter().map(|&offset| start + offset as usize) {
                let (bucket, tag) = shape.place(old, position);
                if let Some(slot) = batch.get_mut(count).none_is_bug() {
                    *slot = [bucket.wrapping_sub(first) as u32, tag | position as u32];
                }
                count += usize::from(bucket.wrapping_sub(first) < counters.len());
            }
            let own = batch.get_mut(..count).or_bug();
            for [bucket, _] in own.iter_mut() {
                if let Some(counter) = counters.get_mut(*bucket as usize).none_is_bug() {
                    (*bucket, *counter) = (*counter, *counter + 1);
                }
            }
            visit(own);
        }
    }
    Ok(())
}
