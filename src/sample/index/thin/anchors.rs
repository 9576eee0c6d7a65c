//! The thin rule's anchors: the boundaries of the last level that their radius decides.

#[cfg(vectors)]
use core::ops::Range;

use super::low_ranks::ListLowRanks;
use super::sieve::{CandidateSource, Request};
use crate::base::arch::Kernel;
use crate::base::arch::vector::Isa;
use crate::base::bits::OrBug;
use crate::base::bits::mask::low_bits;
use crate::base::text::Text;
#[cfg(vectors)]
use crate::base::{arch::Vectors, text::rank::LOW};
use crate::sample::recompression::{Boundaries, Entry, Levels, schedule};
use crate::sample::window::rule::Priorities;
#[cfg(vectors)]
use crate::sample::{recompression::Tier, window::dense};

/// The most words of a context that a tie-break reads.
const SAMPLES: usize = 16;

/// How far an anchor's context reaches to each side.
pub(super) fn radius(tau: usize) -> usize {
    (tau / 8).max(1)
}

/// The stage whose level gives the anchors.
pub(crate) fn stage(tau: usize) -> usize {
    schedule::stage_within(radius(tau))
}

#[derive(Clone)]
pub(crate) struct LevelAnchors<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    level: Boundaries<'a>,
    #[cfg(vectors)]
    shortlist: Option<Tier<'a>>,
    radius: usize,
}

impl<'a, const BITS: u32, const WORD: u32> LevelAnchors<'a, BITS, WORD> {
    #[inline]
    pub(crate) fn new(text: Text<'a, BITS, WORD>, levels: &'a Levels<'a>, tau: usize) -> Self {
        Self {
            text,
            level: Boundaries::new(levels, stage(tau)),
            #[cfg(vectors)]
            shortlist: levels.shortlist(stage(tau)),
            radius: radius(tau),
        }
    }
}

impl<const BITS: u32, const WORD: u32> Priorities for LevelAnchors<'_, BITS, WORD> {
    fn text_len(&self) -> usize {
        self.text.len()
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn rank(&self, position: usize) -> u16 {
        self.text.rank_within(position, self.radius)
    }

    /// A hash of words that are spread over the anchor's context.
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

    #[cfg(vectors)]
    fn keys(
        &mut self,
        vectors: Vectors,
        span: Range<usize>,
        view: &[u8],
        keys: &mut [u16],
    ) -> bool {
        let (radius, stage) = (self.radius, self.level.stage);
        dense::keys::ranks(vectors, view, radius, false, keys);
        let depths = self.level.depths.bytes.as_flattened().get(span.start + radius..);
        dense::keys::drop_shallow(vectors, depths.or_bug(), stage, keys);
        // In a later stage, the greatest key may or may not be an anchor's.
        stage == 0 && dense::keys::are_distinct::<BITS>(view, span.len(), radius)
    }

    /// Only the dense kernel asks, and it runs only where the index has the depths.
    #[inline]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        let depths = self.level.depths.bytes.as_flattened().get(position..).or_bug();
        let shallow = depths.iter().take(64).take_while(|&&depth| depth < self.level.stage);
        position + shallow.count()
    }
}

impl<const BITS: u32, const WORD: u32> CandidateSource for LevelAnchors<'_, BITS, WORD> {
    #[inline]
    fn list(&mut self, request: Request, positions: &mut [usize], ranks: &mut [u16]) -> usize {
        let (depths, stage) = (self.level.depths, self.level.stage);
        let list = self.level.tier.as_mut();
        #[cfg(vectors)]
        let list = self.shortlist.as_mut().filter(|_| request.threshold <= LOW).or(list);
        let Some(tier) = list else {
            let (text, radius, cpu, depths) = (self.text, self.radius, depths.cpu, &*depths.bytes);
            return cpu.run(ListLowRanks {
                text,
                radius,
                depths,
                stage,
                request,
                positions,
                ranks,
            });
        };
        let entries = tier.from(request.range.start);
        let (count, read) =
            depths.cpu.run(FilterTier { entries, stage, request, positions, ranks });
        tier.advance(read);
        count
    }

    #[cfg(vectors)]
    #[inline]
    fn prefetch(&self, positions: impl Iterator<Item = usize>) {
        let (text, radius) = (self.text, self.radius);
        let read = |at: usize| text.byte(at - radius) ^ text.byte(at) ^ text.byte(at + radius - 1);
        core::hint::black_box(positions.fold(0, |all, position| all ^ read(position)));
    }

    #[cfg(vectors)]
    #[inline]
    fn vectors(&self) -> Option<Vectors> {
        self.level.depths.cpu.vectors()
    }
}

/// Lists the requested entries of a tier, and gives their number and that of the entries passed.
struct FilterTier<'a> {
    entries: &'a [Entry],
    stage: u8,
    request: Request,
    positions: &'a mut [usize],
    ranks: &'a mut [u16],
}

impl Kernel for FilterTier<'_> {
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
