//! The priorities of the bitscan rules: the score, highest first, and then those of the base rule.
//!
//! These alone define the rules. A roller that searches them gives every sample, with a few words of
//! memory.

use core::ops::{ControlFlow, Range};

use super::cursor::each_mark;
use super::pattern::{Pattern, least_score};
use super::strands::{Base, Middle, Strands};
use crate::base::text::Text;
use crate::sample::window::rule::{FullRank, Priorities, WindowRule};

/// A mark's score and rank as one number, which is less for a higher score.
#[inline(always)]
pub(super) fn full_rank(score: u32, rank: u16) -> FullRank {
    FullRank::from(rank) - (score << 16) as FullRank
}

/// The score in a full rank.
#[inline(always)]
pub(super) fn score_of(rank: FullRank) -> u32 {
    -(rank >> 16) as u32
}

#[derive(Clone)]
pub(crate) struct Scored<'a, S: Strands, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) pattern: Pattern<S>,
    base: Base<'a, S, BITS, WORD>,
    /// A stretch that is known to have no mark.
    unmarked: Range<usize>,
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Scored<'a, S, BITS, WORD> {
    #[inline(always)]
    pub(super) fn new(text: Text<'a, BITS, WORD>, tau: usize) -> Self {
        let base = S::Base::priorities(text, tau);
        Self { text, pattern: Pattern::new(tau, base.radius()), base, unmarked: 0..0 }
    }

    /// Whether `position` can be a mark at all. For both strands, the symbols around it must be bases.
    #[inline(always)]
    pub(super) fn admits(&self, position: usize) -> bool {
        let offset = self.pattern.offset;
        S::admits(self.text, position - offset..position + offset)
    }

    #[inline(always)]
    pub(super) fn rank_of_mark(&self, position: usize) -> u16 {
        let middle = Middle::read(self.text, position);
        S::rank_of_mark::<BITS>(Middle::<BITS>::align(middle, position as u32))
    }

    #[cfg(not(small))]
    #[inline(never)]
    pub(super) fn tie_break_of_mark(&mut self, position: usize) -> u32 {
        S::tie_break(&mut self.base, position, true)
    }

    /// The same, for a loop over many marks.
    #[cfg(not(small))]
    #[inline(always)]
    pub(super) fn tie_break_of_listed(&mut self, position: usize) -> u32 {
        S::tie_break(&mut self.base, position, true)
    }

    /// Among the marks in `range` with a rank of at most `limit`, finds the first, or with `LEAST` the
    /// least. Returns its rank, and the first and the last position found with that rank.
    #[inline(always)]
    fn search<const LEAST: bool>(
        &self,
        range: Range<usize>,
        limit: FullRank,
    ) -> Option<(FullRank, [usize; 2])> {
        let (text, pattern) = (self.text, &self.pattern);
        let mut limit = limit.min(full_rank(least_score(pattern.top), u16::MAX));
        if score_of(limit) > pattern.top {
            return None;
        }
        let starts = range.start - pattern.offset..range.end - pattern.offset;
        let mut found: Option<(_, [_; 2])> = None;
        let _ = each_mark(
            text,
            &pattern.matcher(score_of(limit)),
            starts,
            &mut |start: usize, plane| {
                let position = start + pattern.offset;
                let rank = full_rank(pattern.scores(false)(plane), self.rank_of_mark(position));
                if rank > limit || !self.admits(position) {
                    return ControlFlow::Continue(());
                }
                let first = found
                    .filter(|_| LEAST && rank == limit)
                    .map_or(position, |(_, [first, _])| first);
                (limit, found) = (rank, Some((rank, [first, position])));
                if LEAST { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        found
    }

    #[inline(never)]
    fn first_mark(&self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        self.search::<false>(range, limit).map(|(rank, [first, _])| (first, rank))
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Priorities for Scored<'_, S, BITS, WORD> {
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

    #[inline(always)]
    fn full_rank(&self, position: usize) -> FullRank {
        let mark = self.first_mark(position..position + 1, 0);
        mark.map_or_else(|| self.rank(position).into(), |(_, rank)| rank)
    }

    #[inline(always)]
    fn first_rank(&mut self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        if limit < 0 {
            return self.first_mark(range, limit);
        }
        // Every mark is within this limit, so only the positions before the first mark matter.
        if range.start < self.unmarked.start || range.start > self.unmarked.end {
            self.unmarked = range.start..range.start;
        }
        let (mut start, mut mark) = (range.start, None);
        loop {
            let end = self.unmarked.end.min(range.end);
            let other = if start < end { self.base.first_rank(start..end, limit) } else { None };
            if other.is_some() || mark.is_some() || end == range.end {
                return other.or(mark);
            }
            (start, mark) = (end, self.first_mark(end..range.end, limit));
            self.unmarked.end = mark.map_or(range.end, |(position, _)| position);
        }
    }

    #[cfg(not(small))]
    #[inline(never)]
    fn least_rank(&self, range: Range<usize>) -> Option<(FullRank, [usize; 2])> {
        self.search::<true>(range, 0)
    }
}
