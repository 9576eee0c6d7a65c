//! Several dense masks at once: a few symbols of every stream index one table.
//!
//! Chunks of different streams cover different numbers of symbols. So each stream's chunks are
//! laid out in a block of fixed size, where they line up. A block that covers few encoded bits
//! ends this mode, which keeps the time linear in the encodings.

use super::{Machine, Runner};
use crate::base::bits::OrBug;
use crate::succinct::sparse::decode::Mask;
use crate::succinct::sparse::table::FAST_CHUNK;
use crate::succinct::sparse::table::entry::TableEntry;
use crate::succinct::sparse::table::layout::Layout;
use crate::succinct::sparse::{Error, Reader, TableSize, Writer};

/// Eight windows fill whole bytes, and are a group. A block has this many groups.
const GROUPS: usize = 24;
/// The bytes of a block of the widest windows, and room to load a word at its end.
const BLOCK_BYTES: usize = GROUPS * Layout::window(FAST_CHUNK, 2) + 8;

type AlignedMask = [u8; BLOCK_BYTES];

/// Watches the columns that are taken one at a time, for a stretch of dense masks.
pub(super) struct Density {
    columns: u32,
    largest: u64,
    /// The symbols that were left when the count began.
    left: u64,
}

impl Density {
    /// The columns between two verdicts.
    const COLUMNS: u32 = 12;
    /// The most symbols that they span in a dense stretch.
    const SPAN: u64 = 10 * Self::COLUMNS as u64;

    pub(super) fn new(left: u64) -> Self {
        Self { columns: 0, largest: 0, left }
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn suits_windows<const N: usize>(&mut self, column: [u64; N], left: u64) -> bool {
        self.largest = column.iter().fold(self.largest, |largest, symbol| largest | symbol);
        self.columns += 1;
        if self.columns < Self::COLUMNS {
            return false;
        }
        let seen = core::mem::replace(self, Self::new(left));
        seen.largest <= 1 && seen.left - left <= Self::SPAN
    }
}

impl<S: TableSize, M: Machine<STREAMS>, const STREAMS: usize, const WORD: u32>
    Runner<'_, S, M, STREAMS, WORD>
{
    /// The symbols of each stream in a window, or 0 if there are no windows.
    pub(super) const WINDOW: usize = Layout::window(S::CHUNK, STREAMS);

    /// Takes up to `limit` symbols, in blocks, while these are dense. Returns their number.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn windows(&mut self, limit: u64, out: &mut Writer<'_, WORD>) -> Result<u64, Error> {
        if self.table.windows.is_empty() {
            return Ok(0);
        }
        // Only a copy goes out of line, so the caller's readers can stay in registers.
        let mut runner = Self::new(self.machine, self.table, self.readers, self.state);
        let taken = runner.blocks(limit, out)?;
        (self.readers, self.state) = (runner.readers, runner.state);
        Ok(taken)
    }

    #[inline(never)]
    fn blocks(&mut self, limit: u64, out: &mut Writer<'_, WORD>) -> Result<u64, Error> {
        let group = 8 * Self::WINDOW as u64;
        let mut taken = 0;
        loop {
            let mut groups = (limit - taken).checked_div(group).unwrap_or(0).min(GROUPS as u64);
            let before = self.readers;
            let mut blocks = [[0; BLOCK_BYTES]; STREAMS];
            // A symbol above 1 cuts the block short, and all streams start again.
            while let Err(symbols) = self.lay_out(&mut blocks, groups * group) {
                (self.readers, groups) = (before, symbols.checked_div(group).unwrap_or(0));
            }
            for index in 0..groups as usize {
                self.group(
                    blocks.each_ref().map(|block| word_at(block, index * Self::WINDOW)),
                    out,
                )?;
            }
            taken += groups * group;
            let bits: u64 =
                self.readers.iter().zip(&before).map(|(now, old)| now.bit - old.bit).sum();
            if groups < GROUPS as u64 || bits < 16 * GROUPS as u64 {
                return Ok(taken);
            }
        }
    }

    /// Marks the next `len` symbols of each stream, or returns where a symbol exceeds 1.
    fn lay_out(&mut self, blocks: &mut [AlignedMask; STREAMS], len: u64) -> Result<(), u64> {
        for (reader, block) in self.readers.iter_mut().zip(blocks) {
            let marked = mark::<S, WORD>(reader, block, len);
            if marked < len {
                return Err(marked);
            }
        }
        Ok(())
    }

    /// Appends the output for the eight windows at the low end of `masks`.
    #[cfg_attr(not(small), inline(always))]
    fn group(
        &mut self,
        mut masks: [u64; STREAMS],
        out: &mut Writer<'_, WORD>,
    ) -> Result<(), Error> {
        let (window, windows) = (Self::WINDOW, self.table.windows);
        let mut state = self.state;
        let taken = out.with_tape(|tape| {
            for done in 0..8 {
                let index = masks.iter().rev().fold(state as usize, |index, &mask| {
                    index << window | mask as usize & ((1 << window) - 1)
                });
                match windows.get(index).copied().map(TableEntry) {
                    Some(entry) if entry.symbols() > 0 && tape.append(entry) => {
                        state = entry.state()
                    }
                    _ => return done * window as u64,
                }
                masks = masks.map(|mask| mask >> window);
            }
            8 * window as u64
        });
        for symbol in 0..8 * window as u64 - taken {
            state = self.machine.feed(state, masks.map(|mask| mask >> symbol & 1), out)?;
        }
        self.state = state;
        Ok(())
    }
}

#[inline(never)]
fn mark<S: TableSize, const WORD: u32>(
    reader: &mut Reader<'_, WORD>,
    block: &mut AlignedMask,
    len: u64,
) -> u64 {
    reader.visit::<S>(len, &mut Mask::<true>::new(block))
}

#[cfg_attr(not(small), inline(always))]
fn word_at(block: &AlignedMask, byte: usize) -> u64 {
    block
        .get(byte..)
        .and_then(<[u8]>::first_chunk)
        .none_is_bug()
        .map_or(0, |word| u64::from_le_bytes(*word))
}
