//! The runs of a block, found by comparing it with itself.

use core::ops::Range;

use crate::arch::vector::Lanes;
use crate::arch::wide::Wide;
use crate::text::Text;
use crate::text::rank::REACH;

/// The longest fragments of at least `min_len` symbols with a period of at most `max_period`. They
/// come in no order, and some more than once.
///
/// Only the upper half of the periods is tried, as each of the others has a multiple there.
pub(crate) struct Repeats<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    span: Range<usize>,
    bytes: &'a [u8],
    min_len: usize,
    periods: Range<usize>,
    /// The fragments with the first of the periods that start before this have been given.
    start: usize,
}

impl<'a, const BITS: u32, const WORD: u32> Repeats<'a, BITS, WORD> {
    /// Looks in `span`, of which `view` is a [view](Text::view) with a vector to spare.
    /// `min_len >= max_period + 4`.
    #[inline(always)]
    pub(crate) fn new(
        text: Text<'a, BITS, WORD>,
        span: Range<usize>,
        view: &'a [u8],
        min_len: usize,
        max_period: usize,
    ) -> Self {
        let bytes = view.get(REACH..).unwrap_or_default();
        Self { text, span, bytes, min_len, periods: max_period / 2 + 1..max_period + 1, start: 0 }
    }

    /// The next fragment, counted from the span's start.
    #[inline(always)]
    pub(crate) fn next<I: Wide>(&mut self, isa: I) -> Option<Range<usize>> {
        while !self.periods.is_empty() {
            let period = self.periods.start;
            let Some(hit) = self.suspect(isa, period) else {
                (self.periods.start, self.start) = (period + 1, 0);
                continue;
            };
            let (at, again) = (self.span.start + hit, self.span.start + hit + period);
            let end = hit + self.text.common_prefix(at, again, self.span.end - again);
            let start = hit - self.text.common_suffix(at, again, hit);
            self.start = end + 1;
            if end + period - start >= self.min_len {
                return Some(start..end + period);
            }
        }
        None
    }

    /// The first place that may lie in a fragment with this period, and before its last period.
    ///
    /// In a fragment, `matches` symbols in a row come again after a period. A lane compares two
    /// groups of them, which seldom match together by chance. Both fit at `gap >= 4` places.
    #[inline(always)]
    fn suspect<I: Wide>(&self, isa: I, period: usize) -> Option<usize> {
        let (matches, width) = (self.min_len - period, 4 * I::Lanes::LANES);
        let (group, apart) = ((matches - 3).min(4), matches.saturating_sub(7).min(matches / 3));
        let gap = matches + 1 - group - apart;
        let last = self.span.len().checked_sub(period + apart + group)?;
        let shifted = |shift: usize| self.bytes.get(shift..)?.get(..last + width);
        let [a, b, c, d] =
            [shifted(0)?, shifted(period)?, shifted(apart)?, shifted(apart + period)?];
        let compared = I::Lanes::splat(isa, (1 << (8 * group)) - 1);
        let mut at = self.start + gap - 1;
        loop {
            let part = at..at + width;
            let first = isa.load_bytes(a.get(part.clone())?) ^ isa.load_bytes(b.get(part.clone())?);
            let second = isa.load_bytes(c.get(part.clone())?) ^ isa.load_bytes(d.get(part)?);
            let hits = ((first | second) & compared).equals(I::Lanes::splat(isa, 0)).signs();
            if hits != 0 {
                return Some(at + 4 * hits.trailing_zeros() as usize).filter(|&hit| hit <= last);
            }
            at += width - 4 + gap;
        }
    }
}
