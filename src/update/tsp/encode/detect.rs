//! Finding the instruction set and the load address.
//!
//! The blocks say how far each part of the image has moved. The right reading is the one under which
//! the references that have changed agree with that.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::survey::{Pair, Scope};
use crate::base::bits::{NoRoom, Workspace};
use crate::update::delta::Block;
use crate::update::tsp::{Header, Isa};

/// About this many bytes of an image are looked at.
const LOOKED_AT: usize = 1 << 20;

/// The references that must agree. Fewer may do so by chance.
const LEAST_VOTES: usize = 8;

/// The most pointers that are gathered, the most that vote, and the most blocks that each is tried with.
const GATHERED: usize = 1 << 16;
const VOTING: usize = 1 << 10;
const TRIED: usize = 8;

fn moved(block: &Block) -> u32 {
    block.new_start.wrapping_sub(block.old_start) as u32
}

fn scope(pair: Pair<'_>) -> Scope {
    Scope { thinning: (pair.old.len() / LOOKED_AT) | 1, has_equal: false }
}

/// The instruction set with the most relative references that have changed as the blocks say.
pub(super) fn isa(pair: Pair<'_>, header: &Header) -> Option<Isa> {
    let votes = |isa| {
        let mut votes = 0;
        pair.survey(&Header { isa: Some(isa), ..*header }, scope(pair), |seen| {
            if seen.is_relative && seen.has_changed {
                let target = seen.target as usize;
                let later = pair.blocks.partition_point(|block| block.old_start <= target);
                let home = pair
                    .blocks
                    .get(later.wrapping_sub(1))
                    .filter(|home| target - home.old_start < home.len);
                votes += usize::from(home.is_some_and(|home| moved(home) == seen.moved));
            }
        });
        (votes, isa)
    };
    let (votes, isa) = Isa::ALL.map(votes).into_iter().max_by_key(|&(votes, _)| votes)?;
    (votes >= LEAST_VOTES).then_some(isa)
}

/// Sets the load address and the pointers' byte order in `header`, if its pointers tell them.
pub(super) fn addresses(pair: Pair<'_>, header: &mut Header) -> Result<(), NoRoom> {
    let mut by_move = Workspace::collect(pair.blocks.iter().copied())?;
    by_move.sort_unstable_by_key(|block| {
        (moved(block), Reverse(block.len), block.old_start, block.new_start)
    });
    let mut best = load_address(pair, &by_move, header)?.map(|found| (found, false));
    // The instruction sets that we know are little-endian.
    if header.isa.is_none() {
        let other = load_address(pair, &by_move, &Header { is_big_endian: true, ..*header })?;
        best = best.max(other.map(|found| (found, true)));
    }
    if let Some(((_, address), is_big_endian)) = best {
        (header.load_address, header.is_big_endian) = (address, is_big_endian);
    }
    Ok(())
}

/// The number of pointers that agree on a load address, and that address. `by_move` has the blocks by how
/// far they have moved, longest first.
fn load_address(
    pair: Pair<'_>,
    by_move: &[Block],
    header: &Header,
) -> Result<Option<(usize, u32)>, NoRoom> {
    let homes = |by: u32| {
        let first = by_move.partition_point(|block| moved(block) < by);
        by_move.iter().skip(first).take(TRIED).take_while(move |block| moved(block) == by)
    };
    let mut pointers = Vec::new();
    Workspace::reserve(&mut pointers, GATHERED.min(pair.new.len()))?;
    pair.survey(header, scope(pair), |seen| {
        let has_room = pointers.len() < GATHERED.min(pair.new.len());
        if !seen.is_relative && seen.moved != 0 && has_room && homes(seen.moved).next().is_some() {
            pointers.push((seen.target, seen.moved));
        }
    });
    pointers.sort_unstable();
    pointers.dedup();
    // A pointer allows the addresses that put it into a block that has moved as far as it has.
    let mut edges = Vec::new();
    for &(target, by) in pointers.iter().step_by(pointers.len() / VOTING + 1) {
        for home in homes(by) {
            let end = i64::from(target) - home.old_start as i64 + 1;
            Workspace::push(&mut edges, ((end - home.len as i64).max(0), 1))?;
            Workspace::push(&mut edges, (end.max(0), -1))?;
        }
    }
    edges.sort_unstable();
    let ranges = edges.array_windows().scan(0, |votes, &[(start, change), (end, _)]| {
        *votes += change;
        Some((start, end, *votes as usize))
    });
    let ranges = ranges.filter(|&(start, end, _)| start < end);
    let most = ranges.clone().map(|(_, _, votes)| votes).max().unwrap_or(0);
    // Pointers seldom pin the address down, and a real one is round.
    let likely = ranges.filter(|&(_, _, votes)| votes >= LEAST_VOTES.max(most - most / 8));
    let roundest =
        likely.map(|(start, end, votes)| (votes, roundest(start as u32, (end - 1) as u32)));
    let alignment = if header.isa == Some(Isa::Aarch64) { 1 << 12 } else { 1 << 4 };
    let aligned = roundest.filter(|&(_, address)| address.is_multiple_of(alignment));
    Ok(aligned.max_by_key(|&(votes, address)| (address.trailing_zeros(), votes)))
}

/// The number from `least` to `greatest` that ends in the most zeros.
pub(super) fn roundest(least: u32, greatest: u32) -> u32 {
    debug_assert!(least <= greatest);
    least.checked_sub(1).map_or(0, |under| greatest & u32::MAX << ((under ^ greatest) | 1).ilog2())
}
