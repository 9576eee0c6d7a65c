//! Ranks: 16-bit hashes of the eight symbols around a position.
//!
//! A rank is the first key of a priority in the thin and scan rules, so these constants are part
//! of those rules' definitions.

use core::ops::Range;

use super::Text;
use crate::base::arch::Portable;
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::bits::OrBug;
use crate::base::bits::word::Word;

/// A rank reads this many symbols on each side.
pub(crate) const REACH: usize = 4;

/// One rank in twenty is at most this. It has no bearing on positions.
pub(crate) const LOW: u16 = u16::MAX / 20;

/// The ranks for the four symbols `before` and `after` positions, one symbol in each byte. Each
/// is the high half of its lane.
///
/// Where the halves are equal the rank is the worst, which keeps padding out of the samples.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn of_halves<V: Lanes<Item = u32>>(isa: V::Isa, before: V, after: V) -> V {
    hash(isa, before, after) | before.equals(after)
}

#[inline(always)]
fn hash<V: Lanes<Item = u32>>(isa: V::Isa, before: V, after: V) -> V {
    (before.times(V::splat(isa, 0x9e37_79b1)) ^ after).times(V::splat(isa, 0x85eb_ca6b))
}

/// The rank of one position, or the worst.
#[cfg(not(small))]
#[inline(always)]
fn or_worst(before: u32, after: u32, is_worst: bool) -> u16 {
    let rank = hash(Portable, before, after) >> 16;
    core::hint::select_unpredictable(is_worst, u32::MAX, rank) as u16
}

/// Whether the halves are equal, or their context has a period of at most a third.
#[cfg(not(small))]
#[inline(always)]
fn is_worst<const RADIUS: usize>(before: u32, after: u32) -> bool {
    match RADIUS {
        2 => before | after == (before | after).rotate_left(8),
        3 => (before == after) | (before >> 8 | after << 24 == before >> 24 | after << 8),
        _ => before == after,
    }
}

/// The rank of every fourth position of `bytes`, the first of which has its eight symbols at `at`.
#[inline(always)]
pub(crate) fn of_phase<I: Isa>(isa: I, bytes: &[u8], at: usize) -> I::Lanes {
    let [before, after] = halves_of_phase(isa, bytes, at);
    of_halves(isa, before, after)
}

/// For bases, a lower bound on [`of_phase`] that is cheaper and seldom less. Of the contexts with
/// equal halves it keeps out only eight zeros, the one context whose hash is 0.
#[cfg(vectors)]
#[inline(always)]
pub(crate) fn bound_of_bases<I: Isa>(isa: I, bytes: &[u8], at: usize) -> I::Lanes {
    let [before, after] = halves_of_phase(isa, bytes, at);
    hash(isa, before, after).minus(I::Lanes::splat(isa, 1))
}

#[inline(always)]
fn halves_of_phase<I: Isa>(isa: I, bytes: &[u8], at: usize) -> [I::Lanes; 2] {
    let before = isa.load_bytes(bytes.get(at..).or_bug());
    [before, isa.load_bytes(bytes.get(at + REACH..).or_bug())]
}

/// Which of the 64 positions whose eight symbols start at each of `bytes` have a rank of at most
/// `limit`.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn at_most<I: Isa>(isa: I, bytes: &[u8], limit: u16) -> u64 {
    let Some(bytes) = bytes.first_chunk::<{ 64 + 2 * REACH }>().none_is_bug() else { return 0 };

    let above = I::Lanes::splat(isa, u64::from(limit) + 1);
    let (third, fourth) = (I::Lanes::splat(isa, 1 << 23), I::Lanes::splat(isa, 1 << 31));
    let mut low = 0;
    for step in 0..16 / I::Lanes::LANES {
        // Lane `l` of phase `p` stands for the position `4 * l + p`. Its high bits are all ones
        // if the rank is low, and one of them goes to the top of the lane's byte `p`.
        let at = 4 * I::Lanes::LANES * step;
        let a = of_phase(isa, bytes, at).high().minus(above) & third;
        let b = of_phase(isa, bytes, at + 1).high().minus(above) & fourth;
        let c = of_phase(isa, bytes, at + 2).high().minus(above) & third;
        let d = of_phase(isa, bytes, at + 3).high().minus(above) & fourth;
        low |= isa.byte_signs((a | b).high() | c | d) << at;
    }
    low
}

/// The bits of the halves before and after a position that a radius of at least 1 leaves.
#[inline(always)]
pub(crate) fn within(radius: usize) -> [u32; 2] {
    let unread = 8 * REACH.saturating_sub(radius) as u32;
    [u32::MAX.wrapping_shl(unread), u32::MAX.wrapping_shr(unread)]
}

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// The rank of `position`; arbitrary within [`REACH`] of either end.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank(&self, position: usize) -> u16 {
        self.rank_within(position.max(REACH), REACH)
    }

    /// The rank of `position >= radius >= 1`, read from at most `radius` symbols on each side.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank_within(&self, position: usize, radius: usize) -> u16 {
        debug_assert!(radius >= 1 && position >= radius.min(REACH));
        let [before, after] = self.halves(position, radius);
        of_halves(Portable, before, after).high() as u16
    }

    /// The symbols that a rank reads on each side.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn halves(&self, position: usize, radius: usize) -> [u32; 2] {
        if WORD == 64 && radius >= REACH {
            let octet = self.octet(position - REACH);
            return [octet as u32, (octet >> 32) as u32];
        }
        let radius = radius.min(REACH);
        let before = self.quartet(position - radius).wrapping_shl(8 * (REACH - radius) as u32);
        [before, self.quartet(position) & within(radius)[1]]
    }

    /// The first position of `range` with a rank of at most `limit`, and that rank.
    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn first_rank(
        &self,
        range: Range<usize>,
        radius: usize,
        limit: u16,
    ) -> Option<(usize, u16)> {
        let bound = u32::from(limit) << 16 | 0xffff;
        let mut rank = 0;
        let left = self.roll(
            range.clone(),
            radius,
            #[inline(always)]
            |_, before, after| {
                let hash = hash(Portable, before, after);
                if hash > bound {
                    return false;
                }
                core::hint::cold_path();
                rank = if before == after { u16::MAX } else { (hash >> 16) as u16 };
                rank <= limit
            },
        )?;
        Some((range.end - 1 - left, rank))
    }

    /// The least rank in a non-empty `range`, and the first and last position that have it. No
    /// branch depends on the text.
    #[inline(always)]
    pub(crate) fn least_rank(&self, range: Range<usize>, radius: usize) -> (u16, [usize; 2]) {
        const LEFT: usize = usize::MAX >> 16;
        let (mut first, mut last) = (usize::MAX, usize::MAX);
        self.roll(range.clone(), radius, |left, before, after| {
            let rank = of_halves(Portable, before, after).high() as usize;
            let key = rank << (usize::BITS - 16) | left;
            (first, last) = (first.min(key ^ LEFT), last.min(key));
            false
        });
        (
            (last >> (usize::BITS - 16)) as u16,
            [!first, last].map(|key| range.end - 1 - (key & LEFT)),
        )
    }

    /// Writes the ranks of the positions from `start`, for a `radius` from 1 to [`REACH`]. A context
    /// whose period is at most a third of its length gets the greatest.
    #[cfg(not(small))]
    #[inline(always)]
    pub(crate) fn list_ranks(&self, start: usize, radius: usize, ranks: &mut [u16]) {
        match radius {
            1 => self.list_ranks_within::<1>(start, ranks),
            2 => self.list_ranks_within::<2>(start, ranks),
            3 => self.list_ranks_within::<3>(start, ranks),
            _ => self.list_ranks_within::<REACH>(start, ranks),
        }
    }

    #[cfg(not(small))]
    #[inline(always)]
    fn list_ranks_within<const RADIUS: usize>(&self, start: usize, ranks: &mut [u16]) {
        let (mut start, mut ranks) = (start, ranks);
        // Eight at a time share a check of the bounds.
        while BITS == 8
            && WORD == 64
            && let Some(bytes) =
                self.bytes.get(start - RADIUS..).and_then(<[u8]>::first_chunk::<15>)
            && let Some(eight) = ranks.split_off_mut(..8)
        {
            for (slot, bytes) in eight.iter_mut().zip(bytes.array_windows()) {
                let symbols = u64::from_le_bytes(*bytes);
                let after = (symbols >> (8 * RADIUS)) as u32 & within(RADIUS)[1];
                let before = (symbols as u32) << (8 * (REACH - RADIUS));
                let is_worst = match RADIUS {
                    // Joining the halves again would take a double shift, which is slow on Zen.
                    3 => (before == after) | (symbols as u32 == (symbols >> 16) as u32),
                    _ => is_worst::<RADIUS>(before, after),
                };
                *slot = or_worst(before, after, is_worst);
            }
            start += 8;
        }
        let (range, mut ranks) = (start..start + ranks.len(), ranks.iter_mut());
        self.roll_within(
            range,
            RADIUS,
            #[inline(always)]
            |_, before, after| {
                let rank = or_worst(before, after, is_worst::<RADIUS>(before, after));
                ranks.next().map(|slot| *slot = rank).is_none()
            },
        );
    }

    /// Shows `stop` the halves of each position of `range`, after the number of positions that are
    /// left then, until it says so. Gives that number. The positions have `radius >= 1` symbols on
    /// each side.
    #[inline(always)]
    fn roll(
        &self,
        range: Range<usize>,
        radius: usize,
        stop: impl FnMut(usize, u32, u32) -> bool,
    ) -> Option<usize> {
        // With a constant radius, a step needs fewer registers.
        if radius >= REACH {
            self.roll_within(range, REACH, stop)
        } else {
            self.roll_within(range, radius, stop)
        }
    }

    #[inline(always)]
    fn roll_within(
        &self,
        range: Range<usize>,
        radius: usize,
        mut stop: impl FnMut(usize, u32, u32) -> bool,
    ) -> Option<usize> {
        let kept = within(radius);
        // Machines with long words load from any address at no cost.
        if BITS == 8
            && WORD == 64
            && let Some(mut bytes) =
                self.bytes.get(range.start.wrapping_sub(REACH)..range.end + REACH - 1)
        {
            while let Some(octet) = u64::first_of(bytes) {
                let (before, after) = (octet as u32, (octet >> 32) as u32);
                if stop(bytes.len() - 2 * REACH, before & kept[0], after & kept[1]) {
                    return Some(bytes.len() - 2 * REACH);
                }
                bytes = bytes.get(1..)?;
            }
            return None;
        }
        // Else each step takes in its own last symbol.
        let [mut before, mut after] = self.halves(range.start, radius);
        (before, after) = (before << 8, (after << 8 | before >> 24) & kept[1]);
        let (mut at, end) = (range.start + radius - 1, range.end + radius - 1);
        let mut bytes = if BITS == 8 { self.bytes.get(at..end).none_is_bug()? } else { &[] };
        loop {
            let (left, symbol) = if BITS == 8 {
                let symbol = *bytes.split_off_first()?;
                (bytes.len(), symbol)
            } else {
                at += 1;
                (end.checked_sub(at)?, self.byte(at - 1))
            };
            before = (before >> 8 | after << 24) & kept[0];
            after =
                after >> 8 | u32::from(symbol).wrapping_shl(8 * (radius as u32).wrapping_sub(1));
            if stop(left, before, after) {
                return Some(left);
            }
        }
    }
}

#[cfg(all(test, vectors))]
mod tests {
    use super::*;

    #[test]
    fn the_bound_holds_for_every_context_of_bases() {
        for context in 0..1u32 << 16 {
            let bases: [u8; 8] = core::array::from_fn(|at| (context >> (2 * at) & 3) as u8);
            assert!(
                bound_of_bases(Portable, &bases, 0).high() <= of_phase(Portable, &bases, 0).high()
            );
        }
    }
}
