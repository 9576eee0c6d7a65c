//! Finding anchors with vectors, for large tau.
//!
//! One pass notes the least rank in each block of the text. A search then reads only the blocks
//! that may hold a better anchor, a few for each window.

use core::ops::Range;

use super::priority::{Anchor, Anchors, Tie};
use super::roller::Search;
use crate::arch::wide::{Vectors, Wide, WideKernel};
use crate::bits::mask::low_bits;
use crate::bits::shift_down;
use crate::text::rank::REACH;
use crate::text::view::{Aligned, SLACK};

/// The blocks that are held. A window has less than half as many.
const HELD: usize = 128;

/// The positions of a packed text that are unpacked at a time.
pub(crate) const STRETCH: usize = 1024;

/// Anchors whose ranks can be read with vectors. Their radius is at least [`REACH`].
pub(crate) trait Sift: Anchors {
    /// Lowers each of `ranks` to the least in its `block` positions of `range`, or seldom further.
    /// They are whole words, and at most a [`STRETCH`]. `spare` has room for their view.
    fn lower(
        &self,
        vectors: Vectors,
        range: Range<usize>,
        block: usize,
        ranks: &mut [u16],
        spare: &mut [u8],
    );

    /// The positions in the word at `start`, a multiple of 64, with a rank of at most `limit`.
    fn candidates<I: Wide>(&self, isa: I, start: usize, limit: u16) -> u64;
}

#[derive(Clone)]
pub(crate) struct Blocks {
    vectors: Vectors,
    /// A block has `2^shift >= 64` positions.
    shift: u32,
    /// The blocks that are held, and the one after the last that will be asked for.
    held: Range<usize>,
    end: usize,
    /// The least rank in each, and the least tie-break with that rank. They count the positions
    /// that are no anchors too, so they are lower bounds.
    ranks: [u16; HELD],
    ties: [Tie; HELD],
    sifted: Sifted,
}

/// The positions of low rank in the word that was last read. The next search often starts there.
#[derive(Clone, Copy)]
struct Sifted {
    start: usize,
    limit: u16,
    low: u64,
}

impl Blocks {
    /// For anchors before `end`.
    #[inline]
    pub(super) fn new(vectors: Vectors, tau: usize, end: usize) -> Self {
        let shift = (tau / 16).max(64).ilog2();
        let (ranks, ties) = ([0; HELD], [Tie::UNKNOWN; HELD]);
        Self {
            vectors,
            shift,
            held: 0..0,
            end: (end >> shift) + 1,
            ranks,
            ties,
            sifted: Sifted { start: usize::MAX, limit: 0, low: 0 },
        }
    }

    /// Makes sure that the blocks of a non-empty `range` are held, and those of a window before it.
    #[inline(always)]
    fn hold<A: Sift>(&mut self, anchors: &A, range: &Range<usize>) {
        if (range.end - 1) >> self.shift >= self.held.end {
            self.refill(anchors, range.start >> self.shift, (range.end - 1) >> self.shift);
        }
    }

    #[inline(never)]
    fn refill<A: Sift>(&mut self, anchors: &A, first: usize, last: usize) {
        // No later range starts a window before this one's end, or before a gap.
        let start = if first > self.held.end {
            first
        } else {
            last.saturating_sub(HELD / 2 + 1).max(self.held.start)
        };
        let kept = self.held.end.saturating_sub(start);
        let dropped = (start - self.held.start).min(HELD);
        shift_down(&mut self.ranks, dropped);
        shift_down(&mut self.ties, dropped);
        self.held = start..self.end.min(start + HELD);
        self.ties.get_mut(kept..).unwrap_or_default().fill(Tie::UNKNOWN);
        let ranks = self.ranks.get_mut(kept..self.held.len()).unwrap_or_default();
        let (mut at, end) = ((start + kept) << self.shift, self.held.end << self.shift);
        ranks.fill(u16::MAX);
        let mut spare = Aligned([0; STRETCH + 2 * REACH + SLACK]);
        while at < end {
            let len = STRETCH.min(end - at);
            let ranks = self.ranks.get_mut((at >> self.shift) - start..).unwrap_or_default();
            anchors.lower(
                self.vectors,
                at..at + len,
                (1 << self.shift).min(STRETCH),
                ranks,
                &mut spare.0,
            );
            at += len;
        }
    }

    /// The first anchor in `range` that beats `least`. If there is none, the range's start moves to
    /// where one may be.
    #[inline(always)]
    fn first_better_in<A: Sift>(
        &mut self,
        anchors: &mut A,
        range: &mut Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        let limit = least.rank();
        while range.start < range.end {
            let start = range.start / 64 * 64;
            if self.sifted.start != start || self.sifted.limit < limit {
                self.sifted = Sifted {
                    start,
                    limit,
                    low: self.vectors.run(Candidates(anchors, start, limit)),
                };
            }
            let mut low =
                self.sifted.low & u64::MAX << (range.start % 64) & low_bits(range.end - start);
            range.start = range.end.min(start + 64);
            while low != 0 {
                let position = start + low.trailing_zeros() as usize;
                let mut found = Anchor::new(position, anchors.rank(position), Tie::UNKNOWN);
                low &= low - 1;
                if found.rank() <= limit && anchors.beats(&mut found, least) {
                    let next = anchors.skip_to_anchor(position);
                    if next == position {
                        return Some(found);
                    }
                    (low, range.start) = (low & !low_bits(next - start), range.start.max(next));
                }
            }
        }
        None
    }

    /// The positions of the held block number `slot`.
    #[inline(always)]
    fn positions(&self, slot: usize) -> Range<usize> {
        (self.held.start + slot) << self.shift..(self.held.start + slot + 1) << self.shift
    }

    /// The least tie-break of the held block number `slot`, all of whose positions have a context.
    #[inline]
    fn tie<A: Sift>(&mut self, anchors: &mut A, slot: usize) -> Tie {
        let range = self.positions(slot);
        let (Some(&rank), Some(tie)) = (self.ranks.get(slot), self.ties.get_mut(slot)) else {
            return Tie::UNKNOWN;
        };
        if *tie == Tie::UNKNOWN {
            *tie = Tie::of(self.vectors.run(LeastTie { anchors, range, rank }));
        }
        *tie
    }
}

impl<A: Sift> Search<A> for Blocks {
    #[inline]
    fn first_better(
        &mut self,
        anchors: &mut A,
        mut range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        if range.is_empty() {
            return None;
        }
        self.hold(anchors, &range);
        let end = ((range.end - 1) >> self.shift) + 1 - self.held.start;
        while range.start < range.end {
            let first = (range.start >> self.shift) - self.held.start;
            let mut ranks = (first..).zip(self.ranks.get(first..end)?);
            let (slot, &rank) = ranks.find(|&(_, &rank)| rank <= least.rank())?;
            let block = self.positions(slot);
            let mut part = range.start.max(block.start)..range.end.min(block.end);
            range.start = part.end;
            if rank == least.rank()
                && least.tie() != Tie::WORST
                && (part == block || self.ties.get(slot) != Some(&Tie::UNKNOWN))
                && anchors.tie(least) <= self.tie(anchors, slot)
            {
                continue;
            }
            if let found @ Some(_) = self.first_better_in(anchors, &mut part, least) {
                return found;
            }
            range.start = range.start.max(part.start);
        }
        None
    }

    fn least(&mut self, anchors: &mut A, range: Range<usize>, floor: &mut Anchor) -> Anchor {
        self.hold(anchors, &range);
        // The best of the blocks that lie whole in the range is most likely a real anchor's.
        let slots = range.start.div_ceil(1 << self.shift) - self.held.start
            ..(range.end >> self.shift) - self.held.start;
        let ranks = self.ranks.get(slots.clone()).unwrap_or_default();
        let rank = ranks.iter().fold(u16::MAX, |least, &rank| least.min(rank));
        let mut bound = Tie::WORST;
        if ranks.iter().filter(|&&other| other == rank).count() > 2 && rank < u16::MAX {
            for slot in slots {
                if self.ranks.get(slot) == Some(&rank) {
                    bound = bound.min(self.tie(anchors, slot).next());
                }
            }
        }
        let bound = Anchor::new(range.start, rank, bound);
        for mut least in [bound, Anchor::none(range.start)] {
            if let Some(mut least) = self.first_better(anchors, range.clone(), &mut least) {
                self.sweep(anchors, &mut (least.position + 1..range.end), &mut least, floor);
                return least;
            }
        }
        Anchor::none(range.start)
    }
}

/// The least tie-break among the positions of `range`, whole words, that have the least `rank`.
struct LeastTie<'a, A> {
    anchors: &'a mut A,
    range: Range<usize>,
    rank: u16,
}

impl<A: Sift> WideKernel for LeastTie<'_, A> {
    type Output = u32;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> u32 {
        // A copy keeps its state in registers.
        let (mut anchors, mut least) = (self.anchors.clone(), u32::MAX);
        for start in self.range.step_by(64) {
            let mut low = anchors.candidates(isa, start, self.rank);
            while low != 0 {
                least = least.min(anchors.tie_break(start + low.trailing_zeros() as usize));
                low &= low - 1;
            }
        }
        *self.anchors = anchors;
        least
    }
}

/// [`Sift::candidates`] as a kernel.
struct Candidates<'a, A>(&'a A, usize, u16);

impl<A: Sift> WideKernel for Candidates<'_, A> {
    type Output = u64;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> u64 {
        self.0.candidates(isa, self.1, self.2)
    }
}
