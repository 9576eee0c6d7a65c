//! A list of the marks in a stretch of the text, with their ranks.
//!
//! The text is taken in chunks that stay in the first-level cache. Each goes through four loops, none
//! of which branches on the text:
//!
//! ```text
//! plane     a bit for each symbol
//! marks     a bit for each pattern that has the level
//! words     those words of the marks that are not zero
//! list      each mark's position and rank
//! ```

use core::hint::select_unpredictable;
use core::ops::Range;

use super::anchors::{Leveled, full_rank, level_of};
use super::plane;
use super::strands::Strands;
use crate::arch::vector::{Isa, Lanes};
use crate::arch::{Kernel, ROOMY_STACK};
use crate::bits::OrBug;
use crate::bits::word::{Word, with_word};
use crate::window::rule::FullRank;

/// The entries in a list, with its end and what pads it.
const ENTRIES: usize = if ROOMY_STACK { 512 } else { 64 };

/// How many marks after each are compared with it, for all marks at once.
const FOLLOWERS: usize = if cfg!(vectors) { 12 } else { 0 };

/// How many marks are compared with their followers at a time.
const GROUP: usize = if cfg!(vectors) { 16 } else { 1 };

/// The most marks in a list.
const CAPACITY: usize = ENTRIES - FOLLOWERS - GROUP;

/// The most words of 64 positions in a chunk.
const CHUNK: usize = if ROOMY_STACK { 128 } else { 16 };

/// A full rank with eight more bits below it, in which a comparison can carry a number along.
pub(super) type Key = i32;

#[derive(Clone)]
pub(super) struct Marks {
    /// The position that the others are counted from.
    pub(super) origin: usize,
    pub(super) len: usize,
    /// After the marks comes the end of the stretch, with a key that beats them all.
    positions: [i32; ENTRIES],
    keys: [Key; ENTRIES],
    /// For each mark, how much later in the list its [`Successor`] is; 0 if that is not known.
    #[cfg(vectors)]
    successors: [u8; ENTRIES],
}

impl Marks {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            origin: 0,
            len: 0,
            positions: [0; ENTRIES],
            keys: [0; ENTRIES],
            #[cfg(vectors)]
            successors: [0; ENTRIES],
        }
    }

    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> i32 {
        debug_assert!(index <= self.len);
        self.positions.get(index % ENTRIES).copied().or_bug()
    }

    #[inline(always)]
    pub(super) fn key(&self, index: usize) -> Key {
        debug_assert!(index <= self.len);
        self.keys.get(index % ENTRIES).copied().or_bug()
    }

    /// Among the entries after `index` that lie at most `distance` after it: the first whose key is no
    /// greater, or else the first with the least key. If there are none, it is `index`.
    #[inline(always)]
    pub(super) fn successor(&self, index: usize, distance: i32) -> usize {
        #[cfg(vectors)]
        if let Some(&step @ 1..) = self.successors.get(index % ENTRIES) {
            return index + usize::from(step);
        }
        let (key, last) = (self.key(index), self.position(index) + distance);
        let (mut least, mut least_key, mut next) = (index, 0, index + 1);
        while least_key > key && self.position(next) <= last {
            let other = self.key(next);
            least = select_unpredictable(other < least_key, next, least);
            (least_key, next) = (least_key.min(other), next + 1);
        }
        least
    }

    /// Ends the list at `end`.
    #[inline(always)]
    fn close(&mut self, end: usize) {
        self.set(self.len, (end - self.origin) as i32, Key::MIN);
    }

    #[inline(always)]
    fn set(&mut self, index: usize, position: i32, key: Key) {
        let index = index % ENTRIES;
        if let Some(entry) = self.positions.get_mut(index).zip(self.keys.get_mut(index)) {
            (*entry.0, *entry.1) = (position, key);
        }
    }

    /// Finds the successors that lie among the [`FOLLOWERS`]. The compiler makes vector code of it.
    #[cfg(vectors)]
    #[inline(always)]
    fn find_successors(&mut self, distance: i32) {
        const READ: usize = GROUP + FOLLOWERS;
        // Whatever lies after the end is never chosen: the end itself comes first, and beats all.
        self.positions.get_mut(self.len + 1..self.len + READ).or_bug().fill(i32::MAX);
        let groups = self.successors.as_chunks_mut::<GROUP>().0.iter_mut();
        for (first, steps) in (0..self.len).step_by(GROUP).zip(groups) {
            let read = |all: &[i32; ENTRIES], from: usize| {
                all.get(first + from..).and_then(<[i32]>::first_chunk::<GROUP>).copied().or_bug()
            };
            let (keys, mut least) = (read(&self.keys, 0), [-1; GROUP]);
            let lasts = read(&self.positions, 0).map(|position| position.wrapping_add(distance));
            for step in 1..=FOLLOWERS {
                let others = read(&self.positions, step).into_iter().zip(read(&self.keys, step));
                for ((least, own), other) in
                    least.iter_mut().zip(lasts.iter().zip(keys)).zip(others)
                {
                    // All keys that are no greater become equal, so that the first of them is least.
                    let is_far = -i32::from(other.0 > *own.0);
                    *least = (*least).min(other.1.max(own.1) | step as i32 | is_far);
                }
            }
            let ends = read(&self.positions, FOLLOWERS).into_iter().zip(lasts);
            for ((step, (least, key)), (end, last)) in
                steps.iter_mut().zip(least.into_iter().zip(keys)).zip(ends)
            {
                let is_known = (least != -1) & ((least & !0xff == key) | (end > last));
                *step = if is_known { least as u8 } else { 0 };
            }
        }
    }
}

/// Lists the marks that have a rank of at most `limit`, from the start of `anchors`. It stops at their
/// end, or once the list is half full.
pub(super) struct List<'a, 'text, S: Strands, const BITS: u32, const WORD: u32> {
    pub(super) marks: &'a mut Marks,
    pub(super) priorities: &'a Leveled<'text, S, BITS, WORD>,
    /// Fewer than 2^30 positions.
    pub(super) anchors: Range<usize>,
    pub(super) limit: FullRank,
    /// The length of a window.
    pub(super) window: usize,
}

impl<S: Strands, const BITS: u32, const WORD: u32> Kernel for List<'_, '_, S, BITS, WORD> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(mut self, isa: I) {
        (self.marks.origin, self.marks.len) = (self.anchors.start, 0);
        let end = with_word!(WORD, W => self.list::<I, W>(isa));
        self.marks.close(end);
        #[cfg(vectors)]
        if I::Lanes::LANES > 1 {
            self.marks.find_successors(self.window as i32);
        }
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> List<'_, '_, S, BITS, WORD> {
    /// Gives the end of the stretch that it has listed.
    #[inline(always)]
    fn list<I: Isa, W: Word>(&mut self, isa: I) -> usize {
        let Leveled { text, ref pattern, .. } = *self.priorities;
        let (size, level) = (size_of::<W>(), level_of(self.limit));
        let (origin, limit, marks) = (self.anchors.start, self.limit, &mut *self.marks);
        // From here on, a position is that of a pattern's first symbol.
        let (first, end) = (origin - pattern.offset, self.anchors.end - pattern.offset);
        // A chunk should fill about a quarter of the list.
        let chunk = (self.window / 32 * CAPACITY / 64).clamp(1, CHUNK * size / 8);
        let mut plane = [[0; 8]; CHUNK + 1];
        let (mut words, mut numbers) = ([W::ZERO; CHUNK + 1], [0u8; CHUNK + 1]);
        let (mut start, mut len) = (first / 8 * 8, 0);
        while start < end && len < CAPACITY / 2 {
            let count = (end - start).div_ceil(64).min(chunk);
            plane::fill::<S, _, _, _>(isa, text, start, plane.get_mut(..count + 1).or_bug());
            let plane = plane.as_flattened();

            let halves = |from: usize| {
                plane.get(from..from + 8 * count).or_bug().chunks_exact(size).map(W::first_of)
            };
            let (half, low) = (W::BITS / 2, W::low_bits(W::BITS / 2));
            for (word, halves) in words.iter_mut().zip(halves(0).zip(halves(size / 2))) {
                let find = |plane: Option<W>| pattern.marks(plane.unwrap_or(W::ZERO), level);
                *word = find(halves.0) & low | find(halves.1) << half;
            }
            if let Some(word) = words.first_mut() {
                *word = *word & !W::ZERO << first.saturating_sub(start) as u32;
            }

            let mut kept = 0;
            for number in 0..(8 * count / size).min(CHUNK) {
                let word = words.get(number).copied().unwrap_or(W::ZERO);
                if let Some(slot) = words.get_mut(kept % CHUNK).zip(numbers.get_mut(kept % CHUNK)) {
                    (*slot.0, *slot.1) = (word, number as u8);
                }
                kept += usize::from(word != W::ZERO);
            }

            let word_at = |index: usize| words.get(index % CHUNK).copied().unwrap_or(W::ZERO);
            let (mut index, mut word) = (0, word_at(0));
            while index < kept {
                let number = numbers.get(index % CHUNK).copied().or_bug();
                let bit = usize::from(number) * W::BITS as usize + word.trailing_zeros() as usize;
                let position = start + bit + pattern.offset;
                if start + bit >= end || len == CAPACITY {
                    marks.len = len;
                    return position.min(self.anchors.end);
                }
                let bits = plane.get(bit / 8..).and_then(u32::first_of).or_bug() >> (bit % 8);
                let rank = full_rank(pattern.level(bits), S::rank_of_mark(text, position));
                marks.set(len, (position - origin) as i32, rank << 8);
                len += usize::from(rank <= limit);
                word = word.without_lowest();
                let (is_done, next) = (word == W::ZERO, word_at(index + 1));
                word = select_unpredictable(is_done, next, word);
                index += usize::from(is_done);
            }
            start += 64 * count;
        }
        marks.len = len;
        start.min(end) + pattern.offset
    }
}
