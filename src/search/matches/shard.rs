//! A share of the reference's samples that is small enough to be sorted inside the cache.
//!
//! Within its shard a sample is known by a *fingerprint*, some bits of its key. The high bits choose
//! a bucket, and the low bits, the *tag*, are kept beside the position. Each bucket has a Bloom filter
//! of its tags, so that most keys that are absent cost one cache miss.

use alloc::vec::Vec;
use core::iter::repeat_n;

use crate::base::bits::{self, NoRoom, OrBug, Workspace};

pub(super) const TAG_BITS: u32 = 10;
const TAG: u32 = (1 << TAG_BITS) - 1;

/// The most bits in a fingerprint.
pub(super) const FINGERPRINT_BITS: u32 = 24;

/// Stored in place of a position, for a context whose samples are too many to keep here.
pub(super) const CROWDED: u64 = (1 << (48 - TAG_BITS)) - 1;

/// Six bytes: a position and a tag in a [`Shard`], or a fingerprint and a distance in a [`Pile`].
#[derive(Clone, Copy)]
pub(super) struct PackedSample([u8; 6]);

impl PackedSample {
    #[inline]
    fn new(number: u64) -> Self {
        let [six @ .., _, _] = number.to_le_bytes();
        Self(six)
    }

    #[inline]
    fn get(self) -> u64 {
        let [a, b, c, d, e, f] = self.0;
        u64::from(u32::from_le_bytes([a, b, c, d])) | u64::from(u16::from_le_bytes([e, f])) << 32
    }

    #[inline]
    fn of_sample(fingerprint: u32, position: u64) -> Self {
        Self::new(position << TAG_BITS | u64::from(fingerprint & TAG))
    }

    #[inline]
    pub(super) fn has_tag_of(self, fingerprint: u32) -> bool {
        self.tag() == fingerprint & TAG
    }

    #[inline]
    pub(super) fn tag(self) -> u32 {
        self.get() as u32 & TAG
    }

    #[inline]
    pub(super) fn position(self) -> u64 {
        self.get() >> TAG_BITS
    }
}

/// The samples that one thread has found for a shard, from left to right.
///
/// An entry holds a fingerprint and the distance from the previous sample. A distance too large for that
/// takes an extra entry first, which has the distance 0 and holds the quotient by `HALF`.
#[derive(Default)]
pub(super) struct Pile {
    entries: Vec<PackedSample>,
    /// The position after the last sample.
    next: u64,
}

impl Pile {
    const HALF: u64 = (1 << FINGERPRINT_BITS) - 1;

    /// Makes room for exactly `more` further entries.
    pub(super) fn reserve(&mut self, more: usize) -> Result<(), NoRoom> {
        let needed = (self.entries.len() + more).saturating_mul(size_of::<PackedSample>());
        self.entries.try_reserve_exact(more).map_err(|_| NoRoom { needed, available: 0 })
    }

    #[inline]
    pub(super) fn push(&mut self, fingerprint: u32, position: u64) -> Result<(), NoRoom> {
        if self.entries.capacity() - self.entries.len() < 2 {
            self.reserve(self.entries.len() / 8 + 8)?;
        }
        let mut skipped = position - core::mem::replace(&mut self.next, position + 1);
        if skipped >= Self::HALF {
            self.entries.push(PackedSample::new((skipped / Self::HALF) << FINGERPRINT_BITS));
            skipped %= Self::HALF;
        }
        self.entries
            .push(PackedSample::new(u64::from(fingerprint) << FINGERPRINT_BITS | (skipped + 1)));
        Ok(())
    }

    /// The fingerprints and positions.
    fn samples(&self) -> impl Iterator<Item = (u32, u64)> {
        let mut next = 0;
        self.entries.iter().filter_map(move |entry| {
            let (high, distance) = (entry.get() >> FINGERPRINT_BITS, entry.get() & Self::HALF);
            next += if distance == 0 { high * Self::HALF } else { distance };
            (distance > 0).then(|| (high as u32, next - 1))
        })
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Bucket {
    /// The index of the bucket's first entry. Its entries end at the next bucket's `start`.
    pub(super) start: u32,
    filter: u32,
}

impl Bucket {
    #[inline]
    fn bits(fingerprint: u32) -> u32 {
        1 << (fingerprint & 31) | 1 << (fingerprint >> 5 & 31)
    }

    #[inline]
    pub(super) fn may_hold(self, fingerprint: u32) -> bool {
        !self.filter & Self::bits(fingerprint) == 0
    }
}

#[derive(Default)]
pub(super) struct Shard {
    /// The buckets, and an extra one whose `start` ends the last.
    pub(super) buckets: Vec<Bucket>,
    pub(super) entries: Vec<PackedSample>,
}

impl Shard {
    /// Sorts `piles` into `count` buckets. Where over `crowd` samples share a fingerprint, their positions
    /// go to `crowded` instead.
    pub(super) fn new(
        piles: &[Pile],
        count: usize,
        crowd: usize,
        crowded: &mut Vec<usize>,
    ) -> Result<Self, NoRoom> {
        let mut buckets = Workspace::collect(repeat_n(Bucket::default(), count + 1))?;
        let mut places = Workspace::collect(repeat_n(0usize, count))?;
        let samples = || piles.iter().flat_map(Pile::samples);
        samples().for_each(|(fingerprint, _)| {
            let number = (fingerprint >> TAG_BITS) as usize;
            if let (Some(bucket), Some(size)) =
                (buckets.get_mut(number).none_is_bug(), places.get_mut(number))
            {
                bucket.filter |= Bucket::bits(fingerprint);
                *size += 1;
            }
        });
        let total =
            places.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
        let mut entries = Workspace::collect(repeat_n(PackedSample::new(0), total))?;
        samples().for_each(|(fingerprint, position)| {
            if let Some(place) = places.get_mut((fingerprint >> TAG_BITS) as usize).none_is_bug()
                && let Some(entry) = entries.get_mut(*place).none_is_bug()
            {
                (*entry, *place) = (PackedSample::of_sample(fingerprint, position), *place + 1);
            }
        });

        // At most `crowd` entries stay for each fingerprint, so their number fits 32 bits.
        let (mut start, mut kept) = (0, 0);
        for (next, end) in buckets.iter_mut().skip(1).zip(places) {
            let mut len = end - start;
            if len > crowd {
                len = thin(entries.get_mut(start..end).or_bug(), crowd, crowded)?;
            }
            if kept < start {
                bits::shift_down(entries.get_mut(kept..start + len).or_bug(), start - kept);
            }
            (start, kept) = (end, kept + len);
            next.start = kept as u32;
        }
        entries.truncate(kept);
        Ok(Self { buckets, entries })
    }
}

/// Replaces each crowded group in `bucket` by one entry, and counts the entries that are left.
fn thin(
    bucket: &mut [PackedSample],
    crowd: usize,
    crowded: &mut Vec<usize>,
) -> Result<usize, NoRoom> {
    bucket.sort_unstable_by_key(|entry| entry.tag());
    let bucket = core::cell::Cell::from_mut(bucket).as_slice_of_cells();
    let mut free = bucket.iter();
    for mut group in bucket.chunk_by(|a, b| a.get().tag() == b.get().tag()) {
        if group.len() > crowd {
            Workspace::reserve(crowded, group.len())?;
            crowded.extend(group.iter().map(|entry| entry.get().position() as usize));
            group = group.get(..1).or_bug();
            group
                .iter()
                .for_each(|entry| entry.update(|old| PackedSample::of_sample(old.tag(), CROWDED)));
        }
        group.iter().zip(&mut free).for_each(|(from, to)| to.set(from.get()));
    }
    Ok(bucket.len() - free.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Texts that reach these distances are too large for the other tests.
    #[test]
    fn a_pile_gives_back_samples_at_any_distance() -> Result<(), NoRoom> {
        let distances =
            [1, 1, Pile::HALF, Pile::HALF + 1, Pile::HALF + 2, 1 << 37, 2 * Pile::HALF + 1];
        let (mut pile, mut expected, mut next) = (Pile::default(), Vec::new(), 0);
        for (distance, fingerprint) in
            distances.into_iter().zip([0, (1 << FINGERPRINT_BITS) - 1].into_iter().cycle())
        {
            next += distance;
            pile.push(fingerprint, next - 1)?;
            expected.push((fingerprint, next - 1));
        }
        assert!(pile.samples().eq(expected));
        Ok(())
    }
}
