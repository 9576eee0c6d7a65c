//! The scan rule's anchors: every position whose context is not periodic.

use core::ops::Range;

use crate::arch::vector::{Isa, Lanes, MAX_LANES};
use crate::arch::{Cpu, Kernel};
use crate::bits::mask::low_bits;
use crate::runs::extend_within;
use crate::sync::sieve::{Anchor, Anchors};
use crate::text::Text;
use crate::text::rank::{self, REACH};

/// The candidates that one probe serves before their tie-breaks are worked out ahead of need.
const LAZY: usize = 4;

#[derive(Clone)]
pub(super) struct TextAnchors<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    cpu: Cpu,
    radius: usize,
    /// Runs are followed up to here.
    end: usize,
    /// The positions that the last probe settled, and the candidates found among them.
    probed: Range<usize>,
    crowd: usize,
    /// The positions whose context lies in the last run found.
    periodic: Range<usize>,
    /// A position, and the sum of the hashes of its context's words.
    rolled: Option<(usize, u64)>,
}

impl<'a, const BITS: u32, const WORD: u32> TextAnchors<'a, BITS, WORD> {
    pub(super) fn new(text: Text<'a, BITS, WORD>, cpu: Cpu, radius: usize, end: usize) -> Self {
        Self { text, cpu, radius, end, probed: 0..0, crowd: 0, periodic: 0..0, rolled: None }
    }

    /// Whether the context of `position` has a period of at most a third of its length.
    #[inline]
    fn is_periodic(&mut self, position: usize) -> bool {
        if !self.periodic.contains(&position) && !self.probed.contains(&position) {
            // The end of this context lies in the contexts of the next positions too.
            let (radius, max_period) = (self.radius, 2 * self.radius / 3);
            let probe = position + radius - 2 * max_period..position + radius;
            (self.probed, self.crowd) = (position..probe.start + radius + 1, 0);
            let run = extend_within(self.text, probe, max_period, position - radius..self.end);
            self.periodic = run.map_or(0..0, |run| run.start + radius..run.end + 1 - radius);
        }
        self.periodic.contains(&position)
    }

    /// A hash of the word at `start`, or of the whole context if that is shorter.
    #[inline(always)]
    fn term(&self, start: usize) -> u64 {
        let octet = self.text.octet(start) & low_bits(16 * self.radius.min(REACH));
        let hash = octet.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash ^ hash >> 29
    }
}

impl<const BITS: u32, const WORD: u32> Anchors for TextAnchors<'_, BITS, WORD> {
    #[inline]
    fn first(&mut self, mut range: Range<usize>, threshold: u16) -> Option<Anchor> {
        let (text, radius) = (self.text, self.radius);
        loop {
            let position = if radius >= REACH {
                self.cpu.run(Search { text, range: range.clone(), threshold })
            } else {
                range.find(|&position| text.rank_within(position, radius) <= threshold)
            }?;
            if self.is_periodic(position) {
                range.start = self.periodic.end;
                continue;
            }
            // A tie-break costs its distance from the last one, or the radius if that is less.
            // So only a few in each radius may wait, or the time would not be linear.
            self.crowd += 1;
            let tie_break = (self.crowd > LAZY).then(|| self.tie_break(position));
            return Some(Anchor { position, rank: text.rank_within(position, radius), tie_break });
        }
    }

    fn tie_break(&mut self, position: usize) -> u32 {
        let (start, words) = (position - self.radius, (2 * self.radius).saturating_sub(8) + 1);
        let sum = |from: usize, count: usize| {
            (from..from + count).fold(0, |sum: u64, at| sum.wrapping_add(self.term(at)))
        };
        let total = match self.rolled {
            Some((before, total)) if start.wrapping_sub(before) < words / 2 => {
                let moved = start - before;
                total.wrapping_add(sum(before + words, moved)).wrapping_sub(sum(before, moved))
            }
            _ => sum(start, words),
        };
        self.rolled = Some((start, total));
        ((total ^ total >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
    }
}

/// Finds the first position of `range` with a rank of at most `threshold`.
struct Search<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    range: Range<usize>,
    threshold: u16,
}

impl<const BITS: u32, const WORD: u32> Kernel for Search<'_, BITS, WORD> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<usize> {
        let Self { text, range, threshold } = self;
        let (step, above) = (4 * I::Lanes::LANES, I::Lanes::splat(isa, u64::from(threshold) + 1));
        let mut at = range.start;
        while at < range.end {
            let start = at.wrapping_sub(REACH);
            let mut spare;
            let bytes = match text.as_packed().get(start..start.wrapping_add(step + 8)) {
                Some(bytes) if BITS == 8 => bytes,
                _ => {
                    spare = [[0; 8]; MAX_LANES / 2 + 1];
                    for (index, eight) in spare.iter_mut().enumerate().take(step.div_ceil(8) + 1) {
                        *eight = text.octet(start + 8 * index).to_le_bytes();
                    }
                    spare.as_flattened()
                }
            };
            // Lane `l` of phase `p` stands for the position `at + 4 * l + p`.
            let mut phases = [above; 4];
            for (phase, low) in phases.iter_mut().enumerate() {
                let before = isa.load_bytes(bytes.get(phase..)?);
                let after = isa.load_bytes(bytes.get(phase + 4..)?);
                *low = rank::of_halves(isa, before, after).minus(above);
            }
            let [a, b, c, d] = phases;
            let lanes = (a | b | c | d).signs();
            if lanes != 0 {
                let lane = lanes.trailing_zeros();
                let missed = |signs: u32| (!signs >> lane & 1) as usize;
                let phase =
                    missed(a.signs()) + missed((a | b).signs()) + missed((a | b | c).signs());
                return Some(at + 4 * lane as usize + phase).filter(|&found| found < range.end);
            }
            at += step;
        }
        None
    }
}
