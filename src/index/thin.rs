//! The thin rule's anchors: the boundaries of the last level that a radius decides.

use core::ops::Range;

use crate::arch::Kernel;
use crate::arch::vector::Isa;
use crate::bits::mask::low_bits;
use crate::pipeline::minima::Minima;
use crate::pipeline::search::Search;
use crate::pipeline::sieve::{Anchors, Request};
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
    let anchors = LevelAnchors::new(text, levels, tau);
    Minima::new(anchors, centres, tau - radius(tau), schedule::limit(stage(tau)) + 1)
}

impl<'a, const BITS: u32, const WORD: u32> LevelAnchors<'a, BITS, WORD> {
    #[inline]
    pub(super) fn new(text: Text<'a, BITS, WORD>, levels: &'a Levels<'a>, tau: usize) -> Self {
        Self { text, level: Boundaries::new(levels, stage(tau)), radius: radius(tau) }
    }
}

#[cfg(vectors)]
mod dense {
    use core::ops::Range;

    use super::LevelAnchors;
    use crate::arch::wide::{Shorts, Wide};
    use crate::pipeline::dense::{Priorities, keys};
    use crate::pipeline::sieve::Anchors;

    impl<const BITS: u32, const WORD: u32> Priorities for LevelAnchors<'_, BITS, WORD> {
        #[inline(always)]
        fn radius(&self) -> usize {
            self.radius
        }

        #[inline(always)]
        fn keys<I: Wide>(
            &mut self,
            isa: I,
            span: Range<usize>,
            bytes: &[u8],
            keys: &mut [u16],
        ) -> bool {
            let radius = self.radius;
            keys::ranks(isa, bytes.get(radius..).unwrap_or_default(), radius, false, keys);
            let (depths, stage) = (self.level.depths.bytes.as_flattened(), self.level.stage);
            let depths = depths.get(span.start + radius..).unwrap_or_default();
            let (floor, lanes) = (I::Shorts::splat(isa, stage.into()), I::Shorts::LANES);
            let mut whole = depths.chunks_exact(lanes);
            let mut vectors = keys.chunks_exact_mut(lanes);
            for (depths, keys) in whole.by_ref().zip(&mut vectors) {
                let is_anchor = isa.widen(depths).min(floor).equals(floor);
                (I::Shorts::load(isa, keys) | !is_anchor).store(keys);
            }
            for (key, &depth) in vectors.flatten().zip(whole.remainder()) {
                *key = if depth >= stage { *key } else { u16::MAX };
            }
            // In a later stage, the greatest key may or may not be an anchor's.
            stage == 0 && keys::are_distinct::<BITS>(bytes, span.len(), radius)
        }

        #[inline]
        fn is_anchor(&mut self, position: usize) -> bool {
            let depth = self.level.depths.bytes.as_flattened().get(position);
            depth.is_some_and(|&depth| depth >= self.level.stage)
        }

        #[inline(always)]
        fn tie_break(&mut self, position: usize) -> u32 {
            Anchors::tie_break(self, position)
        }
    }
}

impl<const BITS: u32, const WORD: u32> Anchors for LevelAnchors<'_, BITS, WORD> {
    #[inline]
    fn list(&mut self, request: Request, positions: &mut [usize], ranks: &mut [u16]) -> usize {
        let (depths, stage) = (self.level.depths, self.level.stage);
        let Some(tier) = &mut self.level.tier else {
            let (text, radius, cpu, depths) = (self.text, self.radius, depths.cpu, &*depths.bytes);
            return cpu.run(Search { text, radius, depths, stage, request, positions, ranks });
        };
        let entries = tier.from(request.range.start);
        let (count, read) = depths.cpu.run(Filter { entries, stage, request, positions, ranks });
        tier.advance(read);
        count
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

/// Lists the requested entries of a tier, and gives their number and that of the entries passed.
struct Filter<'a> {
    entries: &'a [Entry],
    stage: u8,
    request: Request,
    positions: &'a mut [usize],
    ranks: &'a mut [u16],
}

impl Kernel for Filter<'_> {
    type Output = (usize, usize);

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> (usize, usize) {
        let Self { entries, stage, request: Request { range, threshold, patience }, .. } = self;
        let mut slots = self.positions.iter_mut().zip(self.ranks);
        let (mut count, mut read, mut stop) = (0, 0, range.end.min(range.start + patience));
        for group in entries.chunks(Entry::GROUP) {
            let mut wanted = Entry::select(isa, group, stage, threshold);
            while let Some(entry) = group.get(wanted.trailing_zeros() as usize / 2) {
                let Some(slot) = slots.next().filter(|_| entry.position() < stop) else {
                    return (count, read);
                };
                (*slot.0, *slot.1) = (entry.position(), entry.rank());
                (count, stop) = (count + 1, range.end.min(entry.position() + 1 + patience));
                wanted &= wanted - 1;
            }
            if slots.len() == 0 || group.last().is_none_or(|entry| entry.position() >= stop) {
                break;
            }
            read += Entry::GROUP;
        }
        (count, read)
    }
}
