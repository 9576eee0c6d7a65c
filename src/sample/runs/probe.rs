//! The runs of a least length and a greatest period, found by probing.
//!
//! A *probe* is a fragment of twice the greatest period. If probes are spaced so that every long enough
//! run holds one, it suffices to test those:
//!
//! ```text
//! loop:
//!     skip the probes that an index's lists (`guide`) or a test with vectors (`suspect`) rule out
//!     if the next probe is periodic: extend it to its run, report that, and go on from its end
//! ```

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::guide::Guide;
use super::suspect::Suspect;
use crate::base::arch::Cpu;
use crate::base::error::Error;
use crate::base::text::Text;
use crate::base::text::period::{Run, extend_within};
use crate::sample::recompression::Levels;

/// The runs of at least `min_len` symbols and a period of at most `max_period`, the paper's
/// `RUNS(l, p)`. They come in the order of their starts, which is also that of their ends.
#[derive(Clone)]
pub struct Runs<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    text: Text<'a, BITS, WORD>,
    bounds: Range<usize>,
    min_len: usize,
    max_period: usize,
    /// Every run that starts before this has been given.
    start: usize,
    /// The back end that rules places out by their first symbols.
    cpu: Cpu,
    guide: Option<Guide<'a>>,
}

impl<'a, const BITS: u32, const WORD: u32> Runs<'a, BITS, WORD> {
    /// Looks for the runs in `text`.
    ///
    /// One probe of `O(max_period)` time serves `min_len + 1 - 2 * max_period` positions, and
    /// each word of a run costs a step. [`Index::runs`](crate::Index::runs) is faster for long
    /// runs.
    ///
    /// # Errors
    ///
    /// [`Error::ShortRuns`] unless `min_len >= 2 * max_period`.
    pub fn new(
        text: Text<'a, BITS, WORD>,
        min_len: usize,
        max_period: usize,
    ) -> Result<Self, Error> {
        if min_len / 2 < max_period {
            return Err(Error::ShortRuns { min_len, max_period });
        }
        Ok(Self::within(text, 0..text.len(), min_len, max_period).on(Cpu::new(None)?))
    }

    /// The runs of the fragment `bounds`, as a text of its own.
    pub(crate) fn within(
        text: Text<'a, BITS, WORD>,
        bounds: Range<usize>,
        min_len: usize,
        max_period: usize,
    ) -> Self {
        debug_assert!(bounds.end <= text.len() && min_len / 2 >= max_period);
        let (start, cpu) = (bounds.start, Cpu::Portable);
        Self { text, start, bounds, min_len, max_period, cpu, guide: None }
    }

    /// Lets the search use `cpu`.
    pub(crate) fn on(self, cpu: Cpu) -> Self {
        Self { cpu, ..self }
    }

    /// Lets the text's `levels` guide the search.
    pub(crate) fn guided(self, levels: &'a Levels<'a>) -> Self {
        let guide = Guide::new(levels, self.min_len - 2 * self.max_period);
        Self { guide: Some(guide), cpu: levels.depths.cpu, ..self }
    }

    /// The run at the start, whose first `min_len` symbols are known to have the least `period`.
    /// No run has been read yet.
    pub(crate) fn resume(&mut self, period: usize) -> Run {
        let (start, known) = (self.start, self.start + self.min_len);
        let end = known + self.text.common_prefix(known - period, known, self.bounds.end - known);
        self.start = end + 1 - 2 * self.max_period;
        Run { start, end, period }
    }

    /// The next run. It may give up once it knows that none starts up to `limit`. Without
    /// `GUIDED`, no code for a guide is linked.
    pub(crate) fn next_by<const GUIDED: bool>(&mut self, limit: usize) -> Option<Run> {
        let last_start =
            self.bounds.end.checked_sub(self.min_len).filter(|_| self.max_period > 0)?.min(limit);
        while self.start <= last_start {
            let (text, max_period) = (self.text, self.max_period);
            let mut guide = self.guide.as_mut().filter(|_| GUIDED);
            let shape = (self.min_len, max_period);
            if let Some(start) =
                guide.as_mut().and_then(|guide| guide.skip(text, self.start, shape))
            {
                self.start = start;
                continue;
            }
            if BITS <= 8 && !matches!(self.cpu, Cpu::Portable) {
                let slack = self.min_len - 2 * self.max_period;
                let last = if guide.as_ref().is_some_and(|guide| guide.has_list()) {
                    self.start
                } else {
                    last_start
                };
                let probes = self.start + slack..last + slack + 1;
                self.start =
                    self.cpu.run(Suspect { text, probes, step: slack + 1, max_period }) - slack;
                if self.start > last {
                    continue;
                }
            }
            // Every run that starts in `self.start..=probe.start` holds the probe.
            let end = self.start + self.min_len;
            let probe = end - 2 * self.max_period..end;
            self.start = probe.start + 1;
            let known = guide.and_then(|guide| guide.known(&probe, max_period, &self.bounds));
            if let Some(run) =
                known.or_else(|| extend_within(text, probe, max_period, self.bounds.clone()))
            {
                // Two runs overlap by less than the sum of their periods.
                self.start = run.end + 1 - 2 * self.max_period;
                if run.end - run.start >= self.min_len {
                    return Some(run);
                }
            }
        }
        None
    }
}

impl<const BITS: u32, const WORD: u32> Iterator for Runs<'_, BITS, WORD> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        self.next_by::<true>(usize::MAX)
    }
}

impl<const BITS: u32, const WORD: u32> FusedIterator for Runs<'_, BITS, WORD> {}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Runs<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runs")
            .field("min_len", &self.min_len)
            .field("max_period", &self.max_period)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Runs<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(
            f,
            "Runs {{ min_len: {}, max_period: {}, .. }}",
            self.min_len,
            self.max_period
        );
    }
}
