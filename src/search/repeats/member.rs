//! A sample whose context recurs, and the windows that it shares with another.
//!
//! A window around a sample is named by its *offset*: how far before the sample it starts. Two samples have equal
//! windows at one range of offsets, which follows from how far their bytes agree to each side.

use super::corpus::Corpus;
use super::entry::Layout;
use super::shape::Shape;
use crate::base::arch::vector::Isa;
use crate::base::bits::{self, OrBug};

/// The bytes of one comparison, and of a cache line.
const BLOCK: usize = 64;

/// The offsets from `least` to `most`, both included.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Offsets {
    pub(super) least: usize,
    pub(super) most: usize,
}

impl Offsets {
    pub(super) const NONE: Self = Self { least: usize::MAX, most: 0 };

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.least > self.most
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    /// The least range that holds both. Neither may be empty but for [`NONE`](Self::NONE).
    #[inline(always)]
    pub(super) fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Member<'a> {
    document: &'a [u8],
    at: usize,
    pub(super) position: u64,
    /// Those of the windows that it serves.
    pub(super) offsets: Offsets,
}

impl<'a> Member<'a> {
    #[inline(always)]
    pub(super) fn new(corpus: &Corpus<'a>, entry: u64, layout: Layout, shape: Shape) -> Self {
        let position = layout.position(entry);
        let (document, at) = corpus.locate(position);
        let least = shape.window.saturating_sub(document.len() - at);
        Self {
            document,
            at,
            position,
            offsets: Offsets { least, most: at.min(shape.slack).min(layout.reach(entry)) },
        }
    }

    /// The rest of its document, from `done` bytes into the window at `offset`.
    #[inline(always)]
    pub(super) fn from(self, offset: usize, done: usize) -> &'a [u8] {
        self.document.get(self.at - offset + done..).or_bug()
    }

    /// Starts to fetch its windows, or their first `most` bytes.
    #[inline(always)]
    #[cfg_attr(small, allow(unused_variables))]
    pub(super) fn prefetch(self, isa: impl Isa, window: usize, most: usize) {
        #[cfg(not(small))]
        {
            // A comparison may read up to a block more.
            let (start, len) =
                (self.at - self.offsets.most, most.min(self.offsets.most + window) + BLOCK);
            (0..len).step_by(BLOCK).for_each(|ahead| isa.prefetch(self.document, start + ahead));
            isa.prefetch(self.document, start + len - BLOCK / 2);
        }
    }

    /// Those of the `offsets` at which both serve a `window`, and have the same.
    #[inline(always)]
    pub(super) fn shared(
        self,
        isa: impl Isa,
        other: Self,
        offsets: Offsets,
        window: usize,
    ) -> Offsets {
        let Offsets { least, most } = offsets.and(other.offsets);
        if least > most {
            return Offsets::NONE;
        }
        // All those windows lie in `len` bytes. The equal ones around the sample are from `start` to `end` there.
        let (len, mut start, mut end) = (most + window - least, 0, usize::MAX);
        for done in (0..len).step_by(BLOCK) {
            let differ = differences(isa, [self.from(most, done), other.from(most, done)]);
            let before =
                differ & !u64::MAX.unbounded_shl(most.saturating_sub(done).min(BLOCK) as u32);
            start =
                if before != 0 { done + BLOCK - before.leading_zeros() as usize } else { start };
            if differ != before {
                end = done + (differ ^ before).trailing_zeros() as usize;
                break;
            }
        }
        let shared = Offsets { least: most + window - end.min(len), most: most - start };
        if shared.is_empty() { Offsets::NONE } else { shared }
    }
}

/// A bit for each of the first bytes in which two `texts` differ. Those after the end of either may be anything.
#[inline(always)]
fn differences(isa: impl Isa, texts: [&[u8]; 2]) -> u64 {
    let [one, other] = texts;
    match one.first_chunk().zip(other.first_chunk()) {
        Some((one, other)) => of_blocks(isa, one, other),
        None => {
            let [one, other] = &padded(texts);
            of_blocks(isa, one, other)
        }
    }
}

#[inline(always)]
fn of_blocks(isa: impl Isa, one: &[u8; BLOCK], other: &[u8; BLOCK]) -> u64 {
    let mut differences = [0; BLOCK];
    for (difference, (one, other)) in differences.iter_mut().zip(one.iter().zip(other)) {
        *difference = one ^ other;
    }
    isa.at_least(&differences, 1)
}

#[cold]
#[inline(never)]
fn padded(texts: [&[u8]; 2]) -> [[u8; BLOCK]; 2] {
    texts.map(|text| {
        let mut block = [0; BLOCK];
        bits::copy(&mut block, text);
        block
    })
}
