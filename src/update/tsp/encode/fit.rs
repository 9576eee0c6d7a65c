//! Fitting the shift map to the votes of the references.
//!
//! The best map gets the most votes, less a price for each entry. So it spends its entries where many
//! references lead, and also learns of addresses that no block holds, such as those of variables.

use alloc::vec::Vec;

use super::detect::roundest;
use super::votes::{REFERENCE, Vote};
use crate::base::bits::{NoRoom, OrBug, Workspace};

/// An entry costs a patch about as much as four references that are guessed wrong.
const PRICE: i64 = 4 * REFERENCE as i64;

/// A range reaches at most this far beyond the targets that have voted for it.
const MARGIN: u32 = 1 << 12;

/// The best map up to some target, among those that end with one shift.
#[derive(Clone, Copy)]
struct Path {
    score: i64,
    /// The index of its last range, counted from 1. With 0 it has none.
    last: u32,
}

#[derive(Clone, Copy)]
struct Range {
    start: u32,
    moved: u32,
    /// That of [`Path::last`] for the ranges before.
    before: u32,
}

/// The first address of each of up to `most` ranges, and how far it has moved. The `votes` are sorted.
pub(super) fn map(votes: &[Vote], most: usize) -> Result<Vec<[u32; 2]>, NoRoom> {
    let mut shifts = Workspace::collect(votes.iter().map(|vote| vote.moved))?;
    shifts.sort_unstable();
    shifts.dedup();
    let number = |vote: &Vote| shifts.binary_search(&vote.moved).ok().or_bug() as u32;
    let numbers = Workspace::collect(votes.iter().map(number))?;
    let mut price = PRICE;
    loop {
        let map = best_map(votes, (&shifts, &numbers), price)?;
        if map.len() <= most {
            return Ok(map);
        }
        // The entries fall about as the price rises, so this mostly ends a little short of the goal.
        price += 1 + price * (map.len() - most) as i64 / (most as i64 + 1) + price / 16;
    }
}

/// The best map if an entry has this `price`. `numbers` has each vote's index among the `shifts`.
fn best_map(
    votes: &[Vote],
    (shifts, numbers): (&[u32], &[u32]),
    price: i64,
) -> Result<Vec<[u32; 2]>, NoRoom> {
    let empty = |&moved: &u32| Path { score: if moved == 0 { 0 } else { i64::MIN }, last: 0 };
    let mut paths = Workspace::collect(shifts.iter().map(empty))?;
    let mut ranges = Vec::<Range>::new();
    // The best path of all, and the address after the last target that has voted for it.
    let (mut best, mut numbers) = ((empty(&0), 0), numbers.iter());
    for group in votes.chunk_by(|a, b| a.target == b.target) {
        let (before, free) = best;
        for (&Vote { target, moved, weight }, &number) in group.iter().zip(&mut numbers) {
            let Some(path) = paths.get_mut(number as usize).none_is_bug() else { continue };
            if path.score < before.score - price {
                let start = roundest(target.saturating_sub(MARGIN).max(free), target);
                Workspace::push(&mut ranges, Range { start, moved, before: before.last })?;
                *path = Path { score: before.score - price, last: ranges.len() as u32 };
            }
            path.score += i64::from(weight);
            if path.score > best.0.score {
                best = (*path, target.saturating_add(1));
            }
        }
    }
    let ((Path { last, .. }, free), range) =
        (best, |last: u32| ranges.get((last as usize).wrapping_sub(1)));
    let end = range(last)
        .filter(|range| range.moved != 0)
        .map(|_| [roundest(free, free.saturating_add(MARGIN)), 0]);
    let chosen = core::iter::successors(range(last), |later| range(later.before));
    let mut map =
        Workspace::collect(end.into_iter().chain(chosen.map(|range| [range.start, range.moved])))?;
    map.reverse();
    Ok(map)
}
