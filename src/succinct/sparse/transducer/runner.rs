//! The one loop behind every transducer and the zipper.
//!
//! It reads all streams in step, so a zipped string is never written out. Zeros in all streams are
//! crossed at once; the first stream goes by chunks while the others are zero; dense masks go by
//! windows; and whatever no table holds is one column and one step.

use super::Table;
use super::machine::{Machine, Runner};
use super::windows::Density;
use crate::succinct::sparse::{Encoded, Encoding, Error, Reader, TableSize, Writer};

/// Runs `machine` from state 0 over whole streams.
pub(crate) fn run<'a, S: TableSize, const STREAMS: usize, const WORD: u32>(
    machine: &impl Machine<STREAMS>,
    table: Table<'_>,
    inputs: [Encoding<'_, WORD>; STREAMS],
    mut out: Writer<'a, WORD>,
) -> Result<Encoded<'a, WORD>, Error> {
    const { assert!(STREAMS > 0, "a transducer reads at least one stream") };
    let expected = inputs.first().map_or(0, |first| first.len());
    if let Some((stream, input)) = inputs.iter().enumerate().find(|(_, it)| it.len() != expected) {
        return Err(Error::UnequalLengths { stream, len: input.len(), expected });
    }
    Runner::<S, _, STREAMS, WORD>::new(machine, table, inputs.map(Reader::new), 0)
        .run(expected, &mut out)?;
    out.finish()
}

impl<S: TableSize, M: Machine<STREAMS>, const STREAMS: usize, const WORD: u32>
    Runner<'_, S, M, STREAMS, WORD>
{
    /// Chunks are tried only if the other streams are zero for this many symbols.
    const QUIET: u64 = 3;

    /// Appends the output for the next `left` symbols.
    pub(crate) fn run(mut self, mut left: u64, out: &mut Writer<'_, WORD>) -> Result<(), Error> {
        out.len_after(left)?;
        let mut density = Density::new(left);
        loop {
            let gap = self.quiet(0, left);
            // For an idle machine this is a few additions, cheaper than a branch that may miss.
            if M::IDLE || gap > 0 {
                self.pass(0, gap);
                self.cross(gap, out)?;
                left -= gap;
            }
            if left == 0 {
                return Ok(());
            }
            let quiet = self.quiet(1, left);
            if S::CHUNK > 0 && quiet >= Self::QUIET {
                let taken = self.chunks(quiet, out);
                self.pass(1, taken);
                left -= taken;
                if self.quiet(0, 1) > 0 || left == 0 {
                    continue;
                }
            }
            let mut column = [0; STREAMS];
            for (symbol, reader) in column.iter_mut().zip(&mut self.readers) {
                *symbol = reader.symbol();
            }
            self.state = self.machine.feed(self.state, column, out)?;
            left -= 1;
            if Self::WINDOW > 0 && density.suits_windows(column, left) {
                left -= self.windows(left, out)?;
            }
        }
    }

    /// How many of the next `limit` symbols are zero in all streams from number `first` on.
    #[cfg_attr(not(small), inline(always))]
    fn quiet(&self, first: usize, limit: u64) -> u64 {
        self.readers.iter().skip(first).fold(limit, |quiet, reader| quiet.min(reader.zeros))
    }

    /// Takes `count` zeros from all streams from number `first` on.
    #[cfg_attr(not(small), inline(always))]
    fn pass(&mut self, first: usize, count: u64) {
        self.readers.iter_mut().skip(first).for_each(|reader| reader.zeros -= count);
    }

    /// Appends the output for `count` zeros. With a table, jumps to the next non-zero output
    /// alternate with look-ups that write several symbols.
    #[cfg_attr(not(small), inline(always))]
    fn cross(&mut self, mut count: u64, out: &mut Writer<'_, WORD>) -> Result<(), Error> {
        if M::IDLE {
            return out.zeros(count);
        }
        while count > 0 {
            if S::CHUNK > 0 {
                let silent;
                (silent, self.state) = self.table.jump(self.state, count);
                out.zeros(silent)?;
                count -= silent;
                if count == 0 {
                    break;
                }
                if let Some(entry) = self.table.zeros::<S>(self.state, count)
                    && (1..=count).contains(&entry.symbols())
                    && out.with_tape(|tape| u64::from(tape.append(entry)) * entry.symbols()) > 0
                {
                    (self.state, count) = (entry.state(), count - entry.symbols());
                    continue;
                }
            }
            let next = self.machine.feed(self.state, [0; STREAMS], out)?;
            count -= 1;
            if next == self.state && out.zeros > 0 {
                return out.zeros(count);
            }
            self.state = next;
        }
        Ok(())
    }

    /// Takes up to `limit` symbols of the first stream, which is at a literal, while the table can.
    /// Returns their number.
    #[cfg_attr(not(small), inline(always))]
    fn chunks(&mut self, limit: u64, out: &mut Writer<'_, WORD>) -> u64 {
        let Some(reader) = self.readers.first_mut() else { return 0 };
        if M::IDLE || self.table.idle {
            take_chunks::<S, true, WORD>(&self.table, reader, &mut self.state, limit, out)
        } else {
            take_chunks::<S, false, WORD>(&self.table, reader, &mut self.state, limit, out)
        }
    }
}

/// Out of line, the loop has the registers to itself and all transducers share it.
#[inline(never)]
fn take_chunks<S: TableSize, const IDLE: bool, const WORD: u32>(
    table: &Table<'_>,
    reader: &mut Reader<'_, WORD>,
    state: &mut u32,
    limit: u64,
    out: &mut Writer<'_, WORD>,
) -> u64 {
    let Some(mut stride) = reader.stride() else { return 0 };
    out.with_tape(|tape| {
        let (mut left, mut now) = (limit, *state);
        while let Some(entry) = table.chunk::<S>(now, stride.index::<S>()) {
            let Some((zeros, next)) = stride.after(entry.input_bits()) else { break };
            if entry.symbols() > left || !tape.append(entry) {
                break;
            }
            (stride, now, left) = (next, entry.state(), left - entry.symbols());
            if IDLE && zeros <= left {
                tape.zeros = tape.zeros.wrapping_add(zeros);
            } else if !IDLE
                && zeros <= left
                && let Some(entry) = table.zeros::<S>(now, zeros)
                && entry.symbols() == zeros
                && tape.append(entry)
            {
                now = entry.state();
            } else {
                reader.zeros = zeros;
                break;
            }
            left -= zeros;
        }
        (reader.bit, *state) = (stride.bit, now);
        limit - left
    })
}
