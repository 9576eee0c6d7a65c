//! The thin rule's anchors: the boundaries of the last level that a radius decides.

use core::ops::Range;

use super::minima::Minima;
use super::sieve::{Anchor, Anchors};
use crate::arch::Kernel;
use crate::arch::vector::Isa;
use crate::bits::mask::low_bits;
use crate::recompression::{Boundaries, Entry, Levels, schedule};
use crate::text::Text;

/// The least tau with a radius of at most `tau / 3`.
pub(super) const LEAST_TAU: usize = 3;
/// The most words of a context that a tie-break reads.
const SAMPLES: usize = 16;

/// How far an anchor's context reaches to each side.
fn radius(tau: usize) -> usize {
    (tau / 8).max(1)
}

/// The stage whose level gives the anchors.
pub(super) fn stage(tau: usize) -> usize {
    schedule::stage_within(radius(tau))
}

#[derive(Clone)]
pub(super) struct LevelAnchors<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    level: Boundaries<'a>,
    radius: usize,
}

/// The rule's choices among `centres`.
pub(super) fn centres<'a, const BITS: u32, const WORD: u32>(
    text: Text<'a, BITS, WORD>,
    levels: &'a Levels<'a>,
    tau: usize,
    centres: Range<usize>,
) -> Minima<LevelAnchors<'a, BITS, WORD>> {
    let (stage, radius) = (stage(tau), radius(tau));
    let anchors = LevelAnchors { text, level: Boundaries::new(levels, stage), radius };
    Minima::new(anchors, centres, tau - radius, schedule::limit(stage) + 1)
}

impl<const BITS: u32, const WORD: u32> Anchors for LevelAnchors<'_, BITS, WORD> {
    #[inline]
    fn first(&mut self, range: Range<usize>, threshold: u16) -> Option<Anchor> {
        let stage = self.level.stage;
        let (position, rank) = if let Some(tier) = &mut self.level.tier {
            let is_wanted = |entry: &Entry| entry.rank() <= threshold && entry.depth() >= stage;
            let mut entries = tier.from(range.start).iter().enumerate();
            let (skipped, entry) =
                entries.find(|(_, entry)| is_wanted(entry) || entry.position() >= range.end)?;
            tier.advance(skipped + 1);
            (entry.position(), entry.rank())
        } else {
            let search = Search { anchors: self, range: range.clone(), threshold };
            self.level.depths.cpu.run(search)?
        };
        (position < range.end).then_some(Anchor { position, rank, tie_break: None })
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        let (start, len) = (position - self.radius, 2 * self.radius);
        let (last, stride) = (start + len.saturating_sub(8), (len / SAMPLES).max(8));
        let step = |hash: u64, at| {
            let octet = self.text.octet(at) & low_bits(8 * len.min(8));
            (hash.rotate_left(23) ^ octet).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let (mut hash, mut at) = (0, start);
        while at < last {
            (hash, at) = (step(hash, at), at + stride);
        }
        (step(hash, last) >> 32) as u32
    }
}

/// Finds the first anchor with a low rank in a level that has no list. It may lie past the range.
struct Search<'a, const BITS: u32, const WORD: u32> {
    anchors: &'a LevelAnchors<'a, BITS, WORD>,
    range: Range<usize>,
    threshold: u16,
}

impl<const BITS: u32, const WORD: u32> Kernel for Search<'_, BITS, WORD> {
    type Output = Option<(usize, u16)>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let LevelAnchors { text, ref level, radius } = *self.anchors;
        let mut wanted = u64::MAX << (self.range.start % 64);
        for word in self.range.start / 64..self.range.end.div_ceil(64) {
            let mut bits = isa.at_least(level.depths.bytes.get(word)?, level.stage) & wanted;
            while bits != 0 {
                let position = 64 * word + bits.trailing_zeros() as usize;
                let rank = text.rank_within(position, radius);
                if rank <= self.threshold {
                    return Some((position, rank));
                }
                bits &= bits - 1;
            }
            wanted = u64::MAX;
        }
        None
    }
}
