//! Longest common extensions: how far the text reads alike from two positions.
//!
//! An [`Lce`] keeps the suffixes at a synchronizing set in sorted order. Two positions that agree
//! on `3 * tau` symbols reach their next samples together, or else lie in runs, whose ends those
//! samples mark. So a query takes `O(tau / w)` word comparisons plus a constant, for `w` symbols
//! in a word, and the index takes `O(n / tau)` words. No fingerprints are used. The method is
//! Kempa and Kociumaka's (STOC 2019).
//!
//! ```
//! use tausync::{Bytes, lce::Lce};
//!
//! let text = "a rose is ".repeat(1000) + "a rose";
//! let index = Lce::new(Bytes::new(text.as_bytes()), 16)?;
//! assert_eq!(index.lce(0, 10), text.len() - 10);
//! assert!(index.compare(10, 0).is_lt());
//! # Ok::<(), tausync::Error>(())
//! ```

mod minima;
mod suffixes;

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

use minima::Minima;

use crate::error::Error;
use crate::sync::{Index, scan};
use crate::text::Text;

/// The scan rule's set serves while it has at most this many positions in each tau symbols.
const SCAN_FACTOR: usize = 8;

/// An index for longest common extensions in one text.
///
/// On real text it keeps about `55 / tau` bytes a symbol on a 64-bit machine.
#[derive(Clone)]
pub struct Lce<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    text: Text<'a, BITS, WORD>,
    tau: usize,
    samples: Vec<usize>,
    /// Entry `b` is the number of samples before position `b << shift`.
    before: Vec<usize>,
    shift: u32,
    /// Each sample's place among the sorted suffixes.
    ranks: Vec<usize>,
    /// By rank, the symbols that a suffix shares with the one before it.
    shared: Minima,
}

impl<'a, const BITS: u32, const WORD: u32> Lce<'a, BITS, WORD> {
    /// Indexes `text`. A greater `tau` gives a smaller index and slower long extensions.
    ///
    /// Takes the time of one synchronizing set and of sorting its `m` samples: `O(log m)`
    /// comparisons for each word of text, and `O(m log² m)` steps at worst.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; those of [`Index::new`], which is built only for a text that the scan
    /// rule samples too densely.
    pub fn new(text: Text<'a, BITS, WORD>, tau: usize) -> Result<Self, Error> {
        let most = (text.len() / tau.max(1) + 1).saturating_mul(SCAN_FACTOR);
        let samples = samples(text, tau, most)?;
        let (ranks, shared) = suffixes::sort(text, &samples, tau);

        let shift = (tau.ilog2() + 1).min(usize::BITS - 1);
        let mut before = Vec::with_capacity((text.len() >> shift) + 2);
        for (count, sample) in samples.iter().enumerate() {
            before.resize((sample >> shift) + 1, count);
        }
        before.resize((text.len() >> shift) + 2, samples.len());
        Ok(Self { text, tau, samples, before, shift, ranks, shared: Minima::new(shared) })
    }

    /// How many symbols match from `i` and from `j` on; 0 if either lies at or past the end.
    ///
    /// Compares at most `3 * tau` symbols, a word at a time.
    #[inline]
    pub fn lce(&self, i: usize, j: usize) -> usize {
        let near = self.tau.saturating_mul(3);
        let matched = self.text.common_prefix(i, j, near);
        if matched < near { matched } else { self.far(i, j) }
    }

    /// The lexicographic order of the suffixes from `i` and from `j`, at the cost of
    /// [`lce`](Self::lce). A suffix from the end, or past it, is empty.
    pub fn compare(&self, i: usize, j: usize) -> Ordering {
        let matched = self.lce(i, j);
        self.text.get(i + matched).cmp(&self.text.get(j + matched))
    }

    /// The bytes that the index holds on the heap, beside the text.
    pub fn heap_bytes(&self) -> usize {
        let words = self.samples.capacity() + self.before.capacity() + self.ranks.capacity();
        (words + self.shared.words()) * size_of::<usize>()
    }

    /// The extension of two positions that agree on `3 * tau` symbols.
    fn far(&self, i: usize, j: usize) -> usize {
        let ((to_a, a), (to_b, b)) = (self.next_sample(i), self.next_sample(j));
        match (self.ranks.get(a), self.ranks.get(b)) {
            _ if i == j => self.text.len() - i,
            (Some(&a), Some(&b)) if to_a == to_b => {
                to_a + self.shared.least(a.min(b) + 1..a.max(b) + 1)
            }
            // Both lie in runs, and a run ends one symbol before its next sample's context does.
            _ => to_a.min(to_b) + 2 * self.tau - 1,
        }
    }

    /// The distance to the first sample from `position` on, and that sample's number. The first
    /// position without a context stands in after the last sample.
    fn next_sample(&self, position: usize) -> (usize, usize) {
        let count = |bucket| self.before.get(bucket).copied().unwrap_or(self.samples.len());
        let (first, end) = (count(position >> self.shift), count((position >> self.shift) + 1));
        let nearby = self.samples.get(first..end).unwrap_or_default();
        let number = first + nearby.partition_point(|&sample| sample < position);
        let sample = self.samples.get(number).copied();
        (sample.unwrap_or(self.text.len() + 1 - 2 * self.tau) - position, number)
    }
}

/// A synchronizing set: the scan rule's, which is the fastest to find, if it has at `most` so many
/// positions, and else the index's, whose size is bounded for every text.
fn samples<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    most: usize,
) -> Result<Vec<usize>, Error> {
    let mut samples: Vec<_> = scan::positions(text, tau)?.take(most.saturating_add(1)).collect();
    if samples.len() > most {
        samples = Index::new(text)?.sync_set(tau)?.into_vec();
    }
    samples.shrink_to_fit();
    Ok(samples)
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Lce<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lce").field("text", &self.text).field("tau", &self.tau).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Lce<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Lce {{ text: {}, tau: {} }}", self.text, self.tau);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Bytes;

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
}
