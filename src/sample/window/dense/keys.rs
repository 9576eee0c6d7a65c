//! The ranks of [`crate::base::text::rank`] as keys, for the rules that use them.
//!
//! A rank hashes the four bytes before a position and the four after it, so it takes a 32-bit lane.
//! One load has those bytes for every fourth position, which is called a *phase*. Four loads, each a
//! byte further, give all positions, and their ranks are interleaved back into the text's order.

use crate::base::arch::vector::{Isa, Lanes};
use crate::base::arch::wide::{Shorts, Wide};
use crate::base::arch::wide_fn;
use crate::base::bits::OrBug;
use crate::base::text::rank::{self, REACH};

wide_fn! {
    /// Writes the ranks of the positions of a view from `radius` on, each read within that radius.
    ///
    /// With `skips_periodic`, a context of up to eight symbols gets the greatest key if its period
    /// is at most a third of its length.
    pub(crate) fn ranks<'a>(
        isa: I,
        view: &'a [u8],
        radius: usize,
        skips_periodic: bool,
        keys: &'a mut [u16],
    ) -> () {
        let bytes = view.get(radius..).or_bug();
        match (radius, skips_periodic) {
            // Such a context of eight symbols has equal halves.
            (REACH.., _) => fill::<_, REACH, 0>(isa, bytes, keys),
            (3, true) => fill::<_, 3, 2>(isa, bytes, keys),
            (3, false) => fill::<_, 3, 0>(isa, bytes, keys),
            (2, true) => fill::<_, 2, 1>(isa, bytes, keys),
            (2, false) => fill::<_, 2, 0>(isa, bytes, keys),
            _ => fill::<_, 1, 0>(isa, bytes, keys),
        }
    }
}

wide_fn! {
    /// Gives the greatest key to the positions whose `depths` are under `floor`.
    pub(crate) fn drop_shallow<'a>(isa: I, depths: &'a [u8], floor: u8, keys: &'a mut [u16]) -> () {
        let (lanes, floors) = (I::Shorts::LANES, I::Shorts::splat(isa, floor.into()));
        for (depths, keys) in depths.chunks_exact(lanes).zip(keys.chunks_exact_mut(lanes)) {
            let is_deep = isa.widen(depths).min(floors).equals(floors);
            (I::Shorts::load(isa, keys) | !is_deep).store(keys);
        }
        for (&depth, key) in depths.iter().zip(keys).skip(depths.len() / lanes * lanes) {
            *key = if depth >= floor { *key } else { u16::MAX };
        }
    }
}

/// Whether different contexts among the first `len` symbols of a view are sure to have different
/// ranks. That is so for up to four bases.
#[inline(always)]
pub(crate) fn are_distinct<const BITS: u32>(view: &[u8], len: usize, radius: usize) -> bool {
    let mut parts = view.get(REACH..REACH + len).or_bug().chunks(256);
    let are_bases = |part: &[u8]| part.iter().fold(0, |all, symbol| all | symbol) < 4;
    radius <= 2 && (BITS <= 2 || parts.all(are_bases))
}

#[inline(always)]
fn fill<I: Wide, const RADIUS: usize, const PERIOD: usize>(
    isa: I,
    mut bytes: &[u8],
    keys: &mut [u16],
) {
    let width = 4 * I::Lanes::LANES;
    for keys in keys.chunks_exact_mut(width) {
        let Some(around) = bytes.get(..width + 2 * REACH).none_is_bug() else { return };
        let phases = [
            phase::<I, RADIUS, PERIOD>(isa, around, 0),
            phase::<I, RADIUS, PERIOD>(isa, around, 1),
            phase::<I, RADIUS, PERIOD>(isa, around, 2),
            phase::<I, RADIUS, PERIOD>(isa, around, 3),
        ];
        for (keys, ranks) in keys.chunks_exact_mut(width / 2).zip(isa.interleave(phases)) {
            ranks.store(keys);
        }
        bytes = bytes.get(width..).or_bug();
    }
}

/// The keys of every fourth position, the first of which has its eight symbols at `at`.
#[inline(always)]
fn phase<I: Isa, const RADIUS: usize, const PERIOD: usize>(
    isa: I,
    bytes: &[u8],
    at: usize,
) -> I::Lanes {
    let [before, after] = rank::within(RADIUS);
    let before = load(isa, bytes, at) & I::Lanes::splat(isa, before.into());
    let after = load(isa, bytes, at + REACH) & I::Lanes::splat(isa, after.into());
    let ranks = rank::of_halves(isa, before, after);
    if PERIOD == 0 {
        return ranks;
    }
    let start = at + REACH - RADIUS;
    let compared = I::Lanes::splat(isa, (1 << (8 * (2 * RADIUS - PERIOD))) - 1);
    let difference = load(isa, bytes, start) ^ load(isa, bytes, start + PERIOD);
    ranks | (difference & compared).equals(I::Lanes::splat(isa, 0))
}

#[inline(always)]
fn load<I: Isa>(isa: I, bytes: &[u8], at: usize) -> I::Lanes {
    isa.load_bytes(bytes.get(at..).or_bug())
}
