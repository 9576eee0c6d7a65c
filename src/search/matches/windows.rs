//! Windows, the fragments of the least length `L`, and how equal ones find each other.
//!
//! Every match starts with a pair of equal windows whose preceding symbols differ. A window that
//! holds a sample's whole context belongs to the first such sample. With `L >= 3 * tau - 1`, any
//! other window lies in a run. Both cases depend on the window's symbols alone.

use alloc::vec::Vec;
use core::ops::Range;

use super::hash::{self, Rolling};
use super::strand::Strand;
use crate::base::bits::{NoRoom, OrBug};
use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::{bitscan, runs, scan};

/// Under this tau, samples would be hardly fewer than windows, so none are taken.
const LEAST_TAU: usize = 4;

/// The low bits of a window's key: the symbol before it plus one, or 0 at the start of a text.
pub(super) const BEFORE: u64 = (1 << 17) - 1;

#[derive(Clone, Copy)]
pub(super) struct Windows {
    pub(super) len: usize,
    pub(super) tau: usize,
    pub(super) rolling: Rolling,
}

/// Consecutive windows that are looked up one by one, named by their starts.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) starts: Range<usize>,
    /// The period of the run that they lie in, or else their number.
    pub(super) period: usize,
}

impl Stretch {
    pub(super) fn aperiodic(starts: Range<usize>) -> Self {
        Self { period: starts.len(), starts }
    }

    /// The first window, and one for each phase. Every other window equals the one a period before
    /// it, and follows the same symbol.
    pub(super) fn distinct(&self) -> Range<usize> {
        self.starts.start..self.starts.end.min(self.starts.start + self.period + 1)
    }

    /// Whether the [`distinct`](Self::distinct) window at `start` stands for later ones too.
    pub(super) fn repeats(&self, start: usize) -> bool {
        start > self.starts.start && self.period < self.starts.end - start
    }
}

/// Memory for one [`Piece`] after another.
#[derive(Default)]
pub(super) struct Buffers {
    bases: Vec<u8>,
    samples: Vec<u32>,
}

/// Some windows of a strand. Positions count from `origin`, which is 0 or before the first window.
pub(super) struct Piece<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) origin: usize,
    pub(super) samples: &'a [u32],
    starts: Range<usize>,
    /// Whether the strand's last window is among them.
    is_last: bool,
    /// [`Windows::reach`].
    reach: usize,
    /// Tau, if the text is sampled.
    tau: Option<usize>,
}

impl Windows {
    pub(super) fn new(len: usize) -> Self {
        Self { len, tau: len.saturating_add(1) / 3, rolling: Rolling::new(len) }
    }

    /// How far before a sample a window can start that holds its context.
    pub(super) fn reach(&self) -> usize {
        self.len - 2 * self.tau
    }

    /// The windows of a text of `len` symbols that hold the context of `sample`.
    pub(super) fn around(&self, sample: usize, len: usize) -> Range<usize> {
        sample.saturating_sub(self.reach())..(sample + 1).min(self.count(len))
    }

    /// How many a text of `len` symbols has.
    fn count(&self, len: usize) -> usize {
        (len + 1).saturating_sub(self.len)
    }

    /// About how many samples `len` symbols have.
    pub(super) fn expected_samples(&self, len: usize) -> usize {
        if self.is_sampled() { len / self.tau / 5 * 8 } else { 0 }
    }

    /// A piece must have fewer than 2^32 symbols.
    fn is_sampled(&self) -> bool {
        self.tau >= LEAST_TAU && self.len <= 1 << 31
    }

    /// Samples the windows of `strand` that start in `positions`, if there are any.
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
    /// The samples that neither neighbouring piece has as its own.
    pub(super) fn own_samples(&self) -> &[u32] {
        let before = |end: usize| self.samples.partition_point(|&sample| (sample as usize) < end);
        let end = if self.is_last { self.samples.len() } else { before(self.starts.end) };
        self.samples.get(before(self.starts.start)..end).or_bug()
    }

    /// The start after that of the last window.
    #[cfg(feature = "std")]
    pub(super) fn end(&self) -> usize {
        self.starts.end
    }

    /// The first window that belongs to no sample before the one with this `number`.
    #[inline]
    fn first_left(&self, number: usize) -> usize {
        let after = self.samples.get(number.wrapping_sub(1)).map_or(0, |&last| last as usize + 1);
        after.max(self.starts.start)
    }

    /// The windows that belong to the sample with this `number`.
    #[inline]
    pub(super) fn windows_of(&self, number: usize) -> Range<usize> {
        let sample = self.samples.get(number).none_is_bug().map_or(0, |&sample| sample as usize);
        let first = self.first_left(number).max(sample.saturating_sub(self.reach));
        first..self.starts.end.min(sample + 1)
    }

    /// The stretches of windows that belong to no sample, from left to right, each with the number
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

/// The key of the window at `start`.
#[inline]
pub(super) fn window_key<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    rolling: &mut Rolling,
) -> u64 {
    let before = if start > 0 { u64::from(text.symbol(start - 1)) + 1 } else { 0 };
    rolling.at(text, start) & !BEFORE | before
}
