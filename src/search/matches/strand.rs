//! A query's text, read forwards or as its reverse complement.

use alloc::vec::Vec;
use core::ops::Range;

use super::symbols::{chunk, per_chunk};
use crate::base::bits::{NoRoom, Workspace};
use crate::base::text::Text;

/// A text as it is, or the reverse complement of a [`Dna`](crate::Dna). Nothing is copied.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Strand<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    text: Text<'a, BITS, WORD>,
    is_reverse: bool,
}

impl<'a, const WORD: u32> Strand<'a, 2, WORD> {
    /// The reverse complement of `text`.
    pub const fn reverse(text: Text<'a, 2, WORD>) -> Self {
        Self::of_reversed_bases(text)
    }
}

impl<'a, const BITS: u32, const WORD: u32> Strand<'a, BITS, WORD> {
    /// `text` as it is.
    pub const fn forward(text: Text<'a, BITS, WORD>) -> Self {
        Self { text, is_reverse: false }
    }

    /// [`Strand::reverse`], for generic code that knows `BITS` to be 2.
    pub(super) const fn of_reversed_bases(text: Text<'a, BITS, WORD>) -> Self {
        debug_assert!(BITS == 2);
        Self { text, is_reverse: true }
    }

    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    /// Where the strand's `len` symbols from `start` begin in the text, and the reverse.
    pub(super) fn start_in_text(&self, start: usize, len: usize) -> usize {
        if self.is_reverse { self.len() - start - len } else { start }
    }

    /// The symbol at `position`, unless the strand has ended.
    pub(super) fn get(&self, position: usize) -> Option<u16> {
        (position < self.len()).then(|| self.chunk(position, 1) as u16)
    }

    /// The [`chunk`] at a `position` inside the strand.
    #[inline(always)]
    pub(super) fn chunk(&self, position: usize, len: usize) -> u64 {
        if BITS != 2 || !self.is_reverse {
            return chunk(self.text, position, len);
        }
        let end = self.len() - position;
        let len = len.min(end);
        let mut bases = (!chunk(self.text, end - len, len)).swap_bytes();
        for (mask, shift) in [(0x0f0f_0f0f_0f0f_0f0f, 4), (0x3333_3333_3333_3333, 2)] {
            bases = (bases & mask) << shift | bases >> shift & mask;
        }
        bases >> (64 - 2 * len)
    }

    /// The symbols at `positions`, which start at a multiple of 8. Only a reverse strand needs the
    /// `buffer`.
    pub(super) fn fragment<'b>(
        &self,
        positions: Range<usize>,
        buffer: &'b mut Vec<u8>,
    ) -> Result<Text<'b, BITS, WORD>, NoRoom>
    where
        'a: 'b,
    {
        let len = positions.len();
        if BITS != 2 || !self.is_reverse {
            return Ok(self.text.fragment(positions));
        }
        // A chunk fills seven bytes. The spare ones at the end let the last load be whole.
        let size = 7 * len.div_ceil(per_chunk(BITS)) + 8;
        Workspace::reserve(buffer, size.saturating_sub(buffer.len()))?;
        buffer.resize(size, 0);
        for (bytes, at) in
            buffer.as_chunks_mut::<7>().0.iter_mut().zip(positions.step_by(per_chunk(BITS)))
        {
            let [seven @ .., _] = self.chunk(at, per_chunk(BITS)).to_le_bytes();
            *bytes = seven;
        }
        Ok(Text::of(buffer, len))
    }
}
