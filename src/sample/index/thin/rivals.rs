//! [`Winners`](super::Winners) for one batch, with vectors.
//!
//! A window holds only a few candidates, so it is quicker to compare all pairs than to keep a stack:
//!
//! ```text
//! for step = 1, 2, ... while some pair still shares a window:
//!     compare each candidate with the one `step` slots later, all at once
//!     note the loser as beaten, on that side and at that distance; put equal ranks aside
//! compute tie-breaks only for the pairs put aside whose outcome can still change a winner
//! ```

use crate::base::arch::wide::{Shorts, Wide};
use crate::base::arch::{Vectors, wide_fn};
use crate::base::bits::OrBug;
use crate::base::bits::mask::ones;
use crate::sample::window::{RIVALS_MAX_IN_WINDOW, RIVALS_MAX_TIES};

/// The candidates of a batch, a bit of a mask for each.
const SLOTS: usize = 64;

/// Masks of candidates, for rivals within a window's reach and within twice that.
#[derive(Clone, Copy, Default)]
struct Within {
    near: u64,
    far: u64,
}

/// The candidates that have a better one on each side.
#[derive(Default)]
pub(super) struct Beaten {
    left: Within,
    right: Within,
}

impl Beaten {
    /// Those that win as the last, the middle and the first anchor of a window.
    #[inline(always)]
    pub(super) fn winners(&self) -> [u64; 3] {
        [!self.left.far, !(self.left.near | self.right.near), !self.right.far]
    }

    /// Notes the outcome for `pairs`, each a candidate and the one `step` slots later.
    #[inline(always)]
    fn note(&mut self, pairs: Within, step: usize, [earlier_wins, later_wins]: [u64; 2]) {
        self.left.near |= (pairs.near & earlier_wins) << step;
        self.left.far |= (pairs.far & earlier_wins) << step;
        self.right.near |= pairs.near & later_wins;
        self.right.far |= pairs.far & later_wins;
    }

    /// Those of the `pairs` whose outcome may still change a winner.
    #[inline(always)]
    fn open(&self, pairs: Within, step: usize) -> u64 {
        let [last, middle, first] = self.winners();
        pairs.far & (first | last >> step) | pairs.near & (middle | middle >> step)
    }
}

/// Settles the candidates in the mask `used`, unless they are crowded. `tie_breaks` gives those of
/// the candidates in a mask, all at once so that their waits for memory overlap.
#[inline]
pub(super) fn settle<'t>(
    vectors: Vectors,
    (positions, ranks): (&[usize], &[u16]),
    (used, reach): (u64, usize),
    tie_breaks: impl FnOnce(u64) -> &'t [u32],
) -> Option<Beaten> {
    let mut ties = heapless::Vec::new();
    let mut beaten = by_rank(vectors, positions, ranks, used, reach, &mut ties)?;
    let (mut wanted, mut count) = (0, 0);
    for &(step, pairs) in &ties {
        let open = beaten.open(pairs, step);
        (wanted, count) = (wanted | open | open << step, count + open.count_ones());
    }
    let tie_breaks = (count <= RIVALS_MAX_TIES).then(|| tie_breaks(wanted))?;
    for &(step, pairs) in &ties {
        let (open, mut later_wins) = (beaten.open(pairs, step), 0);
        for slot in ones(open) {
            later_wins |= u64::from(tie_breaks.get(slot) > tie_breaks.get(slot + step)) << slot;
        }
        beaten.note(pairs, step, [open & !later_wins, later_wins]);
    }
    Some(beaten)
}

wide_fn! {
    /// What the ranks decide. The pairs with equal ranks go to `ties`.
    fn by_rank<'a>(
        isa: I,
        positions: &'a [usize],
        ranks: &'a [u16],
        used: u64,
        reach: usize,
        ties: &'a mut heapless::Vec<(usize, Within), RIVALS_MAX_IN_WINDOW>,
    ) -> Option<Beaten> {
        let [mut places, mut keys] = [[0u16; SLOTS + RIVALS_MAX_IN_WINDOW]; 2];
        let mut place = 0u16;
        for (&[before, own], slot) in positions.array_windows().zip(places.iter_mut().skip(1)) {
            place = place.wrapping_add(own.wrapping_sub(before).min(2 * reach + 1) as u16);
            *slot = place;
        }
        crate::base::bits::copy(&mut keys, ranks);

        let (mut beaten, mut pairs) = (Beaten::default(), Within { near: used, far: used });
        for step in 1..=RIVALS_MAX_IN_WINDOW {
            let [mut is_near, mut is_far, mut no_worse, mut equal] = [0; 4];
            for at in (0..SLOTS).step_by(2 * I::Shorts::LANES) {
                let a = meet(isa, (&places, &keys), at, step, reach);
                let b = meet(isa, (&places, &keys), at + I::Shorts::LANES, step, reach);
                is_near |= I::Shorts::ones([a[0], b[0]]) << at;
                is_far |= I::Shorts::ones([a[1], b[1]]) << at;
                no_worse |= I::Shorts::ones([a[2], b[2]]) << at;
                equal |= I::Shorts::ones([a[3], b[3]]) << at;
            }
            // A distance wraps around only after its pair has dropped out.
            pairs.far &= is_far & used >> step;
            pairs.near = pairs.far & is_near;
            if pairs.far == 0 {
                return Some(beaten);
            }
            beaten.note(pairs, step, [no_worse & !equal, !no_worse]);
            if pairs.far & equal != 0 {
                let tied = Within { near: pairs.near & equal, far: pairs.far & equal };
                ties.push((step, tied)).ok()?;
            }
        }
        None
    }
}

/// Compares the candidates from `at` with those `step` slots later: whether they are within the
/// reach, and within twice that, and whether their rank is no greater, and equal.
#[inline(always)]
fn meet<I: Wide>(
    isa: I,
    (places, ranks): (&[u16], &[u16]),
    at: usize,
    step: usize,
    reach: usize,
) -> [I::Shorts; 4] {
    let apart = load(isa, places, at + step).minus(load(isa, places, at));
    let (own, rival) = (load(isa, ranks, at), load(isa, ranks, at + step));
    [
        at_most(apart, I::Shorts::splat(isa, reach as u16)),
        at_most(apart, I::Shorts::splat(isa, 2 * reach as u16)),
        at_most(own, rival),
        own.equals(rival),
    ]
}

#[inline(always)]
fn load<I: Wide>(isa: I, items: &[u16], at: usize) -> I::Shorts {
    I::Shorts::load(isa, items.get(at..).or_bug())
}

#[inline(always)]
fn at_most<V: Shorts>(a: V, b: V) -> V {
    a.min(b).equals(a)
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::vec::Vec;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::settle;
    use crate::base::arch::Cpu;
    use crate::sample::window::RIVALS_MAX_REACH;

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
        })]

        /// Gaps are thirds of the reach, give or take one, so that windows often end at a rival.
        #[test]
        fn winners_are_those_of_a_naive_search(
            candidates in prop::collection::vec((1..9usize, 0..3usize, 0..6u16, 0..3u32), 1..=64),
            reach in prop::sample::select(&[6, 300, RIVALS_MAX_REACH][..]),
        ) {
            let Some(vectors) = Cpu::new(None)?.vectors() else { return Ok(()) };
            let (mut positions, mut ranks, mut ties) = (Vec::new(), Vec::new(), Vec::new());
            for (thirds, nudge, rank, tie) in candidates {
                positions.push(positions.last().unwrap_or(&0) + thirds * reach / 3 + nudge - 1);
                ranks.push(rank * 13_107);
                ties.push(tie);
            }
            let len = positions.len();
            let used = u64::MAX >> (64 - len);
            let beaten = settle(vectors, (&positions, &ranks), (used, reach), |_| &ties);
            let winners = beaten.ok_or(TestCaseError::fail("taken for a crowd"))?.winners();
            for (slot, place) in (0..len).flat_map(|slot| [0, 1, 2].map(|place| (slot, place))) {
                let end = positions[slot] + place * reach;
                let ends = |at: usize| positions[at]..=positions[at] + 2 * reach;
                let window = (0..len).filter(|&at| ends(at).contains(&end));
                let least = window.min_by_key(|&at| (ranks[at], ties[at]));
                prop_assert_eq!(winners[place] >> slot & 1 == 1, least == Some(slot));
            }
        }
    }
}
