//! Comparison of fragments, a word at a time.

use core::cmp::Ordering;
use core::ops::Range;

use super::Text;
use crate::base::bits::word::{Word, with_word};
use crate::base::bits::{BYTES_AS_WORDS, OrBug};

/// The bytes that a long comparison takes at a time.
const BLOCK: usize = if cfg!(small) { 8 } else { 32 };

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// How many symbols match from `i` and from `j` on, up to `max` and the text's end.
    ///
    /// Takes one step for each word that matches.
    ///
    /// ```
    /// assert_eq!(tausync::Bytes::new(b"banana").common_prefix(1, 3, usize::MAX), "ana".len());
    /// ```
    // With `inline`, each crate of a firmware image would get a copy of its own.
    #[cfg_attr(not(small), inline)]
    pub fn common_prefix(&self, i: usize, j: usize, max: usize) -> usize {
        common_prefix((*self, i), (*self, j), max)
    }

    /// How many symbols match before `i` and before `j`, up to `max` and the text's start;
    /// 0 if either lies past the end.
    ///
    /// Takes one step for each word that matches.
    #[inline]
    pub fn common_suffix(&self, i: usize, j: usize, max: usize) -> usize {
        common_suffix((*self, i), (*self, j), max)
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
    #[cfg_attr(not(small), inline)]
    pub(crate) fn matches(&self, i: usize, j: usize, len: usize) -> bool {
        self.common_prefix(i, j, len) == len
    }
}

/// A text, and a position in it.
pub(crate) type Spot<'a, const BITS: u32, const WORD: u32> = (Text<'a, BITS, WORD>, usize);

/// How many of `max` symbols are equal before the first that is not.
///
/// `difference` takes an offset, and gives the exclusive or of the `step` symbols there on both sides.
/// `skip` takes the number of symbols that have matched, and gives a number of further ones that do.
#[inline(always)]
pub(crate) fn equal_prefix<W: Word, const BITS: u32>(
    (max, step): (usize, usize),
    difference: impl Fn(usize) -> W,
    skip: impl Fn(usize) -> usize,
) -> usize {
    let mut matched = 0;
    while matched < max {
        let difference = difference(matched);
        if difference != W::ZERO {
            return max.min(matched + (difference.trailing_zeros() / BITS) as usize);
        }
        matched += step;
        matched += skip(matched);
    }
    max
}

/// [`Text::common_prefix`] for two texts.
#[inline(always)]
pub(crate) fn common_prefix<const BITS: u32, const WORD: u32>(
    (a, i): Spot<'_, BITS, WORD>,
    (b, j): Spot<'_, BITS, WORD>,
    max: usize,
) -> usize {
    let max = max.min(a.len.saturating_sub(i)).min(b.len.saturating_sub(j));
    // Bytes that match for a block are likely to go on, and whole blocks are compared with vectors.
    // Firmware has none, but a plain loop saves it two calls for each word.
    let skip = |matched: usize| {
        if BITS != 8 || WORD != 64 && !cfg!(small) || matched != BLOCK || max <= BLOCK {
            return 0;
        }
        equal_blocks([(a.bytes, i + BLOCK), (b.bytes, j + BLOCK)], max - BLOCK)
    };
    with_word!(WORD, W => equal_prefix::<W, BITS>(
        (max, Text::<BITS, WORD>::PER_WORD),
        #[inline(always)]
        |offset| a.word_as::<W>(i + offset) ^ b.word_as::<W>(j + offset),
        skip,
    ))
}

/// [`Text::common_suffix`] for two texts.
#[inline(always)]
pub(crate) fn common_suffix<const BITS: u32, const WORD: u32>(
    (a, i): Spot<'_, BITS, WORD>,
    (b, j): Spot<'_, BITS, WORD>,
    max: usize,
) -> usize {
    let max = if i > a.len || j > b.len { 0 } else { max.min(i).min(j) };
    let mut matched = 0;
    while matched < max {
        let step = Text::<BITS, WORD>::PER_WORD.min(max - matched);
        matched += step;
        let last = with_word!(WORD, W => {
            let difference = a.word_as::<W>(i - matched) ^ b.word_as::<W>(j - matched);
            (difference & W::low_bits(step as u32 * BITS)).checked_ilog2()
        });
        if let Some(bit) = last {
            return matched - 1 - (bit / BITS) as usize;
        }
    }
    max
}

/// How many bytes match from two places, up to `max`. It may leave out the last few.
fn equal_blocks(places: [(&[u8], usize); 2], max: usize) -> usize {
    let [(a, i), (b, j)] = places;
    let (a, b) = (a.get(i..i + max).or_bug(), b.get(j..).or_bug());
    if BYTES_AS_WORDS {
        let is_equal =
            |(a, b): &(&[u8; 4], &[u8; 4])| u32::from_ne_bytes(**a) == u32::from_ne_bytes(**b);
        return 4 * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(is_equal).count();
    } else if cfg!(small) {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count();
    }
    let (a, b) = (a.as_chunks::<BLOCK>().0, b.as_chunks::<BLOCK>().0);
    BLOCK * a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// Whether all `bytes` are the same, as in the unused parts of an image. They then have no sample,
/// and this tells so much faster than a sampler.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn is_blank(bytes: &[u8]) -> bool {
    bytes
        .split_first()
        .zip(bytes.split_last())
        .is_none_or(|((_, later), (_, earlier))| later == earlier)
}
