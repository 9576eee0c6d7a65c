//! Windows, the fragments of the least length `L`, and how equal ones find each other.
//!
//! Every match starts with a pair of equal windows whose preceding symbols differ. A window that
//! holds a sample's whole context belongs to the first such sample. With `L >= 3 * tau - 1`, any
//! other window lies in a run. Both cases depend on the window's symbols alone.

use core::ops::{ControlFlow, Range};

use super::hash::{self, Rolling};
use super::joint::Part;
use crate::runs;
use crate::scan;
use crate::text::Text;

/// Under this tau, samples would be hardly fewer than windows, so none are taken.
const LEAST_TAU: usize = 4;

/// Consecutive windows of one part, named by their starts.
pub(super) struct Stretch {
    pub(super) part: Part,
    pub(super) starts: Range<usize>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// They belong to the sample at this position.
    Sampled(usize),
    /// They lie in a run with this period.
    Periodic(usize),
    /// They are too short to be sampled.
    Short,
}

/// The starts `first`, `first + step` and so on below `end`, of equal windows that follow equal
/// symbols.
#[derive(Clone, Copy)]
pub(super) struct Series {
    pub(super) first: usize,
    pub(super) step: usize,
    pub(super) end: usize,
}

impl Series {
    pub(super) fn single(first: usize) -> Self {
        Self { first, step: 1, end: first + 1 }
    }

    pub(super) fn is_single(self) -> bool {
        self.end - self.first <= self.step
    }

    pub(super) fn starts(self) -> impl Iterator<Item = usize> {
        (self.first..self.end).step_by(self.step.max(1))
    }
}

/// The low bits of a window's key: the symbol before it plus one, or 0 at the start of a part.
pub(super) const BEFORE: u64 = (1 << 17) - 1;

pub(super) struct Windows<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    pub(super) len: usize,
    pub(super) tau: usize,
}

impl<'a, const BITS: u32, const WORD: u32> Windows<'a, BITS, WORD> {
    pub(super) fn new(text: Text<'a, BITS, WORD>, len: usize) -> Self {
        Self { text, len, tau: len.saturating_add(1) / 3 }
    }

    /// The first window that holds the context of `sample`.
    pub(super) fn first_around(&self, sample: usize) -> usize {
        sample.saturating_sub(self.len - 2 * self.tau)
    }

    /// The key of the context of `sample`.
    #[inline]
    pub(super) fn sample_key(&self, sample: usize) -> u64 {
        hash::of_context(self.text, sample, 2 * self.tau)
    }

    pub(super) fn rolling(&self) -> Rolling<'a, BITS, WORD> {
        Rolling::new(self.text, self.len)
    }

    /// Visits the windows of `part` that start in `positions`, from left to right.
    #[inline]
    pub(super) fn stretches<B>(
        &self,
        part: Part,
        positions: &Range<usize>,
        mut visit: impl FnMut(Stretch) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut next = positions.start.max(part.start);
        let end = positions.end.min((part.end + 1).saturating_sub(self.len));
        if next >= end {
            return ControlFlow::Continue(());
        }
        // Eight symbols take whole bytes.
        let origin = next / 8 * 8;
        let bytes = self.text.as_packed().get(Text::<BITS, WORD>::packed_len(origin)..);
        let piece = Text::<BITS, WORD>::of(bytes.unwrap_or_default(), end - 1 + self.len - origin);
        let Some(Ok(samples)) = (self.tau >= LEAST_TAU).then(|| scan::positions(piece, self.tau))
        else {
            return visit(Stretch { part, starts: next..end, kind: Kind::Short });
        };

        let periodic = |starts: Range<usize>| {
            let start = starts.start - origin;
            let run = runs::extend(piece, start..start + self.tau / 3 * 2);
            let kind = Kind::Periodic(run.map_or(starts.len(), |run| run.period));
            Stretch { part, starts, kind }
        };
        for sample in samples.map(|sample| origin + sample) {
            let starts = self.first_around(sample).max(next)..end.min(sample + 1);
            if !starts.is_empty() {
                if next < starts.start {
                    visit(periodic(next..starts.start))?;
                }
                next = starts.end;
                visit(Stretch { part, starts, kind: Kind::Sampled(sample) })?;
            }
        }
        if next < end { visit(periodic(next..end)) } else { ControlFlow::Continue(()) }
    }

    /// All windows of `stretch`, with their keys. A run gives its first window and one series for
    /// each phase, however long it is.
    pub(super) fn keyed(
        &self,
        stretch: &Stretch,
        rolling: &mut Rolling<'a, BITS, WORD>,
    ) -> impl ExactSizeIterator<Item = (u64, Series)> {
        let (Range { start, end }, part) = (stretch.starts.clone(), stretch.part);
        let step = if let Kind::Periodic(period) = stretch.kind { period } else { end - start };
        (start..end.min(start + step + 1)).map(move |first| {
            let before =
                if first > part.start { u64::from(self.text.symbol(first - 1)) + 1 } else { 0 };
            let series =
                if first > start { Series { first, step, end } } else { Series::single(first) };
            (rolling.at(first) & !BEFORE | before, series)
        })
    }
}
