//! A transducer with its table, made at run time or at compile time.

use core::fmt;

use super::{Checked, Table, Transducer, run};
use crate::Workspace;
use crate::base::bits::Buffer;
use crate::succinct::sparse::table::builder::Builder;
use crate::succinct::sparse::table::layout::Layout;
use crate::succinct::sparse::{Encoded, Encoding, Error, MAX_STATES, TableSize, Writer};

/// The words of the table for a transducer of `states` states that reads `streams` streams.
///
/// For one stream and few states, a state takes about 90 words with [`Tiny`](crate::sparse::Tiny)
/// and 4,300 with [`Fast`](crate::sparse::Fast). Jumps over zero-runs add `states / 4` to that.
pub const fn table_words<S: TableSize>(_: S, streams: usize, states: u32) -> usize {
    let states = if states < MAX_STATES { states } else { MAX_STATES };
    Layout { chunk: S::CHUNK, streams, states: states as usize }.words()
}

/// Makes a transducer's table at compile time, as a `&'static [u64]` for [`Accelerated::baked`].
///
/// The arguments are the table size, the number of streams, the number of states, and a `const fn`
/// like [`Transducer::step`] without `self`. [`Accelerated`] has an example.
#[macro_export]
#[doc(hidden)]
macro_rules! __transducer_table {
    ($size:path, $streams:expr, $states:expr, $step:path $(,)?) => {{
        #[allow(long_running_const_eval)]
        static TRANSDUCER_TABLE: [u64; $crate::sparse::table_words($size, $streams, $states)] = {
            assert!(
                matches!($states, 1..=$crate::sparse::MAX_STATES),
                "a table takes 1 to MAX_STATES states"
            );
            let chunk = <$size as $crate::sparse::TableSize>::CHUNK;
            let mut words = [0; _];
            let mut builder =
                $crate::sparse::__TableBuilder::<{ $streams }>::new(chunk, $states, &mut words);
            while let Some((state, input)) = builder.question() {
                builder.answer($step(state, input));
            }
            builder.finish();
            words
        };
        TRANSDUCER_TABLE.as_slice()
    }};
}

/// A transducer with a table that takes several tokens a look-up, and crosses a zero-run in time
/// that depends only on the output's encoding, also when states cycle on zeros.
///
/// Of several streams, the first goes by chunks while the others are zero, so put the densest
/// first. Stretches in which all are dense masks go a few symbols a look-up. Any other column with
/// a non-zero symbol costs one step.
///
/// ```
/// use tausync::sparse::{Accelerated, Tiny, Transducer, Writer, transducer_table};
///
/// /// Keeps the symbols at multiples of 3.
/// struct Thirds;
///
/// const fn thirds(state: u32, [symbol]: [u64; 1]) -> (u32, u64) {
///     ((state + 1) % 3, if state == 0 { symbol } else { 0 })
/// }
///
/// impl Transducer for Thirds {
///     fn states(&self) -> u32 {
///         3
///     }
///
///     fn step(&self, state: u32, input: [u64; 1]) -> (u32, u64) {
///         thirds(state, input)
///     }
/// }
///
/// let thirds = Accelerated::baked(Tiny, Thirds, transducer_table!(Tiny, 1, 3, thirds))?;
/// let (mut input, mut output) = ([0; 64], [0; 64]);
/// let input = Writer::lend(&mut input).encode_positions([1, 3 << 60, 4 << 60], u64::MAX)?;
/// let output = thirds.run([input.encoding()], Writer::lend(&mut output))?;
/// assert!(output.encoding().pairs().eq([(3 << 60, 1)]));
/// # Ok::<(), tausync::sparse::Error>(())
/// ```
pub struct Accelerated<'a, S, T, const STREAMS: usize = 1> {
    size: S,
    transducer: T,
    words: TableWords<'a>,
}

enum TableWords<'a> {
    Baked(&'a [u64]),
    Built(Buffer<'a, u64>),
}

impl<'a, S: TableSize, T: Transducer<STREAMS>, const STREAMS: usize>
    Accelerated<'a, S, T, STREAMS>
{
    fn layout(transducer: &T) -> Result<Layout, Error> {
        match transducer.states() {
            states @ 1..=MAX_STATES => {
                Ok(Layout { chunk: S::CHUNK, streams: STREAMS, states: states as usize })
            }
            states => Err(Error::StateCount { states }),
        }
    }

    /// Makes the table in [`table_words`] words of `workspace`, in time linear in their number.
    /// For that it calls [`Transducer::step`] in every state, on symbols below 64.
    ///
    /// # Errors
    /// [`Error::StateCount`] or [`Error::NoRoom`].
    pub fn new(size: S, transducer: T, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        let layout = Self::layout(&transducer)?;
        let mut words = workspace.take(layout.words())?;
        let mut builder = Builder::new(S::CHUNK, layout.states as u32, &mut words);
        while let Some((state, input)) = builder.question() {
            builder.answer(transducer.step(state, input));
        }
        builder.finish();
        Ok(Self { size, transducer, words: TableWords::Built(words) })
    }

    /// Uses a table from [`transducer_table!`](crate::sparse::transducer_table). It checks the
    /// transitions that the table was made from against the transducer's, about 64 for a state.
    ///
    /// # Errors
    /// [`Error::StateCount`] or [`Error::WrongTable`].
    pub fn baked(size: S, transducer: T, table: &'a [u64]) -> Result<Self, Error> {
        let layout = Self::layout(&transducer)?;
        let samples = table.get(layout.samples_at()..).unwrap_or_default();
        let matches = table.len() == layout.words()
            && table.first().is_some_and(|header| header & !Layout::IDLE == layout.header())
            && samples.iter().enumerate().all(|(index, &sample)| {
                let step = |(state, input)| layout.sample(transducer.step(state, input));
                layout.question(index).map(step) == Some(sample)
            });
        if matches {
            Ok(Self { size, transducer, words: TableWords::Baked(table) })
        } else {
            Err(Error::WrongTable)
        }
    }

    /// Appends the output for `inputs` to `out` and finishes it, in time linear in the encodings
    /// of the inputs and the output. The result is that of [`Transducer::run`].
    ///
    /// # Errors
    /// Those of [`Transducer::run`].
    pub fn run<'b, const WORD: u32>(
        &self,
        inputs: [Encoding<'_, WORD>; STREAMS],
        out: Writer<'b, WORD>,
    ) -> Result<Encoded<'b, WORD>, Error> {
        let words = match &self.words {
            TableWords::Baked(words) => *words,
            TableWords::Built(words) => words,
        };
        run::<S, STREAMS, WORD>(&Checked(&self.transducer), Table::new(words), inputs, out)
    }
}

impl<S: fmt::Debug, T: fmt::Debug, const STREAMS: usize> fmt::Debug
    for Accelerated<'_, S, T, STREAMS>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Accelerated").field(&self.size).field(&self.transducer).finish()
    }
}

#[cfg(feature = "defmt")]
impl<S: defmt::Format, T: defmt::Format, const STREAMS: usize> defmt::Format
    for Accelerated<'_, S, T, STREAMS>
{
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Accelerated({}, {})", self.size, self.transducer);
    }
}
