//! What the references say about how far their targets have moved.

use alloc::vec::Vec;

use super::survey::{PAGE, Pair, Scope, Sighting};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::update::tsp::Header;

/// The most votes. More would take much time and memory, and change little.
const MOST: usize = 1 << 18;

/// About this many bytes of an image are looked at.
const LOOKED_AT: usize = 1 << 24;

/// A vote is added to one like it, if that is in a table of this many recent ones.
const RECENT_BITS: u32 = 14;

/// The weight of a reference, and that of an unchanged word, which may well be no pointer.
pub(super) const REFERENCE: u32 = 4;
const UNCHANGED_WORD: u32 = 1;

/// Addresses are divided into areas of this many bits. Only where at least `LEAST_CHANGED` words that
/// lead into an area have changed are they taken for pointers.
const AREA_BITS: u32 = 16;
const AREAS: usize = 1 << (32 - AREA_BITS);
const LEAST_CHANGED: u8 = 4;

/// Of the words that lead into other areas, one in this many is counted.
const SAMPLED: u32 = 15;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Vote {
    pub(super) target: u32,
    pub(super) moved: u32,
    pub(super) weight: u32,
}

/// The votes of the references, sorted.
pub(super) fn gather(pair: Pair<'_>, header: &Header) -> Result<Vec<Vote>, NoRoom> {
    let mut thinning = (pair.old.len() / LOOKED_AT) | 1;
    loop {
        let (mut votes, is_full) = gather_in(pair, header, Scope { thinning, has_equal: true })?;
        // Once only the first page is left, the votes that have fitted must do.
        if !is_full || thinning >= pair.old.len().div_ceil(PAGE) {
            votes.sort_unstable();
            return Ok(votes);
        }
        thinning = 2 * thinning + 1;
    }
}

/// The votes in this `scope`, and whether some had no room.
fn gather_in(pair: Pair<'_>, header: &Header, scope: Scope) -> Result<(Vec<Vote>, bool), NoRoom> {
    let area = |seen: &Sighting| (seen.target >> AREA_BITS) as usize;
    // A word that has changed by more than this is something else now.
    let is_moved = |seen: &Sighting| {
        (seen.moved as i32).unsigned_abs() as usize
            <= pair.new.len().max(pair.old.len()) + (1 << 16)
    };

    // For each area, the absolute references into it that have changed, and a sample of the others.
    let mut changed = Workspace::heap().take::<u8>(AREAS)?;
    let (mut others, mut tick) = (Workspace::heap().take::<u16>(AREAS)?, 0);
    pair.survey(header, Scope { has_equal: false, ..scope }, |seen| {
        if let Some(count) = changed.get_mut(area(&seen)).none_is_bug() {
            *count = count
                .saturating_add((!seen.is_relative && seen.has_changed && is_moved(&seen)).into());
        }
    });
    let has_pointers = |area: usize| changed.get(area).copied().or_bug() >= LEAST_CHANGED;

    let (mut votes, mut is_full) = (Vec::<Vote>::new(), false);
    let room = MOST.min(pair.new.len());
    Workspace::reserve(&mut votes, room)?;
    let mut recent = Workspace::heap().take::<u32>(1 << RECENT_BITS)?;
    let mut cast = |vote: Vote| {
        let hash = (vote.target ^ vote.moved << 16).wrapping_mul(0x9e37_79b1) >> (32 - RECENT_BITS);
        let Some(index) = recent.get_mut(hash as usize).none_is_bug() else { return };
        let like = votes.get_mut(*index as usize);
        if let Some(like) =
            like.filter(|like| (like.target, like.moved) == (vote.target, vote.moved))
        {
            like.weight = like.weight.saturating_add(vote.weight);
        } else if votes.len() == room {
            is_full = true;
        } else {
            *index = votes.len() as u32;
            votes.push(vote);
        }
    };
    pair.survey(header, scope, |seen| {
        if seen.is_relative || has_pointers(area(&seen)) {
            let weight =
                if seen.is_relative || seen.has_changed { REFERENCE } else { UNCHANGED_WORD };
            if !seen.is_inner && is_moved(&seen) {
                cast(Vote { target: seen.target, moved: seen.moved, weight });
            }
            return;
        }
        tick = (tick + 1) % SAMPLED;
        if tick == 0
            && let Some(count) = others.get_mut(area(&seen)).none_is_bug()
        {
            *count = count.saturating_add(1);
        }
    });
    // The words that lead into any other area outside the image keep it out of the map, with one vote for them all.
    for (number, &count) in (0..).zip(others.iter()).filter(|&(_, &count)| count > 0) {
        let target = number << AREA_BITS;
        let offset = (target | u32::MAX >> (32 - AREA_BITS)).wrapping_sub(header.load_address);
        if offset as usize >= pair.old.len() + (1 << AREA_BITS) {
            cast(Vote { target, moved: 0, weight: u32::from(count) * SAMPLED * UNCHANGED_WORD });
        }
    }
    Ok((votes, is_full))
}
