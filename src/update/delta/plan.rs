//! Which sets there can be, and the memory that they take. Nothing here depends on the threads, since
//! the blocks must not.

use super::Block;
use super::coarse::{CoarseSet, MOST_DENSE};
use super::fine::FineSet;
use super::fine::seeds::{CREDIT, SPACING};

/// The taus that the fine set can have.
const FINE_TAUS: [usize; 9] = [4, 6, 8, 12, 16, 24, 32, 48, 64];

/// The finest of the coarse sets has a power of two between these as its tau.
const LEAST_COARSE_TAU: usize = 64;
const GREATEST_COARSE_TAU: usize = 1 << 19;

/// The ratio of two neighbouring taus.
const RATIO: usize = 8;

/// There are two coarse sets, and a third if its tau is at most this.
const TOP_TAU: usize = 4096;

/// A coarse set is sure to find a passage of this many times its tau.
const SURE: usize = 8;

/// The room that the coarse sets get at each try, in samples for `8 * tau` bytes. Most files have 13
/// samples there, and the last try cannot fail.
pub(super) const DENSITIES: [usize; 3] = [15, 30, 8 * MOST_DENSE];

/// What a task takes beside its seeds: its lists of samples, and the stack that it uses.
pub(super) const SCRATCH: u64 = 1 << 18;

/// The tasks get at least one part in this many of the memory, so that more memory allows more threads.
const TASKS_PART: u64 = 16;

/// A choice of sets, for files of these lengths.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    old_len: usize,
    new_len: usize,
    pub(super) fine_tau: Option<usize>,
    /// That of the finest coarse set.
    coarse_tau: usize,
}

impl Plan {
    /// All choices, best first.
    pub(super) fn all(old_len: usize, new_len: usize) -> impl Iterator<Item = Self> {
        let plan = move |fine_tau, coarse_tau| Self { old_len, new_len, fine_tau, coarse_tau };
        // In a file too large for any cache, the shortest matches cost more time than they are worth.
        let least = if old_len < 1 << 25 { 4 } else { 6 };
        // The fine set has positions of 32 bits.
        let is_possible = move |&tau: &usize| tau >= least && u32::try_from(old_len).is_ok();
        let with_fine_set = (FINE_TAUS.into_iter().filter(is_possible)).map(move |tau| {
            plan(Some(tau), (RATIO * tau).next_power_of_two().max(LEAST_COARSE_TAU))
        });
        // A coarse entry has 64 bits for a position and a hash. Few may share a hash by chance.
        let sharp_tau = ((old_len as u128).pow(2) >> 64) as usize;
        let least = sharp_tau.clamp(LEAST_COARSE_TAU, GREATEST_COARSE_TAU).ilog2();
        with_fine_set
            .chain((least..=GREATEST_COARSE_TAU.ilog2()).map(move |bits| plan(None, 1 << bits)))
    }

    pub(super) fn finest_tau(self) -> usize {
        self.fine_tau.unwrap_or(self.coarse_tau)
    }

    /// The least length of the passages that are sure to be found.
    pub(super) fn sure_len(self) -> usize {
        SURE * self.coarse_tau
    }

    /// Coarsest first.
    pub(super) fn coarse_taus(self) -> impl Iterator<Item = usize> {
        let third = Some(RATIO * RATIO * self.coarse_tau).filter(|&tau| tau <= TOP_TAU);
        third.into_iter().chain([RATIO * self.coarse_tau, self.coarse_tau])
    }

    /// The samples that the coarse set of this `tau` has room for.
    pub(super) fn capacity(self, tau: usize, density: usize) -> usize {
        (self.old_len / tau / 8 + 2) * density
    }

    /// The bytes that the coarse sets take.
    pub(super) fn coarse_size(self, density: usize) -> u64 {
        self.coarse_taus().map(|tau| CoarseSet::size(self.capacity(tau, density))).sum()
    }

    /// The bytes that are left of `memory` for the fine set, if they are likely to do.
    pub(super) fn fine_room(self, memory: usize, density: usize) -> Option<u64> {
        let tasks = self.task_size().max(memory as u64 / TASKS_PART);
        let room = (memory as u64).checked_sub(tasks + self.coarse_size(density))?;
        let likely = |tau| FineSet::size(self.old_len, tau, self.old_len / tau / 8 * 13);
        (self.fine_tau.map_or(0, likely) <= room).then_some(room)
    }

    /// The least memory from which on this plan works for all files. With a fine set there is none.
    pub(super) fn sure_memory(self) -> Option<u64> {
        let [.., density] = DENSITIES;
        let sets = self.coarse_size(density);
        self.fine_tau.is_none().then(|| sets + self.task_size().max(sets.div_ceil(TASKS_PART - 1)))
    }

    /// How far the search for coarse seeds looks beyond each end of a task. So a task that has a
    /// part of a passage sees enough of it to find it.
    pub(super) fn margin(self) -> usize {
        SURE * self.coarse_taus().fold(0, usize::max)
    }

    /// The bytes of a file that a thread takes at a time.
    pub(super) fn task_len(self) -> usize {
        (1 << 21).max(32 * self.margin())
    }

    /// The most coarse seeds in a task.
    pub(super) fn coarse_seeds(self) -> usize {
        self.new_len.min(self.task_len() + 2 * self.margin()) / (2 * self.coarse_tau)
    }

    /// The most fine seeds in a task.
    pub(super) fn fine_seeds(self) -> usize {
        self.fine_tau.map_or(0, |_| (self.new_len.min(self.task_len()) + CREDIT) / SPACING + 1)
    }

    /// The most bytes that a task takes while it is in memory, in either file.
    pub(super) fn task_size(self) -> u64 {
        let samples = |tau| MOST_DENSE * self.task_len().min(self.old_len).div_ceil(tau);
        let sampling = size_of::<u64>() * self.coarse_taus().map(samples).sum::<usize>();
        let searching = size_of::<Block>() * (3 * self.coarse_seeds() + self.fine_seeds());
        SCRATCH + sampling.max(searching) as u64
    }
}
