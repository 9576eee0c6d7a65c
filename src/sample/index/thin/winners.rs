//! Which windows each candidate of the thin rule wins.
//!
//! That follows from how far away the nearest better candidate is on each side:
//!
//! | It is the least, at this place | if none is better within |
//! |---|---|
//! | the last | `2 reach` before it |
//! | the centre | `reach` on both sides |
//! | the first | `2 reach` after it |
//!
//! Candidates are taken in batches. A stack finds each one's nearest better neighbours, in loops with
//! no branch on the data. Where there are vectors, `rivals` does that for all but crowded batches. The
//! candidates that nothing has beaten yet are carried into the next batch.

#![allow(clippy::indexing_slicing, reason = "every index is reduced modulo its array's length")]

use core::hint::select_unpredictable;
use core::ops::Range;

#[cfg(vectors)]
use super::rivals;
use super::sieve::{CandidateSource, Sieve};
#[cfg(vectors)]
use crate::base::bits::mask::{low_bits, ones};
use crate::sample::index::sampler::Centres;
#[cfg(vectors)]
use crate::sample::window::RIVALS_MAX_REACH;

/// The slots for candidates. Slot 0 stands for one that is better than all, and far away.
const SLOTS: usize = if usize::BITS == 64 { 64 } else { 16 };
/// The most candidates that pass from one batch to the next. More than a few are left unbeaten
/// only where whole contexts are equal.
const CARRIED: usize = SLOTS / 2;
const FAR: usize = 1 << (usize::BITS - 1);

static_assertions::const_assert!(4 * SLOTS <= 256 && SLOTS <= usize::BITS as usize);

#[derive(Clone)]
pub(crate) struct Winners<A> {
    sieve: Sieve<A>,
    reach: usize,
    undecided: Range<usize>,
    /// From this centre on, a candidate that there was no room to carry might win, so the search must
    /// start afresh there.
    trusted_until: usize,
    /// The slots in use, of which the last holds the latest candidate.
    len: usize,
    positions: [usize; SLOTS],
    ranks: [u16; SLOTS],
    /// Tie-breaks, where the bit in `tie_known` is set.
    ties: [u32; SLOTS],
    tie_known: usize,
    /// The slots of the nearest better candidate before and after.
    before: [u8; SLOTS],
    after: [u8; SLOTS],
    /// The batch's centres, each as four times a slot plus 0, 1 or 2 steps of `reach`.
    chosen: [u8; 4 * SLOTS],
    unread: Range<usize>,
}

impl<A: CandidateSource> Winners<A> {
    /// The choices among `centres`, which start at `reach` or later. About one position in `gap`
    /// is an anchor.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn new(anchors: A, centres: Range<usize>, reach: usize, gap: usize) -> Self {
        let window = 2 * reach + 1;
        let range = centres.start - reach..centres.end + reach;
        Self {
            sieve: Sieve::new(anchors, range, window, window.checked_div(gap).unwrap_or(window)),
            reach,
            undecided: centres,
            trusted_until: usize::MAX,
            len: 1,
            positions: [FAR; SLOTS],
            ranks: [0; SLOTS],
            ties: [0; SLOTS],
            tie_known: 1,
            before: [0; SLOTS],
            after: [0; SLOTS],
            chosen: [0; 4 * SLOTS],
            unread: 0..0,
        }
    }

    fn tie_break(&mut self, slot: usize) -> u32 {
        let slot = slot % SLOTS;
        if self.tie_known >> slot & 1 == 0 {
            self.ties[slot] = self.sieve.anchors.tie_break(self.positions[slot]);
            self.tie_known |= 1 << slot;
        }
        self.ties[slot]
    }

    /// Keeps only the candidates that are unbeaten so far and still in the window, or starts
    /// afresh at the first undecided centre.
    fn carry(&mut self) {
        let start = self.undecided.start - self.reach;
        if start > self.sieve.rest.start || self.undecided.start >= self.trusted_until {
            self.sieve.restart(start);
            (self.len, self.trusted_until) = (1, usize::MAX);
        }
        let (mut slot, mut unbeaten) = (self.len - 1, 0usize);
        while slot > 0 && self.positions[slot % SLOTS] >= start {
            unbeaten |= 1 << (slot % SLOTS);
            slot = self.before[slot % SLOTS].into();
        }
        let known = core::mem::replace(&mut self.tie_known, 1);
        self.len = 1;
        while unbeaten != 0 && self.len <= CARRIED {
            let (from, to) = (unbeaten.trailing_zeros() as usize % SLOTS, self.len % SLOTS);
            (self.positions[to], self.ranks[to]) = (self.positions[from], self.ranks[from]);
            (self.ties[to], self.before[to]) = (self.ties[from], to as u8 - 1);
            self.tie_known |= (known >> from & 1) << to;
            (unbeaten, self.len) = (unbeaten & (unbeaten - 1), to + 1);
        }
        if unbeaten != 0 {
            // The others lose every window that holds the last one carried.
            let last_window = self.positions[CARRIED] + self.reach;
            self.trusted_until = self.trusted_until.min(last_window + 1);
        }
    }

    /// Fills the free slots with candidates, and gives the first of them.
    fn fill(&mut self) -> usize {
        let first = self.len;
        while self.len < SLOTS - SLOTS / 8 {
            let free = self.len % SLOTS..;
            match self.sieve.next(&mut self.positions[free.clone()], &mut self.ranks[free]) {
                0 => break,
                count => self.len += count,
            }
        }
        first
    }

    /// Links the candidates from `new` on. The unbeaten ones form a stack through `before`; each
    /// step either beats its top with the new candidate, or pushes that.
    fn link(&mut self, mut new: usize) {
        let mut top = new - 1;
        while new < self.len {
            let (top_rank, new_rank) = (self.ranks[top % SLOTS], self.ranks[new % SLOTS]);
            let mut beaten = top_rank > new_rank;
            if top_rank == new_rank {
                // The order of two that share no window does not matter.
                let apart = self.positions[new % SLOTS].wrapping_sub(self.positions[top % SLOTS]);
                beaten = apart <= 2 * self.reach && self.tie_break(top) > self.tie_break(new);
            }
            let below = self.before[top % SLOTS].into();
            (self.after[top % SLOTS], self.before[new % SLOTS]) = (new as u8, top as u8);
            top = select_unpredictable(beaten, below, new);
            new += usize::from(!beaten);
        }
        while top > 0 {
            self.after[top % SLOTS] = 0;
            top = self.before[top % SLOTS].into();
        }
    }

    /// Lists the centres that the candidates win. They are in order, as the winner only moves on.
    fn choose(&mut self) {
        let (near, far, mut count) = (self.reach, 2 * self.reach, 0);
        for slot in 1..self.len.min(SLOTS) {
            let neighbour =
                |links: &[u8; SLOTS]| self.positions[usize::from(links[slot % SLOTS]) % SLOTS];
            let left = self.positions[slot].wrapping_sub(neighbour(&self.before));
            let right = neighbour(&self.after).wrapping_sub(self.positions[slot]);
            for (steps, wins) in (0..).zip([left > far, left.min(right) > near, right > far]) {
                self.chosen[count % (4 * SLOTS)] = 4 * slot as u8 + steps;
                count += usize::from(wins);
            }
        }
        self.unread = 0..count;
    }

    /// Does the work of `link` and `choose` with vectors, if they can.
    #[cfg(vectors)]
    fn settle(&mut self) -> Option<()> {
        let vectors = self.sieve.anchors.vectors().filter(|_| self.reach <= RIVALS_MAX_REACH)?;
        let Self { sieve: Sieve { anchors, .. }, positions, ties, tie_known, .. } = self;
        let used = low_bits(self.len) - 1;
        let beaten =
            rivals::settle(vectors, (positions, &self.ranks), (used, self.reach), |wanted| {
                let slots = ones(wanted & !(*tie_known as u64)).map(|slot| slot % SLOTS);
                anchors.prefetch(slots.clone().map(|slot| positions[slot]));
                slots.for_each(|slot| ties[slot] = anchors.tie_break(positions[slot]));
                *tie_known |= wanted as usize;
                ties
            })?;
        let winners = beaten.winners().map(|slots| slots & used);
        let (mut count, mut top) = (0, 0);
        for slot in ones(winners[0] | winners[1] | winners[2]) {
            for (steps, winners) in (0..).zip(winners) {
                self.chosen[count % (4 * SLOTS)] = 4 * slot as u8 + steps;
                count += (winners >> slot & 1) as usize;
            }
            // Only the unbeaten ones need their link, to be carried.
            self.before[slot % SLOTS] = top;
            top = select_unpredictable(winners[2] >> slot & 1 == 1, slot as u8, top);
        }
        self.unread = 0..count;
        Some(())
    }

    /// The centres before this have seen all of their window.
    fn horizon(&self) -> usize {
        self.sieve.rest.start.saturating_sub(self.reach).min(self.trusted_until)
    }

    #[inline(never)]
    fn next_batch(&mut self) {
        self.carry();
        let first = self.fill();
        #[cfg(vectors)]
        if self.settle().is_some() {
            return;
        }
        self.link(first);
        self.choose();
    }
}

impl<A: CandidateSource> Centres for Winners<A> {
    #[inline]
    fn first_from(&mut self, from: usize) -> Option<usize> {
        self.undecided.start = self.undecided.start.max(from);
        loop {
            while let Some(index) = self.unread.next() {
                let code = usize::from(self.chosen[index % (4 * SLOTS)]);
                let centre = self.positions[code / 4 % SLOTS] + code % 4 * self.reach;
                let centre = centre.saturating_sub(self.reach);
                if centre >= self.undecided.start && centre < self.horizon() {
                    return Some(centre);
                }
            }
            self.undecided.start = self.undecided.start.max(self.horizon());
            if self.undecided.is_empty() {
                return None;
            }
            self.next_batch();
        }
    }
}
