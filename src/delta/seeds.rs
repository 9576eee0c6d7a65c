//! Seeds: exact matches at which it pays to change the shift between the two files.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::Block;
use super::samples::{self, OldSamples, context};
use crate::bits::{NoRoom, OrBug, Workspace};
use crate::text::Bytes;
use crate::text::compare::{common_prefix, common_suffix};

/// The bytes of the new file that a thread takes at a time.
pub(super) const TASK: usize = 1 << 21;

/// A seed holds more than this many bytes that the current shift misses.
const GAIN: usize = 8;

/// How far a candidate is followed to each side. That keeps the time linear.
const FOLLOWED: usize = 256;

/// A sample is looked up only if the current shift misses over `TOLERATED` of the bytes `AHEAD`.
const AHEAD: usize = 32;
const TOLERATED: usize = 6;

/// In a table, no exact match may be long. There a seed pays if its shift has this many more equal
/// bytes than the current one, among the next [`FOLLOWED`].
const LEAD: usize = 48;

/// After this many look-ups in vain, the data is likely to be compressed, or a table that has changed
/// throughout. Then only a sample in `SKIP` is looked up, and a seed finds its start backwards.
const HOPELESS: usize = 1024;
const SKIP: usize = 7;

/// The last shifts, which are tried too.
const RECENT: usize = 16;

/// For under 256 bytes, whose sum is taken a whole vector at a time.
#[inline(always)]
fn count_equal(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).map(|(a, b)| u8::from(a == b)).sum::<u8>().into()
}

/// Whether `seed` holds enough bytes that the current `shift` misses.
pub(super) fn gains(old: &[u8], new: &[u8], seed: Block, shift: usize) -> bool {
    // A shift may lead outside the old file, where nothing is equal.
    let old = old.get(seed.new_start.wrapping_add(shift)..).unwrap_or_default();
    let new = new.get(seed.new_start..seed.new_end()).or_bug();
    let mut misses = (0..).zip(new).filter(|&(at, byte)| old.get(at) != Some(byte));
    misses.nth(GAIN).is_some()
}

struct Seeder<'a> {
    samples: &'a OldSamples<'a>,
    new: &'a [u8],
    /// The task's bytes that no seed has taken.
    free: Range<usize>,
    /// The current shift, and then earlier ones.
    shifts: [usize; RECENT],
    /// The samples since the last one that needed no look-up.
    unsettled: usize,
}

impl Seeder<'_> {
    /// The exact match through the sample at `position` with this `shift`.
    #[inline]
    fn through(&self, position: usize, shift: usize) -> Option<Block> {
        let (old, new, at) = (self.samples.old, self.new, position.wrapping_add(shift));
        if context(old, at) != context(new, position) {
            return None;
        }
        let (old, new) = ((Bytes::new(old), at), (Bytes::new(new), position));
        let back = common_suffix(old, new, FOLLOWED.min(position - self.free.start));
        let ahead = common_prefix(old, new, FOLLOWED.min(self.free.end - position));
        Some(Block { new_start: position - back, old_start: at - back, len: back + ahead })
    }

    /// Whether the current shift does well enough from `position` to need no look-up.
    #[inline(always)]
    fn is_settled(&self, position: usize, near: usize) -> bool {
        let next = |bytes, at| <[u8]>::get(bytes, at..).and_then(<[u8]>::first_chunk::<AHEAD>);
        let (old, new) = (self.samples.old, self.new);
        context(old, near) == context(new, position)
            || (next(old, near).zip(next(new, position)))
                .is_some_and(|(old, new)| AHEAD - count_equal(old, new) <= TOLERATED)
    }

    /// The seed through the sample at `position`, if it has one.
    #[inline(always)]
    fn seed(&mut self, position: usize) -> Option<Block> {
        let near = position.wrapping_add(*self.shifts.first()?);
        if position < self.free.start || self.is_settled(position, near) {
            self.unsettled = 0;
            return None;
        }
        self.unsettled += 1;
        let is_wanted = self.unsettled < HOPELESS || self.unsettled.is_multiple_of(SKIP);
        is_wanted.then(|| self.look_up(position, near))?
    }

    #[inline(never)]
    fn look_up(&mut self, position: usize, near: usize) -> Option<Block> {
        let [shift, earlier @ ..] = self.shifts;
        let others =
            self.samples.like(self.new, position, near).map(|at| at.wrapping_sub(position));
        let distance = |block: Block| (block.shift().wrapping_sub(shift) as isize).unsigned_abs();
        let window = self.new.get(position..self.new.len().min(position + FOLLOWED))?;
        let equal = |shift: usize| {
            let old = self.samples.old.get(position.wrapping_add(shift)..).unwrap_or_default();
            window
                .chunks(128)
                .zip(old.chunks(128))
                .map(|(new, old)| count_equal(old, new))
                .sum::<usize>()
        };
        let found = others.chain(earlier).filter_map(|shift| self.through(position, shift));
        // A byte of the exact match counts most.
        let (score, mut best) = (found.map(|found| (equal(found.shift()), found)))
            .max_by_key(|&(score, found)| (4 * found.len + score, Reverse(distance(found))))?;
        let leads = || 2 * score > window.len() && score > equal(shift) + LEAD;
        if !gains(self.samples.old, self.new, best, shift) && !leads() {
            return None;
        }
        let (old, new) = (Bytes::new(self.samples.old), Bytes::new(self.new));
        let (old_end, new_end) = (best.old_start + best.len, best.new_end());
        best.len += common_prefix((old, old_end), (new, new_end), self.free.end - new_end);

        let known = self.shifts.iter().position(|&shift| shift == best.shift());
        self.shifts.get_mut(..known.map_or(RECENT, |at| at + 1))?.rotate_right(1);
        *self.shifts.first_mut()? = best.shift();
        self.free.start = best.new_end();
        Some(best)
    }
}

/// Appends the seeds in `task`, from left to right.
pub(super) fn find(
    samples: &OldSamples<'_>,
    new: &[u8],
    task: Range<usize>,
    buffer: &mut Vec<u32>,
    seeds: &mut Vec<Block>,
) -> Result<(), NoRoom> {
    // Only the first task knows its shift. The others start with one that matches nothing.
    let shift = if task.start == 0 { 0 } else { samples.old.len() };
    let mut walk =
        Seeder { samples, new, free: task.clone(), shifts: [shift; RECENT], unsettled: 0 };
    samples::each_piece((new, samples::tau(samples.old)), task, buffer, |start, offsets| {
        let mut found = offsets.iter().filter_map(|&offset| walk.seed(start + offset as usize));
        found.try_for_each(|seed| Workspace::push(seeds, seed))
    })
}
