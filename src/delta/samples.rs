//! The old file's samples, by the hashes of their contexts.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::Range;

use crate::bits::{Buffer, NoRoom, OrBug, Workspace, workers};
use crate::error::Error;
use crate::scan;
use crate::text::Bytes;

/// Every match of `3 * tau - 1` bytes holds a sample, unless it is a run. In a file too large for
/// any cache, short matches cost more time than they are worth.
pub(super) fn tau(old: &[u8]) -> usize {
    if old.len() < 1 << 25 { 4 } else { 6 }
}

/// The bytes of the old file for each bucket.
const SPAN: usize = 24;

/// The bytes that are sampled at a time.
const PIECE: usize = 1 << 14;

/// The samples that one look-up tries. A bucket with more is sorted.
const TRIED: usize = 32;

/// Calls `visit` with the samples in `range`, some at a time, counted from a start.
pub(super) fn each_piece(
    (bytes, tau): (&[u8], usize),
    range: Range<usize>,
    buffer: &mut Vec<u32>,
    mut visit: impl FnMut(usize, &[u32]) -> Result<(), NoRoom>,
) -> Result<(), NoRoom> {
    for start in range.clone().step_by(PIECE) {
        let end = bytes.len().min(range.end.min(start + PIECE) + 2 * tau - 1);
        buffer.clear();
        let piece = Bytes::new(bytes.get(start..end).or_bug());
        if let Err(Error::NoRoom(full)) = scan::append(piece, tau, buffer) {
            return Err(full);
        }
        visit(start, buffer)?;
    }
    Ok(())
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

pub(super) struct OldSamples<'a> {
    pub(super) old: &'a [u8],
    shape: BucketShape,
    /// Where each bucket ends among the entries.
    ends: Vec<u32>,
    entries: Buffer<'static, u32>,
}

impl<'a> OldSamples<'a> {
    /// Samples `old` twice, to count and to place. Each thread does so for a share of the buckets.
    pub(super) fn new(old: &'a [u8], threads: usize) -> Result<Self, Error> {
        let too_long = |_| Error::TooLong { len: old.len(), max: u32::MAX as usize };
        let unused = u32::try_from(old.len()).map_err(too_long)?.max(1).leading_zeros();
        let shape = BucketShape { buckets: old.len() / SPAN + 1, positions: u32::MAX >> unused };
        let mut ends = Workspace::collect(repeat_n(0u32, shape.buckets))?;
        let share = shape.buckets.div_ceil(workers::workers(threads, (old.len() >> 20).min(8)));
        let shares = ends.chunks_mut(share).enumerate();
        workers::each(shares, threads, Vec::new, |buffer, (number, sizes)| {
            each_place(old, shape, number * share, sizes, buffer, |_| {})
        })?;

        let total = ends.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
        let mut entries = Workspace::heap().take(total as usize)?;
        let mut rest = &mut entries[..];
        let shares = ends.chunks_mut(share).enumerate().rev().map(|(number, starts)| {
            let first = starts.first().copied().or_bug() as usize;
            (number, starts, first, rest.split_off_mut(first..).or_bug())
        });
        workers::each(shares, threads, Vec::new, |buffer, (number, ends, first, entries)| {
            each_place(old, shape, number * share, ends, buffer, |placed| {
                for &[place, entry] in placed {
                    entries
                        .get_mut(place as usize - first)
                        .none_is_bug()
                        .into_iter()
                        .for_each(|slot| *slot = entry);
                }
            })?;
            let mut start = 0;
            for end in ends.iter().map(|&end| end as usize - first) {
                let bucket = entries.get_mut(core::mem::replace(&mut start, end)..end);
                bucket
                    .into_iter()
                    .filter(|bucket| bucket.len() > TRIED)
                    .for_each(<[_]>::sort_unstable);
            }
            Ok(())
        })?;
        Ok(Self { old, shape, ends, entries })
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
        let end = |bucket: usize| self.ends.get(bucket).map_or(0, |&end| end as usize);
        let mut entries = self.entries.get(end(bucket.wrapping_sub(1))..end(bucket)).or_bug();
        if let Some(last) = entries.len().checked_sub(TRIED).filter(|&last| last > 0) {
            let wanted = tag | near.min(positions as usize) as u32;
            let first = entries
                .partition_point(|&entry| entry < wanted)
                .saturating_sub(TRIED / 2)
                .min(last);
            entries = entries.get(first..first + TRIED).or_bug();
        }
        let alike = entries.iter().filter(move |&entry| entry & !positions == tag);
        alike.map(move |entry| (entry & positions) as usize)
    }
}

/// Counts on in `counters`, which are those of the buckets from `first` on, and shows `visit` their
/// samples: the old count and the entry of each.
///
/// The loops that miss the cache are short, so that their misses overlap.
#[inline]
fn each_place(
    old: &[u8],
    shape: BucketShape,
    first: usize,
    counters: &mut [u32],
    buffer: &mut Vec<u32>,
    mut visit: impl FnMut(&[[u32; 2]]),
) -> Result<(), NoRoom> {
    let mut batch = [[0; 2]; 512];
    each_piece((old, tau(old)), 0..old.len(), buffer, |start, samples| {
        for samples in samples.chunks(batch.len()) {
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
        Ok(())
    })
}
