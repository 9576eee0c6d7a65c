//! The transducer that turns an encoded level and encoded runs into the classic set.

use super::scales::{STRINGS, Scale};
use super::shelf::Shelf;
use crate::sample::recompression::schedule;
use crate::succinct::sparse::steps::{self, OPEN, SHUT};
use crate::succinct::sparse::{Error, Idle, Reader, Runner, Table, TableSize, Writer};

/// At position `i` it reads whether `i + tau` is a boundary, the run that starts at `i + 1`, and
/// the run that ends before `i + 2 tau - 1`. It is shut while the context of `i` is periodic.
///
/// Between runs it is [`steps::gate`] for every tau, so the table of that serves it.
#[derive(Default)]
struct Classic {
    /// The symbols for a length of tau, a length of `2 tau`, and a period of `tau / 3`.
    min_len: u64,
    context_len: u64,
    max_period: u64,
}

impl Classic {
    fn new(scale: Scale, tau: usize) -> Self {
        let (min_len, context_len) = (scale.len_symbol(tau), scale.len_symbol(2 * tau));
        Self { min_len, context_len, max_period: scale.period_symbol(tau / 3) }
    }

    #[cfg_attr(not(small), inline(always))]
    fn is_tau_run(&self, len: u64, period: u64) -> bool {
        (len > 0) & (len >= self.min_len) & (period <= self.max_period)
    }

    /// Whether the contexts from a run's start on are periodic.
    #[cfg_attr(not(small), inline(always))]
    fn holds_a_context(&self, len: u64, period: u64) -> bool {
        self.is_tau_run(len, period) & (len >= self.context_len)
    }

    #[cfg_attr(not(small), inline(always))]
    fn step(&self, state: u32, input: [u64; 5]) -> (u32, u64) {
        let [boundary, start_len, start_period, end_len, end_period] = input;
        // A context that holds a tau-run's edge and tau of its symbols is never periodic.
        let ends = self.is_tau_run(end_len, end_period);
        let edge = ends | self.is_tau_run(start_len, start_period);
        let shuts = self.holds_a_context(start_len, start_period);
        let next = if shuts | ((state == SHUT) & !ends) { SHUT } else { OPEN };
        (next, u64::from(edge) | steps::gate(state, [boundary]).1)
    }
}

/// Appends the first `len - 2 tau + 1` symbols of the classic set's mask, for `1 <= tau <= len / 2`.
pub(super) fn transduce<S: TableSize>(
    (levels, runs): (&Shelf<'_>, &Shelf<'_>),
    tau: usize,
    out: &mut Writer<'_>,
) -> Result<(), Error> {
    let (level, scale) = (levels.get(schedule::classic_stage(tau)), Scale::of(tau));
    let classic = scale.map(|scale| Classic::new(scale, tau)).unwrap_or_default();
    let string = |which| runs.get(scale.map_or(usize::MAX, |scale| STRINGS * scale.number + which));
    let mut readers = [level, string(0), string(1), string(2), string(3)].map(Reader::new);

    let (tau, [boundaries, start_len, start_period, ends @ ..]) = (tau as u64, &mut readers);
    boundaries.skip::<S>(tau);
    let periodic = classic.holds_a_context(start_len.symbol(), start_period.symbol());
    ends.iter_mut().for_each(|reader| reader.skip::<S>(2 * tau - 2));

    let state = if periodic { SHUT } else { OPEN };
    let machine = Idle(|state, input| classic.step(state, input));
    Runner::<S, _, _, _>::new(&machine, Table::new(S::GATE), readers, state)
        .run(level.len() - 2 * tau + 1, out)
}
