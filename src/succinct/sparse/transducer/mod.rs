//! Finite-state transducers over encoded streams.

mod accelerated;
mod machine;
mod runner;
mod tape;
mod view;
mod windows;

pub use accelerated::{Accelerated, table_words};
pub(crate) use machine::{Machine, Runner};
pub(crate) use runner::run;
pub(crate) use view::Table;

use super::{Encoded, Encoding, Error, Plain, Writer};

/// A deterministic machine that reads one symbol from each of `STREAMS` equally long strings,
/// writes one symbol, and changes its state. It starts in state 0.
///
/// ```
/// use tausync::sparse::{Transducer, Writer};
///
/// /// Keeps every second non-zero symbol.
/// struct Halve;
///
/// impl Transducer for Halve {
///     fn states(&self) -> u32 {
///         2
///     }
///
///     fn step(&self, state: u32, [symbol]: [u64; 1]) -> (u32, u64) {
///         if symbol == 0 { (state, 0) } else { (1 - state, symbol * u64::from(state)) }
///     }
/// }
///
/// let (mut input, mut output) = ([0; 16], [0; 16]);
/// let input = Writer::lend(&mut input).encode_positions([3, 4, 90, 500], 1000)?;
/// let output = Halve.run([input.encoding()], Writer::lend(&mut output))?;
/// assert!(output.encoding().pairs().eq([(4, 1), (500, 1)]));
/// # Ok::<(), tausync::sparse::Error>(())
/// ```
pub trait Transducer<const STREAMS: usize = 1> {
    /// The number of states. They are numbered from 0.
    fn states(&self) -> u32;

    /// The next state and the output symbol. Equal arguments must give equal results.
    fn step(&self, state: u32, input: [u64; STREAMS]) -> (u32, u64);

    /// Appends the output for `inputs` to `out` and finishes it, with no table.
    ///
    /// It takes a token at a time, and walks a zero-run until a step writes 0 and keeps the state.
    /// For states that cycle on zeros that is the whole run: use [`Accelerated`] for those.
    ///
    /// # Errors
    /// [`Error::UnequalLengths`], [`Error::BadState`], and those of [`Writer::push`].
    fn run<'a, const WORD: u32>(
        &self,
        inputs: [Encoding<'_, WORD>; STREAMS],
        out: Writer<'a, WORD>,
    ) -> Result<Encoded<'a, WORD>, Error>
    where
        Self: Sized,
    {
        run::<Plain, STREAMS, WORD>(&Checked(self), Table::NONE, inputs, out)
    }
}

/// One of the library's transducers, given by its step. Zeros keep its state and give zeros.
pub(crate) struct Idle<F>(pub(crate) F);

impl<F: Fn(u32, [u64; N]) -> (u32, u64), const N: usize> Machine<N> for Idle<F> {
    const IDLE: bool = true;

    #[cfg_attr(not(small), inline(always))]
    fn feed<const WORD: u32>(
        &self,
        state: u32,
        input: [u64; N],
        out: &mut Writer<'_, WORD>,
    ) -> Result<u32, Error> {
        let (state, output) = self.0(state, input);
        out.push(output).map(|()| state)
    }
}

/// A user's transducer, whose states are checked.
struct Checked<'a, T>(&'a T);

impl<T: Transducer<STREAMS>, const STREAMS: usize> Machine<STREAMS> for Checked<'_, T> {
    const IDLE: bool = false;

    #[cfg_attr(not(small), inline(always))]
    fn feed<const WORD: u32>(
        &self,
        state: u32,
        input: [u64; STREAMS],
        out: &mut Writer<'_, WORD>,
    ) -> Result<u32, Error> {
        let ((state, output), states) = (self.0.step(state, input), self.0.states());
        if state >= states {
            return Err(Error::BadState { state, states });
        }
        out.push(output)?;
        Ok(state)
    }
}
