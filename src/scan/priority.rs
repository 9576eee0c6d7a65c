//! What the searches need to know of a rule: its anchors and their priorities.

use core::ops::Range;

use crate::text::Text;

/// A priority's second key. It is worked out only when two ranks are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tie(u64);

impl Tie {
    pub(super) const UNKNOWN: Self = Self(0);
    /// Loses to every anchor of its rank.
    pub(super) const WORST: Self = Self(1 << 33);

    #[inline(always)]
    pub(super) fn of(tie_break: u32) -> Self {
        Self(u64::from(tie_break) + 1)
    }

    /// The least that loses to this one.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// An anchor, or a bound on priorities that stands in for one.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub(super) position: usize,
    /// The rank and the tie in one integer, so that an anchor moves in registers.
    priority: u64,
}

impl Anchor {
    #[inline(always)]
    pub(super) fn new(position: usize, rank: u16, tie: Tie) -> Self {
        Self { position, priority: u64::from(rank) << 48 | tie.0 }
    }

    /// What every anchor beats.
    #[inline(always)]
    pub(super) fn none(position: usize) -> Self {
        Self::new(position, u16::MAX, Tie::WORST)
    }

    #[inline(always)]
    pub(super) fn rank(self) -> u16 {
        (self.priority >> 48) as u16
    }

    #[inline(always)]
    pub(super) fn tie(self) -> Tie {
        Tie(self.priority << 16 >> 16)
    }
}

/// A rule's anchors in one text. A priority is a rank, and then a tie-break. All positions that are
/// asked for have [`radius`](Self::radius) symbols on each side.
pub(crate) trait Anchors: Clone {
    /// Whether all least anchors of a window count, and not only the leftmost.
    const KEEPS_TIES: bool;

    /// How far an anchor's context reaches to each side. At 0 all priorities tie.
    fn radius(&self) -> usize;

    fn rank(&self, position: usize) -> u16;

    /// The first position of `range` with a rank of at most `limit`, and that rank.
    fn first_rank(&self, range: Range<usize>, limit: u16) -> Option<(usize, u16)>;

    /// The least rank in a non-empty `range`, and the first and last position that have it, if a
    /// pass without branches can tell.
    fn least_rank(&self, range: Range<usize>) -> Option<(u16, [usize; 2])>;

    /// Writes the ranks of the positions from `start`, for a radius from 1 to 4. Those that are no
    /// anchors get the greatest.
    #[cfg(not(small))]
    fn list_ranks(&self, start: usize, ranks: &mut [u16]);

    /// `position` if it is an anchor, and else a later one before which there is none.
    fn skip_to_anchor(&mut self, position: usize) -> usize;

    fn tie_break(&mut self, position: usize) -> u32;

    /// The second key of `anchor`, which keeps it.
    #[cfg_attr(not(small), inline(always))]
    fn tie(&mut self, anchor: &mut Anchor) -> Tie {
        if anchor.tie() == Tie::UNKNOWN {
            anchor.priority |= tie_at(self, anchor.position).0;
        }
        anchor.tie()
    }

    /// Whether the priority of `new`, whose rank is no greater, is less than that of `old`.
    #[cfg_attr(not(small), inline(always))]
    fn beats(&mut self, new: &mut Anchor, old: &mut Anchor) -> bool {
        new.rank() < old.rank() || old.tie() == Tie::WORST || self.tie(old) > self.tie(new)
    }

    /// Whether `anchor` is as good as `floor`, which is no worse.
    #[cfg_attr(not(small), inline(always))]
    fn reaches(&mut self, anchor: &mut Anchor, floor: &mut Anchor) -> bool {
        anchor.rank() == floor.rank() && self.tie(floor) == self.tie(anchor)
    }
}

#[inline(never)]
fn tie_at(anchors: &mut impl Anchors, position: usize) -> Tie {
    Tie::of(anchors.tie_break(position))
}

/// A rule that needs no index.
pub(crate) trait Local: Clone {
    type Anchors<'a, const BITS: u32, const WORD: u32>: Searchable;

    /// From this tau on, most positions are better passed over than compared.
    #[cfg(vectors)]
    const SPARSE_TAU: usize;

    fn anchors<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Self::Anchors<'_, BITS, WORD>;
}

/// Anchors that all searches of this build can find.
#[cfg(vectors)]
pub(crate) trait Searchable:
    super::blocks::Sift + crate::pipeline::dense::Priorities
{
}
#[cfg(not(vectors))]
pub(crate) trait Searchable: Anchors {}
