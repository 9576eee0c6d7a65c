//! The priorities of the bitscan rules: the level, highest first, and then those of the base rule.
//!
//! These alone define the rules. A roller that searches them gives every sample, with a few words of
//! memory.

use core::ops::Range;

use super::pattern::{Pattern, SPAN};
use super::plane;
use super::strands::{Base, Middle, Strands};
use crate::text::Text;
use crate::window::rule::{FullRank, Priorities, WindowRule};

/// The full rank of a mark.
#[inline(always)]
pub(super) fn full_rank(level: u32, rank: u16) -> FullRank {
    FullRank::from(rank) - (level << 16) as FullRank
}

/// The level in a full rank.
#[inline(always)]
pub(super) fn level_of(rank: FullRank) -> u32 {
    -(rank >> 16) as u32
}

#[derive(Clone)]
pub(crate) struct Leveled<'a, S: Strands, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) pattern: Pattern<S>,
    base: Base<'a, S, BITS, WORD>,
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Leveled<'a, S, BITS, WORD> {
    #[inline]
    pub(super) fn new(text: Text<'a, BITS, WORD>, tau: usize) -> Self {
        let base = S::Base::priorities(text, tau);
        Self { text, pattern: Pattern::new(tau, base.radius()), base }
    }

    /// Whether the symbols around `position` may make it a mark.
    #[inline(always)]
    pub(super) fn admits(&self, position: usize) -> bool {
        let offset = self.pattern.offset;
        S::admits(self.text, position - offset..position + offset)
    }

    #[cfg(not(small))]
    #[inline(never)]
    pub(super) fn tie_break_of_mark(&mut self, position: usize) -> u32 {
        S::tie_break(&mut self.base, position, true)
    }

    /// Among the marks in `range` with a rank of at most `limit`, finds the first, or else the least.
    /// Gives that rank, and the first and the last position found with it.
    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    fn search(
        &self,
        range: Range<usize>,
        limit: FullRank,
        wants_least: bool,
    ) -> Option<(FullRank, [usize; 2])> {
        let pattern = &self.pattern;
        let mut limit = limit.min(full_rank(pattern.least(), u16::MAX));
        if level_of(limit) > pattern.top {
            return None;
        }
        let levels = pattern.levels();
        let span = |at: usize| plane::span::<S, _, _>(self.text, at - pattern.offset);
        let (mut start, mut plane, mut found) = (range.start, span(range.start), None);
        while start < range.end {
            // The patterns that start in one span end in the next.
            plane |= span(start + SPAN) << SPAN;
            let mut marks = pattern.marks(plane, level_of(limit)) & ((1 << SPAN) - 1);
            while marks != 0 {
                let bit = marks.trailing_zeros();
                let position = start + bit as usize;
                if position >= range.end {
                    return found;
                }
                marks &= marks - 1;
                let level = levels(plane >> bit);
                let rank = full_rank(
                    level,
                    S::rank_of_mark::<BITS>(Middle::<BITS>::align(
                        Middle::read(self.text, position),
                        position as u32,
                    )),
                );
                if rank <= limit && self.admits(position) {
                    let first = match found {
                        Some((_, [first, _])) if rank == limit => first,
                        _ => position,
                    };
                    (limit, found) = (rank, Some((rank, [first, position])));
                    if !wants_least {
                        return found;
                    }
                }
            }
            (start, plane) = (start + SPAN, plane >> SPAN);
        }
        found
    }

    #[cfg_attr(not(small), inline(never))]
    fn first_mark(&self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        self.search(range, limit, false).map(|(rank, [first, _])| (first, rank))
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Priorities for Leveled<'_, S, BITS, WORD> {
    const KEEPS_TIES: bool = S::BOTH;

    fn text_len(&self) -> usize {
        self.text.len()
    }

    #[inline(always)]
    fn radius(&self) -> usize {
        self.base.radius()
    }

    #[inline(always)]
    fn rank(&self, position: usize) -> u16 {
        self.base.rank(position)
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        let is_mark = S::BOTH && self.first_mark(position..position + 1, 0).is_some();
        S::tie_break(&mut self.base, position, is_mark)
    }

    #[inline(always)]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        self.base.skip_to_anchor(position)
    }

    #[inline]
    fn full_rank(&self, position: usize) -> FullRank {
        let mark = self.first_mark(position..position + 1, 0);
        mark.map_or_else(|| self.rank(position).into(), |(_, rank)| rank)
    }

    #[inline(always)]
    fn first_rank(&self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        // Every mark is within a limit that has no level, so only an earlier one matters.
        let other = if limit < 0 { None } else { self.base.first_rank(range.clone(), limit) };
        let end = other.map_or(range.end, |(position, _)| position + 1);
        self.first_mark(range.start..end, limit).or(other)
    }

    #[cfg_attr(small, inline(always))]
    #[cfg_attr(not(small), inline(never))]
    fn least_rank(&self, range: Range<usize>) -> Option<(FullRank, [usize; 2])> {
        self.search(range, 0, true)
    }
}
