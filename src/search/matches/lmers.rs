//! L-mers, the fragments of the least length `L`, and how equal ones are found.
//!
//! Every match starts with a pair of equal L-mers whose preceding symbols differ. An L-mer that
//! holds a sample's whole context belongs to the first such sample. With `L >= 3 * tau - 1`, any
//! other L-mer lies in a run. Both cases depend on the L-mer's symbols alone.

use alloc::vec::Vec;
use core::ops::Range;

use super::hash::{self, Rolling};
use super::strand::Strand;
use crate::base::bits::{NoRoom, OrBug};
use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::{bitscan, runs, scan};

/// Under this tau, samples would be hardly fewer than L-mers, so none are taken.
const LEAST_TAU: usize = 4;

/// The low bits of an L-mer's key: the symbol before it plus one, or 0 at the start of a text.
pub(super) const BEFORE: u64 = (1 << 17) - 1;

#[derive(Clone, Copy)]
pub(super) struct Lmers {
    pub(super) len: usize,
    pub(super) tau: usize,
    pub(super) rolling: Rolling,
}

/// Consecutive L-mers that are looked up by their own hashes, and not through a sample.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) starts: Range<usize>,
    /// The period of the run that the L-mers lie in. Outside runs it is the number of L-mers.
    pub(super) period: usize,
}

impl Stretch {
    pub(super) fn aperiodic(starts: Range<usize>) -> Self {
        Self { period: starts.len(), starts }
    }

    /// The starts of the first `period + 1` L-mers. Every later L-mer equals the one a period before
    /// it, and follows the same symbol.
    pub(super) fn distinct(&self) -> Range<usize> {
        self.starts.start..self.starts.end.min(self.starts.start + self.period + 1)
    }

    /// Whether the [`distinct`](Self::distinct) L-mer at `start` stands for later ones too.
    pub(super) fn repeats(&self, start: usize) -> bool {
        start > self.starts.start && self.period < self.starts.end - start
    }
}

/// Buffers that each [`Piece`] uses in turn.
#[derive(Default)]
pub(super) struct Buffers {
    bases: Vec<u8>,
    samples: Vec<u32>,
}

/// Consecutive L-mers of a strand, with their samples. Positions count from `origin`, which is 0 or before the first L-mer.
pub(super) struct Piece<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) origin: usize,
    pub(super) samples: &'a [u32],
    starts: Range<usize>,
    /// Whether the piece has the strand's last L-mer.
    is_last: bool,
    /// [`Lmers::reach`].
    reach: usize,
    /// Tau, if the text is sampled.
    tau: Option<usize>,
}

impl Lmers {
    pub(super) fn new(len: usize) -> Self {
        Self { len, tau: len.saturating_add(1) / 3, rolling: Rolling::new(len) }
    }

    /// The greatest distance from the start of an L-mer to a sample whose context it holds.
    pub(super) fn reach(&self) -> usize {
        self.len - 2 * self.tau
    }

    /// The L-mers of a text of `len` symbols that hold the context of `sample`.
    pub(super) fn around(&self, sample: usize, len: usize) -> Range<usize> {
        sample.saturating_sub(self.reach())..(sample + 1).min(self.count(len))
    }

    /// The number of L-mers in a text of `len` symbols.
    fn count(&self, len: usize) -> usize {
        (len + 1).saturating_sub(self.len)
    }

    /// About how many samples `len` symbols have.
    pub(super) fn expected_samples(&self, len: usize) -> usize {
        if self.is_sampled() { len / self.tau / 5 * 8 } else { 0 }
    }

    /// Whether samples are taken. A huge `L` rules them out, as a piece must have under 2^32 symbols.
    fn is_sampled(&self) -> bool {
        self.tau >= LEAST_TAU && self.len <= 1 << 31
    }

    /// Samples the L-mers of `strand` that start in `positions`, if there are any.
    pub(super) fn piece<'a, const BITS: u32, const WORD: u32>(
        &self,
        strand: Strand<'a, BITS, WORD>,
        positions: Range<usize>,
        buffers: &'a mut Buffers,
    ) -> Result<Option<Piece<'a, BITS, WORD>>, NoRoom> {
        let (first, end) = (positions.start, positions.end.min(self.count(strand.len())));
        if first >= end {
            return Ok(None);
        }
        let origin = first.saturating_sub(1) / 8 * 8;
        let text = strand.fragment(origin..end - 1 + self.len, &mut buffers.bases)?;
        let tau = self.is_sampled().then_some(self.tau);
        let append = if self.tau < bitscan::FASTER_TAU { scan::append } else { bitscan::append };
        buffers.samples.clear();
        if let Some(Err(Error::NoRoom(full))) =
            tau.map(|tau| append(text, tau, &mut buffers.samples))
        {
            return Err(full);
        }
        let (starts, reach) = (first - origin..end - origin, self.reach());
        let is_last = end == self.count(strand.len());
        Ok(Some(Piece { text, origin, samples: &buffers.samples, starts, is_last, reach, tau }))
    }

    /// The key of the context of `sample`.
    #[inline(always)]
    pub(super) fn sample_key<const BITS: u32, const WORD: u32>(
        &self,
        text: Text<'_, BITS, WORD>,
        sample: usize,
    ) -> u64 {
        hash::of_fragment(text, sample, 2 * self.tau)
    }
}

impl<const BITS: u32, const WORD: u32> Piece<'_, BITS, WORD> {
    /// The samples that this piece adds to the table. Pieces overlap, but each sample has one owner.
    pub(super) fn own_samples(&self) -> &[u32] {
        let before = |end: usize| self.samples.partition_point(|&sample| (sample as usize) < end);
        let end = if self.is_last { self.samples.len() } else { before(self.starts.end) };
        self.samples.get(before(self.starts.start)..end).or_bug()
    }

    /// One past the start of the last L-mer.
    #[cfg(feature = "std")]
    pub(super) fn end(&self) -> usize {
        self.starts.end
    }

    /// The start of the first L-mer that no sample before sample `number` has taken.
    #[inline]
    fn first_left(&self, number: usize) -> usize {
        let after = self.samples.get(number.wrapping_sub(1)).map_or(0, |&last| last as usize + 1);
        after.max(self.starts.start)
    }

    /// The L-mers that belong to the sample with this `number`.
    #[inline]
    pub(super) fn lmers_of(&self, number: usize) -> Range<usize> {
        let sample = self.samples.get(number).none_is_bug().map_or(0, |&sample| sample as usize);
        let first = self.first_left(number).max(sample.saturating_sub(self.reach));
        first..self.starts.end.min(sample + 1)
    }

    /// The stretches of L-mers that belong to no sample, from left to right, each with the number
    /// of samples before it.
    pub(super) fn gaps(&self) -> impl Iterator<Item = (usize, Stretch)> {
        let inner = self.samples.array_windows().enumerate();
        let inner = inner.filter(|(_, [a, b])| (b - a - 1) as usize > self.reach);
        let last = Some(self.samples.len()).filter(|&count| count > 0);
        let numbers = core::iter::once(0).chain(inner.map(|(number, _)| number + 1)).chain(last);
        numbers.filter_map(|number| Some((number, self.gap_before(number)?)))
    }

    fn gap_before(&self, number: usize) -> Option<Stretch> {
        let next = self.samples.get(number).map(|&next| (next as usize).saturating_sub(self.reach));
        let starts = self.first_left(number)..next.unwrap_or(usize::MAX).min(self.starts.end);
        (!starts.is_empty()).then(|| {
            let head = self.tau.map(|tau| starts.start..starts.start + tau / 3 * 2);
            let run = head.and_then(|head| runs::extend(self.text, head));
            Stretch { period: run.map_or(starts.len(), |run| run.period), starts }
        })
    }
}

/// The key of the L-mer at `start`.
#[inline]
pub(super) fn lmer_key<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    rolling: &mut Rolling,
) -> u64 {
    let before = if start > 0 { u64::from(text.symbol(start - 1)) + 1 } else { 0 };
    rolling.at(text, start) & !BEFORE | before
}
