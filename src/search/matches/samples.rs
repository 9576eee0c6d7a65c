//! The reference's samples by the keys of their contexts, in under eight bytes each.

use alloc::vec::Vec;
use core::hint::black_box;

use super::shard::{Bucket, FINGERPRINT_BITS, PackedSample, Pile, Shard, TAG_BITS};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};

/// The samples in a bucket, on average.
const LOAD: usize = 6;

/// The number of keys that are looked up together, so that their cache misses overlap.
pub(super) const BATCH: usize = 256;

/// The numbers of shards and buckets, which map a key to its bucket.
#[derive(Clone, Copy)]
pub(super) struct ShardShape {
    samples: usize,
    shards: usize,
    /// The buckets in each shard.
    buckets: usize,
}

impl ShardShape {
    /// The shape for about this many `samples`.
    pub(super) fn new(samples: usize) -> Self {
        let buckets = samples / LOAD + 1;
        let shards = buckets.div_ceil(1 << (FINGERPRINT_BITS - TAG_BITS - 1));
        Self { samples, shards, buckets: buckets.div_ceil(shards) }
    }

    /// A key's shard, and its fingerprint there.
    #[inline(always)]
    pub(super) fn place(self, key: u64) -> (usize, u32) {
        let scaled = |half: u64, count: usize| (half * count as u64) >> 32;
        let fingerprint = scaled(u64::from(key as u32), self.buckets << TAG_BITS);
        (scaled(key >> 32, self.shards) as usize, fingerprint as u32)
    }

    /// One worker's empty piles, one for each shard, sized for its share among `workers`.
    pub(super) fn piles(self, workers: usize) -> Result<Vec<Pile>, NoRoom> {
        let mut piles = Workspace::collect((0..self.shards).map(|_| Pile::default()))?;
        let share = self.samples / self.shards / workers;
        piles.iter_mut().try_for_each(|pile| pile.reserve(share + share / 16))?;
        Ok(piles)
    }
}

pub(super) struct SampleTable {
    shape: ShardShape,
    shards: Vec<Shard>,
}

/// A key that the table may hold.
#[derive(Clone, Copy)]
struct Probe<'a> {
    /// The key's index in the batch.
    number: usize,
    fingerprint: u32,
    entries: &'a [PackedSample],
    /// The buckets from the key's own on.
    buckets: &'a [Bucket],
}

/// A buffer that each batch of look-ups uses in turn.
#[derive(Default)]
pub(super) struct Probes<'a>(Vec<Probe<'a>>);

impl SampleTable {
    /// Sorts the `piles` of all workers, and frees each pile once its shard is built. Also returns
    /// the sorted positions of the crowded samples: those that share their key with more than `crowd`.
    pub(super) fn new<B: Send>(
        shape: ShardShape,
        piles: &mut [Vec<Pile>],
        crowd: usize,
        crew: Crew<'_, B>,
    ) -> Result<(Self, Vec<usize>), Halt<B>> {
        let mut shards = Workspace::collect((0..shape.shards).map(|_| Shard::default()))?;
        let work = shards.iter_mut().enumerate().map(|(number, shard)| {
            let own = piles.iter_mut().filter_map(|piles| piles.get_mut(number));
            (shard, Workspace::collect(own.map(core::mem::take)))
        });
        let crowded = crew.each(work, Vec::new, |crowded, (shard, piles)| {
            *shard = Shard::new(&piles?, shape.buckets, crowd, crowded)?;
            Ok(())
        })?;
        let mut crowded = Workspace::collect(crowded.into_iter().flatten())?;
        crew.sort(&mut crowded, |&position| position)?;
        Ok((Self { shape, shards }, crowded))
    }

    /// Appends to `hits` each position that may have one of the `keys`, after that key's index. A
    /// crowded key gets the one position [`CROWDED`](super::shard::CROWDED).
    ///
    /// Each loop that misses the cache is short and does not branch on what it reads, so that the
    /// misses overlap.
    #[inline]
    pub(super) fn find<'a>(
        &'a self,
        keys: impl ExactSizeIterator<Item = u64>,
        Probes(probes): &mut Probes<'a>,
        hits: &mut Vec<(usize, u64)>,
    ) -> Result<(), NoRoom> {
        probes.clear();
        Workspace::reserve(probes, keys.len())?;
        probes.extend(keys.enumerate().map(|(number, key)| {
            let (shard, fingerprint) = self.shape.place(key);
            let (entries, buckets) = (self.shards.get(shard))
                .none_is_bug()
                .map_or((&[][..], &[][..]), |shard| (&shard.entries, &shard.buckets));
            let buckets = buckets.get((fingerprint >> TAG_BITS) as usize..).or_bug();
            Probe { number, fingerprint, entries, buckets }
        }));
        let firsts = probes.iter().filter_map(|probe| probe.buckets.first());
        black_box(firsts.fold(0, |all, bucket| all ^ bucket.start));

        let (cells, mut kept) =
            (core::cell::Cell::from_mut(&mut probes[..]).as_slice_of_cells(), 0);
        for probe in cells.iter().map(core::cell::Cell::get) {
            if let (Some(place), Some(bucket)) = (cells.get(kept), probe.buckets.first()) {
                place.set(probe);
                kept += usize::from(bucket.may_hold(probe.fingerprint));
            }
        }
        probes.truncate(kept);
        for probe in probes.iter_mut() {
            if let [bucket, next, ..] = probe.buckets {
                let own = probe.entries.get(bucket.start as usize..next.start as usize);
                probe.entries = own.or_bug();
            }
        }
        let ends =
            probes.iter().filter_map(|probe| probe.entries.first().zip(probe.entries.last()));
        black_box(ends.fold(0, |all, (first, last)| all ^ first.tag() ^ last.tag()));

        for probe in probes.iter() {
            Workspace::reserve(hits, probe.entries.len())?;
            let equal = probe.entries.iter().filter(|entry| entry.has_tag_of(probe.fingerprint));
            hits.extend(equal.map(|entry| (probe.number, entry.position())));
        }
        Ok(())
    }
}
