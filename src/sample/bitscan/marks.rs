//! A list of the marks in a stretch of the text, and for each the mark that succeeds it as a window's least.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::limits::LONG_LISTS;
#[cfg(vectors)]
use crate::base::arch::{Vectors, vector::Lanes, vector::MAX_LANES, wide_fn};
use crate::base::bits::OrBug;
use crate::sample::window::rule::FullRank;

/// The slots of a list, including its end entry and the padding after that.
const ENTRIES: usize = if LONG_LISTS { 512 } else { 128 };

/// With vectors, each mark is compared with this many after it.
#[cfg(vectors)]
const FOLLOWERS: usize = 12;

/// The most marks in a list.
#[cfg(vectors)]
pub(super) const CAPACITY: usize = ENTRIES - FOLLOWERS - MAX_LANES;
#[cfg(not(vectors))]
pub(super) const CAPACITY: usize = ENTRIES - 1;

/// A mark's full rank as a positive number, in the same order. Its low byte is free, so that a
/// vector minimum can carry an index along.
#[inline(always)]
pub(super) fn key(rank: FullRank) -> u32 {
    (rank + (16 << 16)) as u32 * 256
}

/// The reverse of [`key`].
#[inline(always)]
pub(super) fn rank_of(key: u32) -> FullRank {
    (key / 256) as FullRank - (16 << 16)
}

#[derive(Clone)]
pub(super) struct Marks {
    /// The position in the text that `positions` are counted from. Those are below 2^30.
    pub(super) origin: usize,
    pub(super) len: usize,
    /// After the marks comes an entry for the end of the stretch, with the key 0, which is less than any mark's.
    pub(super) positions: [u32; ENTRIES],
    pub(super) keys: [u32; ENTRIES],
    /// For each mark, how much later in the list its successor is; 0 if that is not known.
    #[cfg(vectors)]
    steps: [u32; ENTRIES],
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
            steps: [0; ENTRIES],
        }
    }

    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> u32 {
        debug_assert!(index <= self.len);
        self.positions.get(index % ENTRIES).copied().or_bug()
    }

    #[inline(always)]
    pub(super) fn key(&self, index: usize) -> u32 {
        debug_assert!(index <= self.len);
        self.keys.get(index % ENTRIES).copied().or_bug()
    }

    /// The first mark from `index` on with the least key in a `window` that ends within the stretch. If
    /// the window has no mark, the result is the first entry after it.
    #[inline(always)]
    pub(super) fn least(&self, mut index: usize, window: Range<u32>) -> usize {
        while self.position(index) < window.start {
            index += 1;
        }
        let mut next = index;
        while self.position(next) < window.end {
            index = select_unpredictable(self.key(next) < self.key(index), next, index);
            next += 1;
        }
        index
    }

    /// A mark's *successor*, among the entries up to the position `last`: the first whose key is no
    /// greater, or else the first with the least key. If there are none, it is the next entry.
    ///
    /// Returns the successor's index, and the first window that it wins: its own position if its key is
    /// less, or else `last`. If the next entry is at most `near` away, that entry is returned instead.
    #[inline(always)]
    pub(super) fn successor(&self, index: usize, last: u32, near: u32) -> (usize, u32) {
        let key = self.key(index);
        #[cfg(vectors)]
        if let Some(&step @ 1..) = self.steps.get(index % ENTRIES) {
            let next = index + step as usize;
            return (next, select_unpredictable(self.key(next) < key, self.position(next), last));
        }
        let (mut least, mut least_key, mut next) = (index + 1, u32::MAX, index + 1);
        if self.position(next) - self.position(index) <= near {
            return (next, last);
        }
        while self.position(next) <= last {
            let other = self.key(next);
            if other <= key {
                return (next, self.position(next));
            }
            least = select_unpredictable(other < least_key, next, least);
            (least_key, next) = (least_key.min(other), next + 1);
        }
        (least, last)
    }

    /// Finds most successors at once, for a `last` that lies `distance` after each mark. The list must
    /// be closed.
    #[cfg(vectors)]
    #[inline]
    pub(super) fn find_successors(&mut self, vectors: Vectors, distance: u32, near: u32) {
        let padding = self.len + 1..self.len + FOLLOWERS + MAX_LANES;
        self.positions.get_mut(padding).or_bug().fill(u32::MAX / 2);
        find_steps(vectors, self, distance, near);
    }

    /// Of the marks from `first` on, drops those whose key is over `limit`.
    #[inline(never)]
    pub(super) fn keep_up_to(&mut self, first: usize, limit: u32) {
        let mut kept = first;
        for index in first..self.len {
            let key = self.key(index);
            self.set(kept, self.position(index), key);
            kept += usize::from(key <= limit);
        }
        self.len = kept;
    }

    /// Ends the list at the position `end` of the text.
    #[inline]
    pub(super) fn close(&mut self, end: usize) {
        self.set(self.len, (end - self.origin) as u32, 0);
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, position: u32, key: u32) {
        if let Some(entry) =
            self.positions.get_mut(index % ENTRIES).zip(self.keys.get_mut(index % ENTRIES))
        {
            (*entry.0, *entry.1) = (position, key);
        }
    }
}

#[cfg(vectors)]
wide_fn! {
    /// Fills `steps` for each mark whose successor can be told from the next [`FOLLOWERS`] entries.
    fn find_steps<'a>(isa: I, marks: &'a mut Marks, distance: u32, near: u32) -> () {
        let splat = |value: u32| I::Lanes::splat(isa, value.into());
        for first in (0..marks.len.min(CAPACITY)).step_by(I::Lanes::LANES) {
            let load = |all: &[u32], step: usize| I::Lanes::load(isa, all.get(first + step..).or_bug());
            let key = load(&marks.keys, 0);
            let position = load(&marks.positions, 0);
            let last = position.minus(splat(distance.wrapping_neg()));
            let is_apart = splat(near).minus(load(&marks.positions, 1).minus(position));
            let (mut least, mut is_far) = (splat(u32::MAX), splat(0));
            for step in 1..FOLLOWERS + 1 {
                // Raising smaller keys to the mark's own makes the minimum pick the first such entry.
                let other = isa.max([load(&marks.keys, step), key]) | splat(step as u32);
                is_far = last.minus(load(&marks.positions, step));
                least = is_far.choose(least, isa.min([least, other]));
            }
            let step = least & splat(0xff);
            let is_known = ((least ^ step).equals(key) | is_far) & is_apart & !least;
            isa.store(is_known.choose(step, splat(0)), marks.steps.get_mut(first..).or_bug());
        }
    }
}
