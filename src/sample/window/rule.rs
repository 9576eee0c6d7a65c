//! What a rule must supply: its anchors and their priorities.

use core::ops::Range;

#[cfg(vectors)]
use crate::base::arch::{Vectors, wide::Wide};
use crate::base::text::Text;

/// A rule that needs no index. The type only names the rule, and has no values.
pub(crate) trait WindowRule: Clone {
    type Priorities<'a, const BITS: u32, const WORD: u32>: Priorities;

    /// The least tau for `roller::BlockMinima`. Below it, the dense kernel runs.
    #[cfg(vectors)]
    const BLOCK_MINIMA_TAU: usize = super::BLOCK_MINIMA_TAU;

    fn priorities<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Self::Priorities<'_, BITS, WORD>;
}

/// A rank, less 2^16 for each point of its anchor's score. Only the bitscan rules have scores, and only
/// `roller::Scalar` reads them.
pub(crate) type FullRank = i32;

/// The anchors of one text for one tau. Of two anchors the one with the lower rank wins, then the one
/// with the lower tie-break, then the one on the left.
///
/// A rule needs only the first four methods. The others have slow defaults that give the right
/// results, and each is the inner loop of one way to search. Unless a method says otherwise, the
/// positions that it gets have [`radius`](Self::radius) symbols on each side.
pub(crate) trait Priorities: Clone {
    /// Whether a position is sampled if *any* least anchor is at a place, and not only the leftmost.
    /// That keeps a rule symmetric. Where the dense kernel runs, its `keys` must then be exact.
    const KEEPS_TIES: bool = false;

    /// The number of symbols in the text.
    #[cfg_attr(not(vectors), expect(dead_code, reason = "only the defaults for vectors ask"))]
    fn text_len(&self) -> usize;

    /// How many symbols to each side decide an anchor's priority: 0 for a tau under 3, and else from
    /// 1 to `tau / 3`. Where the dense kernel runs, it is at most 32.
    fn radius(&self) -> usize;

    fn rank(&self, position: usize) -> u16;

    fn tie_break(&mut self, position: usize) -> u32;

    /// `position` if it is an anchor, and else a later position with no anchor before it.
    ///
    /// By default every position is one. A rule that changes this must also change `list_ranks` and
    /// `keys`.
    #[inline(always)]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        position
    }

    /// The rank with the anchor's score. By default no anchor has one.
    #[inline(always)]
    fn full_rank(&self, position: usize) -> FullRank {
        self.rank(position).into()
    }

    /// For `roller::Scalar`: the first position of `range` with a rank of at most `limit`, and that
    /// rank. It need not be an anchor.
    fn first_rank(&mut self, range: Range<usize>, limit: FullRank) -> Option<(usize, FullRank)> {
        range.map(|position| (position, self.full_rank(position))).find(|&(_, rank)| rank <= limit)
    }

    /// For `roller::Scalar`: the least rank in a non-empty `range`, and the first and last position
    /// that have it. `None` says that the rule has no quicker way to tell than `first_rank`.
    fn least_rank(&self, _range: Range<usize>) -> Option<(FullRank, [usize; 2])> {
        None
    }

    /// For `roller::RankBuffer`: writes the ranks of the positions from `start`. A position that is no
    /// anchor gets the greatest.
    #[cfg(not(small))]
    fn list_ranks(&self, start: usize, ranks: &mut [u16]) {
        (start..).zip(ranks).for_each(|(position, rank)| *rank = self.rank(position));
    }

    /// For `dense`: writes a 16-bit key for each position whose symbols lie in `span`, starting with
    /// `span.start + radius`. The rest of `keys` may get any values.
    ///
    /// A lower key must mean a lower priority, and a position that is no anchor gets the greatest.
    /// The result says whether the keys are *exact*: whether equal keys mean equal priorities. `_view`
    /// has the symbols as bytes, as [`Text::view`] gives them from `span.start`.
    #[cfg(vectors)]
    fn keys(&mut self, _: Vectors, span: Range<usize>, _view: &[u8], keys: &mut [u16]) -> bool {
        let positions = span.start + self.radius()..span.end + 1 - self.radius();
        positions.zip(keys).for_each(|(position, key)| *key = self.rank(position));
        false
    }

    /// For `roller::BlockMinima`: cuts `range` into blocks of `block` positions, and lowers each of
    /// `minima` to the least rank of its block. A lower value than that only costs time.
    ///
    /// `range` is whole words of 64 positions, at most `roller::STRETCH`, and may pass the ends of the
    /// text. `_spare` has room for a view of it.
    #[cfg(vectors)]
    fn lower_minima(
        &self,
        _: Vectors,
        range: Range<usize>,
        block: usize,
        minima: &mut [u16],
        _spare: &mut [u8],
    ) {
        for (start, least) in range.step_by(block).zip(minima) {
            let ranks = with_context(self, start..start + block).map(|at| self.rank(at));
            *least = ranks.fold(*least, u16::min);
        }
    }

    /// For `roller::BlockMinima`: a bit for each of the 64 positions from `start`, a multiple of 64,
    /// that is set if its rank is at most `limit`. The bits too near an end of the text are arbitrary.
    #[cfg(vectors)]
    fn low_ranks<I: Wide>(&self, _: I, _: Vectors, start: usize, limit: u16) -> u64 {
        let low = with_context(self, start..start + 64).filter(|&at| self.rank(at) <= limit);
        low.fold(0, |bits, at| bits | 1 << (at - start))
    }
}

/// The positions of `range` that have a radius of symbols on each side.
#[cfg(vectors)]
fn with_context(priorities: &impl Priorities, range: Range<usize>) -> Range<usize> {
    let radius = priorities.radius();
    range.start.max(radius)..range.end.min(priorities.text_len() + 1 - radius)
}
