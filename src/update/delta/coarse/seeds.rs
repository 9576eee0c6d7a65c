//! Coarse seeds: exact matches through the samples of the coarse sets, as long as they can be.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::samples::PIECE;
use super::{CoarseSet, Sampler};
use crate::base::bits::{NoRoom, Workspace};
use crate::update::delta::block::{Block, distance};
use crate::update::delta::files::Files;

/// The length of a gap's first piece, in units of tau. Most seeds reach far, and what they cover
/// needs no samples. So pieces start short, and double while they give none.
const FIRST_PIECE: usize = 4;

/// Replaces `seeds` by those in `range`, from left to right. Each has at least `2 * tau` bytes of
/// its set. The `sets` come coarsest first, and `spare` is scratch.
pub(in crate::update::delta) fn find(
    files: Files<'_>,
    sets: &[CoarseSet],
    range: Range<usize>,
    sampler: &mut Sampler,
    [seeds, spare]: [&mut Vec<Block>; 2],
) -> Result<(), NoRoom> {
    seeds.clear();
    for set in sets {
        core::mem::swap(seeds, spare);
        seeds.clear();
        let mut start = range.start;
        for &coarser in spare.iter() {
            search_gap(files, set, start..coarser.new_start, sampler, seeds)?;
            Workspace::push(seeds, coarser)?;
            start = coarser.new_end();
        }
        search_gap(files, set, start..range.end, sampler, seeds)?;
    }
    Ok(())
}

/// Appends a seed for each sample of `set` whose context lies in what is left of `gap`, and occurs in
/// the old file.
fn search_gap(
    files: Files<'_>,
    set: &CoarseSet,
    mut gap: Range<usize>,
    sampler: &mut Sampler,
    seeds: &mut Vec<Block>,
) -> Result<(), NoRoom> {
    let starts_end = (gap.end + 1).saturating_sub(2 * set.tau);
    let (mut start, mut piece) = (gap.start, FIRST_PIECE);
    while start < starts_end {
        // After a small edit, or in a run, the current shift may go on. That needs no sample.
        if let Some(last) = seeds.last() {
            let resumed = files.through(start + set.tau, last.shift(), gap.clone());
            if resumed.new_start <= start + set.tau / 4 && resumed.len >= 2 * set.tau {
                Workspace::push(seeds, resumed)?;
                (start, gap.start) = (resumed.new_end(), resumed.new_end());
                continue;
            }
        }
        let (end, before) = (starts_end.min(start + piece * set.tau), seeds.len());
        for position in sampler.samples((files.new, set.tau), start..end) {
            if position < gap.start {
                continue;
            }
            let shift = seeds.last().map_or(0, |last| last.shift());
            if let Some(seed) = longest(files, set, position, shift, gap.clone()) {
                Workspace::push(seeds, seed)?;
                gap.start = seed.new_end();
            }
        }
        piece = if seeds.len() > before { FIRST_PIECE } else { PIECE.min(2 * piece) };
        start = end.max(gap.start);
    }
    Ok(())
}

/// The longest match in `gap` that holds the context at `position`. Among equals, it is the one
/// nearest to the current `shift`.
fn longest(
    files: Files<'_>,
    set: &CoarseSet,
    position: usize,
    shift: usize,
    gap: Range<usize>,
) -> Option<Block> {
    let mut best = None::<Block>;
    for at in set.like(files.new, position, position.wrapping_add(shift)) {
        let other = at.wrapping_sub(position);
        // A longer match holds one of the two bytes beside the best so far.
        let is_equal = |at: usize| gap.contains(&at) && files.equal_from(at, other, 1) == 1;
        let may_win = |best: Block| {
            let is_nearer = distance(other, shift) < distance(best.shift(), shift);
            is_nearer || is_equal(best.new_end()) || is_equal(best.new_start.wrapping_sub(1))
        };
        if best.is_none_or(may_win) {
            let found = files.through(position, other, gap.clone());
            let found = Some(found).filter(|found| found.new_end() >= position + 2 * set.tau);
            let merit = |seed: &Block| (seed.len, Reverse(distance(seed.shift(), shift)));
            best = best.into_iter().chain(found).max_by_key(merit);
        }
    }
    best
}
