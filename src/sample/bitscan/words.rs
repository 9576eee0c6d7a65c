//! Finding the marks in a chunk of the plane, in three loops that do not branch on the text: match the
//! pattern on whole words, drop the words with no match, and list the set bits of the rest.

use core::ops::Range;

use super::limits::LONG_LISTS;
use super::pattern::Pattern;
use super::strands::Strands;
use crate::base::arch::Kernel;
use crate::base::arch::vector::{Isa, Lanes, MAX_LANES};
use crate::base::bits::OrBug;
use crate::base::bits::mask::list_ones;
use crate::base::bits::word::Word;

/// The most positions in a chunk.
pub(super) const CHUNK: usize = if LONG_LISTS { 16384 } else { 1024 };

const WORDS: usize = CHUNK / 32;

/// Spare words at the end: room for one vector, or to round the count up to a multiple of three.
const PADDING: usize = if cfg!(vectors) { MAX_LANES } else { 2 };

/// The plane of a chunk, and of 64 more symbols.
pub(super) type Plane = [[u8; 8]; CHUNK / 64 + 1];

/// A chunk's marks, a bit each.
#[derive(Clone)]
pub(super) struct Words {
    bits: [u32; WORDS + PADDING],
    /// Once the zeros are dropped: the position of each word's first bit.
    starts: [u32; WORDS + PADDING],
}

impl Words {
    #[inline(always)]
    pub(super) const fn new() -> Self {
        Self { bits: [0; _], starts: [0; _] }
    }
}

/// Writes where the patterns of a `score` start in a `range` of the plane, plus `shift`, to `out`.
///
/// Returns their number, and the end of what it has read. That is the range's end unless `out` is full.
pub(super) struct FindMarks<'a, S, const WORD: u32> {
    pub(super) pattern: Pattern<S>,
    pub(super) score: u32,
    pub(super) plane: &'a Plane,
    /// The range is not empty, and starts in the plane's first byte.
    pub(super) range: Range<usize>,
    pub(super) shift: u32,
    pub(super) words: &'a mut Words,
    pub(super) out: &'a mut [u32],
}

impl<S: Strands, const WORD: u32> Kernel for FindMarks<'_, S, WORD> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) -> (usize, usize) {
        let count = self.mark::<I>();
        let count = self.drop_zeros(isa, count);
        // The loop is unrolled for as many marks as nearly every word stays under.
        match self.score {
            ..4 => self.list::<6>(count),
            4 => self.list::<4>(count),
            5 | 6 => self.list::<3>(count),
            _ => self.list::<2>(count),
        }
    }
}

impl<S: Strands, const WORD: u32> FindMarks<'_, S, WORD> {
    /// Sets a bit for each match, and counts the words. A pattern reads beyond its start, so the loads overlap.
    #[inline(always)]
    fn mark<I: Isa>(&mut self) -> usize {
        let (matcher, plane) = (self.pattern.matcher(self.score), self.plane.as_flattened());
        let (count, bits) = (self.range.end.div_ceil(32), &mut self.words.bits);
        if WORD == 64 && I::Lanes::LANES == 1 {
            let threes = bits.as_chunks_mut().0.get_mut(..count.div_ceil(3)).or_bug();
            for (three, bytes) in threes.iter_mut().zip(plane.array_windows::<14>().step_by(12)) {
                let marks =
                    |at: usize| matcher.marks(bytes.get(at..).and_then(u64::first_of).or_bug());
                let (low, high) = (marks(0), marks(6));
                *three = [
                    low as u32,
                    u32::from((low >> 32) as u16) | (high as u32) << 16,
                    (high >> 16) as u32,
                ];
            }
        } else if WORD == 64 {
            let marks = |bytes: &[u8; 8]| matcher.marks(u64::from_le_bytes(*bytes));
            let halves = self.plane.iter().zip(plane.get(4..).or_bug().as_chunks().0);
            let pairs = bits.as_chunks_mut::<2>().0.get_mut(..count.div_ceil(2)).or_bug();
            for (pair, (low, high)) in pairs.iter_mut().zip(halves) {
                // The targets with vectors are little-endian.
                *pair = bytemuck::cast(marks(low) & 0xffff_ffff | marks(high) << 32);
            }
        } else {
            let marks = |bytes: &[u8; 4]| matcher.marks(u32::from_le_bytes(*bytes));
            let halves = plane.as_chunks().0.iter().zip(plane.get(2..).or_bug().as_chunks().0);
            for (word, (low, high)) in bits.get_mut(..count).or_bug().iter_mut().zip(halves) {
                *word = marks(low) & 0xffff | marks(high) << 16;
            }
        }
        bits[0] &= u32::MAX << self.range.start;
        let rest = bits.get_mut(count - 1..).and_then(<[u32]>::first_chunk_mut::<PADDING>);
        if let Some([last, padding @ ..]) = rest.none_is_bug() {
            *last &= u32::MAX >> (self.range.end.wrapping_neg() % 32);
            padding.fill(0);
        }
        count
    }

    /// Drops the words with no match, and counts those that are left.
    #[inline(always)]
    fn drop_zeros<I: Isa>(&mut self, isa: I, count: usize) -> usize {
        let (Words { bits, starts }, lanes) = (&mut *self.words, I::Lanes::LANES);
        let first: [u32; PADDING] =
            core::array::from_fn(|lane| self.shift.wrapping_add(32 * lane as u32));
        let (zero, step) = (I::Lanes::splat(isa, 0), (32 * lanes as u64).wrapping_neg());
        let (mut start, mut kept) = (I::Lanes::load(isa, &first), 0);
        for from in (0..count.min(WORDS)).step_by(lanes) {
            let words = I::Lanes::load(isa, bits.get(from..).or_bug());
            let chosen = (!words.equals(zero)).signs();
            words.store_chosen(chosen, bits.get_mut(kept % WORDS..).or_bug());
            start.store_chosen(chosen, starts.get_mut(kept % WORDS..).or_bug());
            (start, kept) =
                (start.minus(I::Lanes::splat(isa, step)), kept + chosen.count_ones() as usize);
        }
        kept
    }

    #[inline(always)]
    fn list<const STEP: usize>(self, count: usize) -> (usize, usize) {
        // Marks are two or more apart, so a word has at most 16. The unrolled loop rounds that up.
        const MOST: usize = 18;
        let (Words { bits, starts }, mut len) = (self.words, 0);
        for (&bits, &start) in bits.get(..count).or_bug().iter().zip(&*starts) {
            let Some(out) = self.out.get_mut(len..len + MOST) else {
                return (len, self.range.start.max(start.wrapping_sub(self.shift) as usize));
            };
            len += list_ones::<STEP>(bits.into(), start, out);
        }
        (len, self.range.end)
    }
}
