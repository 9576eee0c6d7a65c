//! Comparison of fragments, a word at a time.

use core::cmp::Ordering;
use core::ops::Range;

use super::Text;
use crate::bits::word::{Word, with_word};

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// How many symbols match from `i` and from `j` on, up to `max` and the text's end.
    ///
    /// Takes one step for each word that matches.
    #[inline]
    pub fn common_prefix(&self, i: usize, j: usize, max: usize) -> usize {
        let max = max.min(self.len.saturating_sub(i.max(j)));
        let mut matched = 0;
        while matched < max {
            with_word!(WORD, W => {
                let difference = self.word_as::<W>(i + matched) ^ self.word_as::<W>(j + matched);
                if difference != W::ZERO {
                    return max.min(matched + (difference.trailing_zeros() / BITS) as usize);
                }
            });
            matched += Self::PER_WORD;
            if BITS == 8 && WORD == 64 && matched == 32 {
                matched += equal_blocks(self.bytes, i + 32, j + 32, max.saturating_sub(32));
            }
        }
        max
    }

    /// How many symbols match before `i` and before `j`, up to `max` and the text's start;
    /// 0 if either lies past the end.
    ///
    /// Takes one step for each word that matches.
    #[inline]
    pub fn common_suffix(&self, i: usize, j: usize, max: usize) -> usize {
        let max = if i.max(j) > self.len { 0 } else { max.min(i).min(j) };
        let mut matched = 0;
        while matched < max {
            let step = Self::PER_WORD.min(max - matched);
            matched += step;
            let last = with_word!(WORD, W => {
                let difference = self.word_as::<W>(i - matched) ^ self.word_as::<W>(j - matched);
                (difference & W::low_bits(step as u32 * BITS)).checked_ilog2()
            });
            if let Some(bit) = last {
                return matched - 1 - (bit / BITS) as usize;
            }
        }
        max
    }

    /// The lexicographic order of two fragments, each cut off at the text's end.
    ///
    /// Takes one step for each word that matches.
    pub fn compare(&self, a: Range<usize>, b: Range<usize>) -> Ordering {
        let len = |range: &Range<usize>| range.end.min(self.len).saturating_sub(range.start);
        let shorter = len(&a).min(len(&b));
        match self.common_prefix(a.start, b.start, shorter) {
            matched if matched == shorter => len(&a).cmp(&len(&b)),
            matched => self.symbol(a.start + matched).cmp(&self.symbol(b.start + matched)),
        }
    }

    /// Whether the `len` symbols from `i` equal those from `j`.
    #[inline]
    pub(crate) fn matches(&self, i: usize, j: usize, len: usize) -> bool {
        self.common_prefix(i, j, len) == len
    }
}

/// The bytes in whole 32-byte blocks that match from `i` and `j`, up to `max`.
fn equal_blocks(bytes: &[u8], i: usize, j: usize, max: usize) -> usize {
    let blocks = |from: usize| bytes.get(from..from + max).unwrap_or_default().as_chunks::<32>().0;
    32 * blocks(i).iter().zip(blocks(j)).take_while(|(a, b)| a == b).count()
}
