//! Which of 64 positions have a low rank, as the bits of a word.
//!
//! The rank kernel reads bytes. So a packed text is unpacked a stretch at a time, and the last stretch is
//! kept for the next question.

use super::Text;
use super::rank::{self, REACH};
use crate::base::arch::ROOMY_STACK;
use crate::base::arch::vector::Isa;
use crate::base::bits::OrBug;

/// The words of a packed text that are unpacked at a time.
const STRETCH: usize = if ROOMY_STACK { 8 } else { 1 };

pub(crate) struct LowRanks<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    /// A stretch of the text as bytes, from eight symbols before `start`.
    start: usize,
    bytes: [[u8; 8]; 8 * STRETCH + 8],
}

impl<'a, const BITS: u32, const WORD: u32> LowRanks<'a, BITS, WORD> {
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn new(text: Text<'a, BITS, WORD>) -> Self {
        Self { text, start: usize::MAX, bytes: [[0; 8]; 8 * STRETCH + 8] }
    }

    /// Which of the positions in the word at `start` have a rank of at most `limit`.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn at_most<I: Isa>(&mut self, isa: I, start: usize, limit: u16) -> u64 {
        debug_assert!(start.is_multiple_of(64));
        let bytes = match self.text.as_packed().get(start.wrapping_sub(REACH)..start + 64 + REACH) {
            Some(bytes) if BITS == 8 => bytes,
            _ => self.around(isa, start),
        };
        rank::at_most(isa, bytes, limit)
    }

    /// The bytes from [`REACH`] symbols before the word at `start` to as many after it.
    #[cfg_attr(not(small), inline(always))]
    fn around<I: Isa>(&mut self, isa: I, start: usize) -> &[u8] {
        if start < self.start || start - self.start >= 64 * STRETCH {
            self.start = start;
            let skipped = usize::from(start < 8);
            let out = self.bytes.get_mut(skipped..).or_bug();
            self.text.unpack_with(isa, start.saturating_sub(8), out);
        }
        self.bytes.as_flattened().get(start - self.start + 8 - REACH..).or_bug()
    }
}
