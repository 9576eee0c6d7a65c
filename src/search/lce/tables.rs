//! What an index for extensions keeps beside its text.

use alloc::vec::Vec;
use core::iter::repeat_n;

use super::minima::RangeMinima;
use super::suffixes;
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::index::Index;
use crate::sample::{bitscan, scan};

/// A set from one pass serves while it has at most this many positions in each tau symbols.
const SCAN_FACTOR: usize = 8;

#[derive(Clone, Copy)]
struct Sample {
    position: usize,
    /// Its place among the sorted suffixes.
    rank: usize,
    /// Its entry of [`Tables::shared`]. For two copies of a passage, this spares a cache miss.
    shared: usize,
}

#[derive(Clone)]
pub(crate) struct Tables {
    pub(super) tau: usize,
    samples: Vec<Sample>,
    /// Entry `b` is the number of samples before position `b << shift`.
    before: Vec<usize>,
    shift: u32,
    /// By rank, the symbols that a suffix shares with the one before it.
    shared: RangeMinima,
}

impl Tables {
    pub(crate) fn new<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Result<Self, Error> {
        let most = (text.len() / tau.max(1) + 1).saturating_mul(SCAN_FACTOR);
        let samples = samples(text, tau, most)?;
        let (ranks, shared) = suffixes::sort(text, &samples, tau)?;

        let shift = (tau.ilog2() + 1).min(usize::BITS - 1);
        let mut before = Vec::new();
        Workspace::reserve(&mut before, (text.len() >> shift) + 2)?;
        for (count, sample) in samples.iter().enumerate() {
            before.resize((sample >> shift) + 1, count);
        }
        before.resize((text.len() >> shift) + 2, samples.len());
        let sample = |(&position, rank): (&usize, usize)| Sample {
            position,
            rank,
            shared: shared.get(rank).copied().or_bug(),
        };
        let samples = Workspace::collect(samples.iter().zip(ranks).map(sample))?;
        Ok(Self { tau, samples, before, shift, shared: RangeMinima::new(shared)? })
    }

    pub(super) fn suffix_array(&self) -> Result<Vec<usize>, NoRoom> {
        let mut sorted = Workspace::collect(repeat_n(0, self.samples.len()))?;
        for sample in &self.samples {
            sorted
                .get_mut(sample.rank)
                .none_is_bug()
                .into_iter()
                .for_each(|slot| *slot = sample.position);
        }
        Ok(sorted)
    }

    pub(super) fn lcp_array(&self) -> &[usize] {
        self.shared.values()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let words = 3 * self.samples.capacity() + self.before.capacity();
        (words + self.shared.words()) * size_of::<usize>()
    }

    /// The extension of two positions inside the `text` that the tables were built for.
    #[inline(never)]
    pub(crate) fn lce<const BITS: u32, const WORD: u32>(
        &self,
        text: Text<'_, BITS, WORD>,
        i: usize,
        j: usize,
    ) -> usize {
        if i == j {
            return text.len() - i;
        }
        let (a, b, near) = (self.next_sample(i), self.next_sample(j), self.tau.saturating_mul(3));
        if let (Some(a), Some(b)) = (a, b)
            && a.position - i == b.position - j
        {
            let (low, high) = if a.rank < b.rank { (a, b) } else { (b, a) };
            let (lead, ranks) = (a.position - i, low.rank + 1..high.rank + 1);
            let whole =
                lead + if ranks.len() == 1 { high.shared } else { self.shared.least(ranks) };
            // Past `near` symbols without a sample, both lie in runs that reach their samples.
            let matched = text.common_prefix(i, j, lead.min(near));
            return if matched < lead.min(near) { matched } else { whole };
        }
        // If these match, both lie in runs. A run ends one symbol before its next sample's context
        // does, or with the text.
        let matched = text.common_prefix(i, j, near);
        let end = |next: Option<Sample>| {
            next.map_or(text.len(), |sample| sample.position + 2 * self.tau - 1)
        };
        if matched < near { matched } else { (end(a) - i).min(end(b) - j) }
    }

    /// The first sample from `position` on.
    #[inline]
    fn next_sample(&self, position: usize) -> Option<Sample> {
        let bucket = position >> self.shift;
        let &[first, end] = self.before.get(bucket..)?.first_chunk()?;
        let passed = self.samples.get(first..end)?.partition_point(|at| at.position < position);
        self.samples.get(first + passed).copied()
    }
}

/// A synchronizing set: the one that is fastest to find, if it has at `most` so many
/// positions, and else the index's, whose size is bounded for every text.
fn samples<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    most: usize,
) -> Result<Vec<usize>, Error> {
    let scanned = if tau < bitscan::FASTER_TAU {
        Workspace::collect(scan::positions(text, tau)?.take(most.saturating_add(1)))?
    } else {
        Workspace::collect(bitscan::positions(text, tau)?.take(most.saturating_add(1)))?
    };
    if scanned.len() <= most {
        return Ok(scanned);
    }
    drop(scanned);
    // An index is much code for so rare a case, and its sets depend on the symbols' values alone.
    // So all widths share the indexes of a few.
    if const { matches!(BITS, 2 | 8 | 16) } {
        indexed(Text::<BITS>::of(text.as_packed(), text.len()), tau)
    } else if const { BITS < 8 } {
        indexed(Text::<8>::of(&widened::<8, _, _>(text)?, text.len()), tau)
    } else {
        indexed(Text::<16>::of(&widened::<16, _, _>(text)?, text.len()), tau)
    }
}

fn indexed<const BITS: u32>(text: Text<'_, BITS>, tau: usize) -> Result<Vec<usize>, Error> {
    Ok(Workspace::collect(Index::new(text)?.sync_set(tau)?.positions())?)
}

/// The symbols of `text`, packed in `WIDE` bits each.
fn widened<const WIDE: u32, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
) -> Result<Vec<u8>, Error> {
    let mut packed = Workspace::collect(repeat_n(0, Text::<WIDE>::packed_len(text.len())))?;
    Text::<WIDE>::pack((0..text.len()).map(|at| text.symbol(at)), &mut packed)?;
    Ok(packed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::text::Bytes;

    #[test]
    fn the_index_takes_over_from_a_scan_that_is_too_dense() -> Result<(), Error> {
        let bytes: Vec<_> = (0..5000u32).map(|i| (i * i % 251 + i / 7) as u8).collect();
        let text = Bytes::new(&bytes);
        let scanned: Vec<_> = scan::positions(text, 40)?.collect();
        let indexed = Index::new(text)?.sync_set(40)?.into_vec();
        assert_ne!(scanned, indexed);
        assert_eq!(samples(text, 40, scanned.len())?, scanned);
        assert_eq!(samples(text, 40, scanned.len() - 1)?, indexed);
        Ok(())
    }

    #[test]
    fn the_index_gives_the_same_samples_for_every_width() -> Result<(), Error> {
        let symbols = || (0..5000u32).map(|i| ((i * i % 251 + i / 7) % 8) as u16);
        let mut room = alloc::vec![0; 10_000];
        let expected = Index::new(Bytes::pack(symbols(), &mut room)?)?.sync_set(40)?.into_vec();
        assert_eq!(samples(Text::<3, 32>::pack(symbols(), &mut room)?, 40, 0)?, expected);
        assert_eq!(
            widened::<16, _, _>(Text::<11, 32>::pack([0x7ff, 0x102], &mut room)?)?,
            [0xff, 7, 2, 1]
        );
        Ok(())
    }
}
