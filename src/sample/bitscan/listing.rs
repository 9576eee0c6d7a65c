//! Filling a list of marks from the text.
//!
//! The text is taken in chunks that stay in the first-level cache. For each:
//!
//! 1. [`Fill`] gathers a bit of each symbol.
//! 2. [`FindMarks`] lists the patterns that have the score.
//! 3. [`Keys`] ranks them.

use core::ops::Range;

use super::anchors::{Scored, full_rank, score_of};
use super::fill::Fill;
use super::marks::{CAPACITY, Marks, key};
use super::pattern::Pattern;
use super::strands::{Middle, Strands};
use super::words::{CHUNK, FindMarks, Plane, Words};
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::arch::{Cpu, Kernel};
use crate::base::bits::OrBug;
use crate::base::bits::word::Word;
use crate::base::text::Text;
use crate::sample::window::rule::FullRank;

/// With vectors, the symbols of `BLOCK` marks are read first, and then ranked `GROUP` at a time.
const BLOCK: usize = 64;
const GROUP: usize = 8;

/// Working memory for filling a list. It is kept between lists, since zeroing a new one would take longer
/// than filling a short list.
#[derive(Clone)]
pub(super) struct Scratch {
    plane: Plane,
    words: Words,
    middles: Middles,
}

type Middles = [[u32; if cfg!(vectors) { BLOCK } else { 0 }]; 2];

impl Scratch {
    #[inline(always)]
    pub(super) const fn new() -> Self {
        Self { plane: [[0; 8]; _], words: Words::new(), middles: [[0; _]; 2] }
    }
}

/// Lists the marks that have a rank of at most `limit`, from the start of `anchors`. It stops at the
/// end of `anchors`, or once the list is over half full.
#[inline(never)]
pub(super) fn list<S: Strands, const BITS: u32, const WORD: u32>(
    marks: &mut Marks,
    Scored { text, pattern, .. }: &Scored<'_, S, BITS, WORD>,
    Scratch { plane, words, middles }: &mut Scratch,
    cpu: Cpu,
    anchors: Range<usize>,
    limit: FullRank,
    tau: usize,
) {
    // Here a mark is identified by the first symbol of its pattern.
    let (first, mut end) = (anchors.start - pattern.offset, anchors.end - pattern.offset);
    // At three marks in tau positions, a chunk fills a third of the list.
    let chunk = (tau.min(CHUNK) * CAPACITY / 9).next_multiple_of(256).min(CHUNK);
    let (text, score, mut start) = (*text, score_of(limit), first / 8 * 8);
    (marks.origin, marks.len) = (anchors.start, 0);
    while start < end && marks.len < CAPACITY / 2 {
        let (range, listed) = (first.saturating_sub(start)..chunk.min(end - start), marks.len);
        let used = plane.get_mut(..range.end.div_ceil(64) + 1).or_bug();
        cpu.run(Fill::<S, _, _>::new(text, start, used));

        let (size, shift, plane) = (range.end, start.wrapping_sub(first) as u32, &*plane);
        let (words, out) = (&mut *words, marks.positions.get_mut(listed..CAPACITY).or_bug());
        let (count, read) = cpu.run(FindMarks::<S, WORD> {
            pattern: pattern.clone(),
            score,
            plane,
            range,
            shift,
            words,
            out,
        });

        let positions = marks.positions.get(listed..).or_bug();
        let keys = marks.keys.get_mut(listed..).or_bug();
        cpu.run(Keys {
            text,
            pattern: pattern.clone(),
            origin: anchors.start,
            plane,
            shift,
            count,
            positions,
            keys,
            middles,
        });
        marks.len += count;
        if limit as u16 != u16::MAX {
            marks.keep_up_to(listed, key(limit));
        }
        start += read;
        if read < size {
            end = start;
        }
    }
    marks.close(start + pattern.offset);
}

/// Writes the keys of the marks at `positions`, and may write up to a vector more.
struct Keys<'a, S, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    pattern: Pattern<S>,
    /// The position in the text that `positions` are counted from.
    origin: usize,
    plane: &'a Plane,
    /// The position of the plane's first bit.
    shift: u32,
    count: usize,
    positions: &'a [u32],
    keys: &'a mut [u32],
    middles: &'a mut Middles,
}

impl<S: Strands, const BITS: u32, const WORD: u32> Kernel for Keys<'_, S, BITS, WORD> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Self { text, origin, shift, .. } = self;
        let (scores, plane) = (self.pattern.scores(I::Lanes::LANES > 1), self.plane.as_flattened());
        // Reading takes whole bytes, and leaves the shifts to `key`.
        let read = |position: u32| {
            let byte = position.wrapping_sub(shift) as usize % CHUNK / 8;
            let bits = plane.get(byte..).and_then(u32::first_of).or_bug();
            (bits, Middle::read(text, origin + position as usize))
        };
        let key = |position: u32, bits: u32, middle: [u32; 2]| {
            let middle = Middle::<BITS>::align(middle, position.wrapping_add(origin as u32));
            let score = scores(bits >> (position.wrapping_sub(shift) % 8));
            key(full_rank(score, S::rank_of_mark::<BITS>(middle)))
        };
        if I::Lanes::LANES == 1 {
            for (slot, &position) in self.keys.iter_mut().zip(self.positions).take(self.count) {
                let (bits, middle) = read(position);
                *slot = key(position, bits, middle);
            }
            return;
        }
        // With the reading done first, the compiler makes vector code of the rest.
        let [before, after] = self.middles;
        for first in (0..self.count).step_by(BLOCK) {
            let count = BLOCK.min(self.count - first);
            let block = first..first + count.next_multiple_of(GROUP);
            let (positions, keys) =
                (self.positions.get(block.clone()).or_bug(), self.keys.get_mut(block).or_bug());
            let slots = keys.iter_mut().zip(before.iter_mut().zip(&mut *after));
            for (&position, (bits, (before, after))) in
                positions.get(..count).or_bug().iter().zip(slots)
            {
                (*bits, [*before, *after]) = read(position);
            }
            let groups =
                keys.as_chunks_mut::<GROUP>().0.iter_mut().zip(positions.as_chunks::<GROUP>().0);
            let middles = before.as_chunks::<GROUP>().0.iter().zip(after.as_chunks::<GROUP>().0);
            for ((keys, &positions), (&before, &after)) in groups.zip(middles) {
                let mut bits = *keys;
                #[allow(
                    clippy::indexing_slicing,
                    reason = "with iterators, the vectors are halved"
                )]
                for lane in 0..GROUP {
                    bits[lane] = key(positions[lane], bits[lane], [before[lane], after[lane]]);
                }
                *keys = bits;
            }
        }
    }
}
