//! The encoded runs, by scale.
//!
//! A scale is a range of tau, and holds every run that matters to one of them. Its runs are too
//! long to share a start or an end, so four strings describe them: a length and a period at each
//! run's first position, and the same at its last.

use super::shelf::{Shelf, Slot};
use crate::Index;
use crate::base::bits::Workspace;
use crate::sample::runs::Run;
use crate::succinct::sparse::{Error, Writer, max_bytes};

/// The strings of a scale.
pub(super) const STRINGS: usize = 4;

/// The values of tau from `3 * period` to `3 * last_period() + 2`.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) number: usize,
    period: usize,
}

impl Scale {
    /// Below this scale no run matters.
    const FIRST: Self = Self { number: 0, period: 1 };

    const fn last_period(self) -> usize {
        self.period + self.period / 4
    }

    const fn next(self) -> Self {
        Self { number: self.number + 1, period: self.last_period() + 1 }
    }

    const fn min_len(self) -> usize {
        3 * self.period
    }

    /// The scales that a text of `len` symbols needs.
    fn all(len: usize) -> impl Iterator<Item = Self> {
        core::iter::successors(Some(Self::FIRST), |scale| Some(scale.next()))
            .take_while(move |scale| scale.min_len() <= len / 2)
    }

    /// The scale of `tau <= len / 2`.
    pub(super) fn of(tau: usize) -> Option<Self> {
        Self::all(2 * tau).last()
    }

    /// The symbol for a run's length: from 1, and equal for all lengths above twice the last tau.
    pub(super) const fn len_symbol(self, len: usize) -> u64 {
        let cap = 2 * (3 * self.last_period() + 2);
        (if len < cap { len } else { cap }).saturating_sub(self.min_len()) as u64 + 1
    }

    /// The symbol for a run's period: 0 if it is short enough for every tau of the scale.
    pub(super) const fn period_symbol(self, period: usize) -> u64 {
        period.saturating_sub(self.period) as u64
    }

    /// The bytes that suffice for a string of lengths and for one of periods.
    const fn rooms(self, len: usize, runs: usize, with_period: usize) -> [usize; 2] {
        [
            max_bytes(len as u64, runs as u64, self.len_symbol(usize::MAX)),
            max_bytes(len as u64, with_period as u64, self.period_symbol(self.last_period())),
        ]
    }

    fn runs<const BITS: u32, const WORD: u32>(
        self,
        index: &Index<'_, BITS, WORD>,
    ) -> impl Iterator<Item = Run> {
        // The least length is more than twice the last period, so this is never an error.
        index.runs(self.min_len(), self.last_period()).into_iter().flatten()
    }
}

pub(super) const fn workspace_words(len: usize) -> usize {
    let (mut scale, mut bytes) = (Scale::FIRST, 0usize);
    while scale.min_len() <= len / 2 {
        // Two runs overlap by less than the sum of their periods.
        let runs = match len.checked_div(scale.min_len() + 1 - 2 * scale.last_period()) {
            Some(runs) => runs,
            None => len,
        };
        let [lens, periods] = scale.rooms(len, runs, runs);
        bytes = bytes.saturating_add(lens.saturating_add(periods).saturating_mul(2));
        scale = scale.next();
    }
    Shelf::workspace_words(STRINGS * scale.number, bytes)
}

/// For each scale that `is_wanted`, the lengths and periods at the runs' starts, and those at their ends.
pub(super) fn encode<'a, const BITS: u32, const WORD: u32>(
    index: &Index<'_, BITS, WORD>,
    is_wanted: &dyn Fn(usize) -> bool,
    workspace: &mut Workspace<'a>,
) -> Result<Shelf<'a>, Error> {
    let len = index.text.len();
    let mut slots = workspace.take::<Slot>(STRINGS * Scale::all(len).count())?;
    let all = Scale::all(len).zip(slots.as_chunks_mut::<STRINGS>().0);
    for (scale, slots) in all.filter(|(scale, _)| is_wanted(scale.number)) {
        let (runs, with_period) = scale.runs(index).fold((0, 0), |(runs, with_period), run| {
            (runs + 1, with_period + usize::from(scale.period_symbol(run.period) > 0))
        });
        let [lens, periods] = scale.rooms(len, runs, with_period);
        for (slot, room) in slots.iter_mut().zip([lens, periods, lens, periods]) {
            slot.room = room;
        }
    }
    let mut shelf = Shelf::new(slots, len as u64, workspace)?;
    for scale in Scale::all(len).filter(|scale| is_wanted(scale.number)) {
        shelf.fill(STRINGS * scale.number, |mut outs: [Writer<'_>; STRINGS]| {
            for Run { start, end, period } in scale.runs(index) {
                let (len, period) = (scale.len_symbol(end - start), scale.period_symbol(period));
                let marks = [(start, len), (start, period), (end - 1, len), (end - 1, period)];
                for (out, (position, symbol)) in outs.iter_mut().zip(marks) {
                    out.zeros((position as u64).saturating_sub(out.len()))?;
                    out.push(symbol)?;
                }
            }
            let [a, b, c, d] = outs.map(|mut out| {
                out.zeros((len as u64).saturating_sub(out.len()))?;
                out.finish()
            });
            Ok([a?, b?, c?, d?])
        })?;
    }
    Ok(shelf)
}
