//! Reading one level from left to right.

use core::fmt;
use core::iter::FusedIterator;

use super::depths::Depths;
use super::{Levels, Tier, schedule};
use crate::base::text::Text;

/// A cursor in the level of a stage.
#[derive(Clone)]
pub(crate) struct Boundaries<'a> {
    pub(crate) depths: &'a Depths<'a>,
    pub(crate) tier: Option<Tier<'a>>,
    pub(crate) stage: u8,
    /// The last word of `depths` that was read, and its boundaries.
    word: (usize, u64),
}

impl<'a> Boundaries<'a> {
    pub(crate) fn new(levels: &'a Levels<'a>, stage: usize) -> Self {
        let (depths, tier) = (&levels.depths, levels.tier(stage));
        Self { depths, tier, stage: stage.min(u8::MAX.into()) as u8, word: (usize::MAX, 0) }
    }

    /// The first boundary from `from` on.
    #[inline]
    pub(crate) fn first_from(&mut self, from: usize) -> Option<usize> {
        if let Some(tier) = &mut self.tier {
            let mut entries = tier.from(from).iter().enumerate();
            let (skipped, entry) = entries.find(|(_, entry)| entry.depth() >= self.stage)?;
            tier.advance(skipped + 1);
            return Some(entry.position());
        }
        if self.stage == 0 {
            return Some(from.max(1)).filter(|&position| position < self.depths.len);
        }
        let mut wanted = from / 64;
        loop {
            if self.word.0 != wanted {
                self.word = self.depths.next_word(wanted, self.stage)?;
            }
            let (word, bits) = self.word;
            let bits = if word == from / 64 { bits & u64::MAX << (from % 64) } else { bits };
            if bits != 0 {
                return Some(64 * word + bits.trailing_zeros() as usize);
            }
            wanted = word + 1;
        }
    }
}

/// The boundaries of one level, in increasing order. See [`Index::level`](crate::Index::level).
#[derive(Clone)]
pub struct Level<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    text: Text<'a, BITS, WORD>,
    even: Boundaries<'a>,
    /// Odd levels are not stored: they are the even level without the boundaries between equal
    /// phrases of up to this length. It is 0 for an even level.
    limit: usize,
    before: usize,
    at: Option<usize>,
}

impl<'a, const BITS: u32, const WORD: u32> Level<'a, BITS, WORD> {
    pub(crate) fn new(text: Text<'a, BITS, WORD>, levels: &'a Levels<'a>, round: usize) -> Self {
        let mut even = Boundaries::new(levels, round / 2);
        let limit = if round % 2 == 1 { schedule::limit(round / 2) } else { 0 };
        Self { text, at: even.first_from(0), even, limit, before: 0 }
    }
}

impl<const BITS: u32, const WORD: u32> Iterator for Level<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            let (before, at) = (self.before, self.at?);
            (self.before, self.at) = (at, self.even.first_from(at + 1));
            let len = self.at.unwrap_or(self.text.len()) - at;
            if len > self.limit || len != at - before || !self.text.matches(before, at, len) {
                return Some(at);
            }
        }
    }
}

impl<const BITS: u32, const WORD: u32> FusedIterator for Level<'_, BITS, WORD> {}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Level<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Level").field("at", &self.at).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Level<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Level {{ at: {}, .. }}", self.at);
    }
}
