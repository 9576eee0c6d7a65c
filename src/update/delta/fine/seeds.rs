//! Fine seeds: exact matches at which it pays to change the shift between the two files.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::FineSet;
use super::set::{self, PIECE, context};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};
use crate::update::delta::block::{Block, distance};
use crate::update::delta::bucket::TRIED;
use crate::update::delta::files::{Files, count_equal};

/// A task has at most one fine seed for this many bytes, which bounds its memory. More would cost a
/// patch more than they save.
pub(in crate::update::delta) const SPACING: usize = 32;

/// The bytes by which a task may run ahead of that rate.
pub(in crate::update::delta) const CREDIT: usize = 1 << 16;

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

/// What a patch spends, in sixteenths of the cost of a wrong byte: on that byte, on one that is wrong
/// by as much as in the row before, on a change of the shift, and on each bit of the distance from the
/// nearest recent shift.
const MISS: usize = 16;
const REPEATED_MISS: usize = 4;
const CHANGE: usize = 96;
const DISTANCE_BIT: usize = 5;

/// The usual lengths of a table's rows: pointers of both widths, and relocations.
const ROWS: [usize; 3] = [4, 8, 24];

/// The last shifts, which are tried too.
const RECENT: usize = 16;

/// Walks through a task from left to right.
struct Seeder<'a> {
    files: Files<'a>,
    set: &'a FineSet,
    /// The task's bytes that no seed has taken.
    free: Range<usize>,
    /// The current shift, and then earlier ones.
    shifts: [usize; RECENT],
    /// The samples since the last one that needed no look-up.
    unsettled: usize,
}

impl Seeder<'_> {
    /// Writes to `list` the shifts under which the context at `position` is equal, and gives them.
    /// The loop does not branch on the old file, so that its cache misses overlap.
    #[inline]
    fn candidates<'b>(&self, position: usize, near: usize, list: &'b mut [usize]) -> &'b [usize] {
        let (Files { old, new }, [_, earlier @ ..]) = (self.files, &self.shifts);
        let (wanted, mut count) = (context(new, position), 0);
        let others = self.set.like(new, position, near).map(|at| at.wrapping_sub(position));
        others.chain(earlier.iter().copied()).for_each(|shift| {
            list.get_mut(count).none_is_bug().into_iter().for_each(|slot| *slot = shift);
            count += usize::from(context(old, position.wrapping_add(shift)) == wanted);
        });
        list.get(..count).or_bug()
    }

    /// Whether the current shift does well enough from `position` to need no look-up.
    #[inline(always)]
    fn is_settled(&self, position: usize, near: usize) -> bool {
        let next = |bytes, at| <[u8]>::get(bytes, at..).and_then(<[u8]>::first_chunk::<AHEAD>);
        let Files { old, new } = self.files;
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
    fn look_up(&self, position: usize, near: usize) -> Option<Block> {
        let (Files { old, new }, [shift, ..]) = (self.files, self.shifts);
        let mut list = [0; TRIED + RECENT];
        let candidates = self.candidates(position, near, &mut list);
        let window = new.get(position..new.len().min(position + FOLLOWED))?;
        let equal = |shift: usize| {
            // A shift may lead outside the old file, where nothing is equal.
            let old = old.get(position.wrapping_add(shift)..).unwrap_or_default();
            let parts = window.chunks(128).zip(old.chunks(128));
            parts.map(|(new, old)| count_equal(old, new)).sum::<usize>()
        };
        let start = self.free.start.max(position.saturating_sub(FOLLOWED));
        let end = self.free.end.min(position + FOLLOWED);
        let found = candidates.iter().map(|&shift| self.files.through(position, shift, start..end));
        // A byte of the exact match counts most.
        let (score, mut best) =
            (found.map(|found| (equal(found.shift()), found))).max_by_key(|&(score, found)| {
                (4 * found.len + score, Reverse(distance(found.shift(), shift)))
            })?;
        let leads = || 2 * score > window.len() && score > equal(shift) + LEAD;
        if !self.pays(best) && !leads() {
            return None;
        }
        let end = best.new_end();
        best.len += self.files.equal_from(end, best.shift(), self.free.end - end);
        Some(best)
    }

    /// Whether the bytes of `seed` that the current shift misses would cost a patch more than a change
    /// of the shift.
    fn pays(&self, seed: Block) -> bool {
        let (Files { old, new }, [shift, ..]) = (self.files, self.shifts);
        // A shift may lead outside the old file, where nothing is equal.
        let difference =
            |at: usize| Some(new.get(at)?.wrapping_sub(*old.get(at.wrapping_add(shift))?));
        let mut costs = (seed.new_start..seed.new_end()).map(|at| match difference(at) {
            Some(0) => 0,
            known @ Some(_)
                if ROWS.iter().any(|&row| difference(at.wrapping_sub(row)) == known) =>
            {
                REPEATED_MISS
            }
            _ => MISS,
        });
        let least = self.shifts.iter().map(|&shift| distance(seed.shift(), shift)).min().or_bug();
        let change = CHANGE + (usize::BITS - least.leading_zeros()) as usize * DISTANCE_BIT;
        let mut sum = 0;
        costs.any(|cost| {
            sum += cost;
            sum > change
        })
    }

    /// Appends `seed`, and makes its shift the current one.
    fn take(&mut self, seed: Block, seeds: &mut Vec<Block>) -> Result<(), NoRoom> {
        let known = self.shifts.iter().position(|&shift| shift == seed.shift());
        let mut moved = seed.shift();
        for shift in self.shifts.iter_mut().take(known.map_or(RECENT, |at| at + 1)) {
            core::mem::swap(shift, &mut moved);
        }
        self.free.start = seed.new_end();
        Workspace::push(seeds, seed)
    }
}

/// Appends the seeds in `task`, from left to right: the `coarse` ones, and fine ones between them.
/// The walk starts with this `shift`, and `offsets` is scratch.
pub(in crate::update::delta) fn find(
    (files, set): (Files<'_>, &FineSet),
    (task, shift): (Range<usize>, usize),
    coarse: &[Block],
    offsets: &mut Vec<u32>,
    seeds: &mut Vec<Block>,
    crew: Crew<'_>,
) -> Result<(), Halt> {
    let mut walk = Seeder { files, set, free: task.clone(), shifts: [shift; RECENT], unsettled: 0 };
    let (mut fine_seeds, mut checked) = (0, task.start);
    for next in coarse.iter().filter_map(|seed| seed.within(&task)).map(Some).chain([None]) {
        let (mut start, gap_end) = (walk.free.start, next.map_or(task.end, |next| next.new_start));
        while start < gap_end {
            if start - checked >= PIECE {
                crew.check()?;
                checked = start;
            }
            let end = gap_end.min(start + PIECE);
            set::sample((files.new, set.tau), start..end, offsets)?;
            for position in offsets.iter().map(|&offset| start + offset as usize) {
                if fine_seeds * SPACING < position - task.start + CREDIT
                    && let Some(seed) = walk.seed(position)
                {
                    walk.take(seed, seeds)?;
                    fine_seeds += 1;
                }
            }
            start = end.max(walk.free.start);
        }
        if let Some(rest) = next.and_then(|next| next.within(&walk.free)) {
            let [shift, ..] = walk.shifts;
            walk.take(files.keep_shift(rest, shift), seeds)?;
        }
        walk.unsettled = 0;
    }
    Ok(())
}
