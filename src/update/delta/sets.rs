//! Sampling the old file: the finest sets that fit in memory.

use alloc::vec::Vec;

use super::coarse::{self, CoarseSet};
use super::event::Event;
use super::fine::FineSet;
use super::plan::{DENSITIES, Plan, SCRATCH};
use crate::base::bits::{NoRoom, Workspace, clamp, workers};
use crate::base::progress::{Halt, Job};

/// The tasks that are in memory for each thread, so that few threads wait at the end of a batch.
const TASKS_PER_THREAD: usize = 4;

/// The most threads that build the fine set. Each of them samples the whole file.
const FINE_THREADS: u64 = 8;

pub(super) struct Sets {
    pub(super) plan: Plan,
    /// Coarsest first.
    pub(super) coarse: Vec<CoarseSet>,
    pub(super) fine: Option<FineSet>,
    /// The bytes that are left for tasks.
    spare: u64,
}

impl Sets {
    /// The sets of `old`. `memory` is at least [`least_memory`](super::least_memory).
    pub(super) fn new(
        old: &[u8],
        new_len: usize,
        memory: usize,
        job: &mut Job<'_, Event>,
    ) -> Result<Self, Halt> {
        for (number, plan) in Plan::all(old.len(), new_len).enumerate() {
            if let Some(sets) = Self::with(plan, old, memory, job)? {
                let (finest_tau, sure_len) = (plan.finest_tau(), plan.sure_len());
                job.report(Event::Sampled(old.len()))?;
                job.report(Event::Sets { finest_tau, sure_len, is_reduced: number > 0 })?;
                return Ok(sets);
            }
        }
        debug_assert!(false, "the least memory is enough for some plan");
        Err(NoRoom { needed: usize::MAX, available: memory }.into())
    }

    /// The sets of this `plan`, if they fit.
    fn with(
        plan: Plan,
        old: &[u8],
        memory: usize,
        job: &mut Job<'_, Event>,
    ) -> Result<Option<Self>, Halt> {
        let passes = if plan.fine_tau.is_some() { 3 } else { 1 };
        let progress = |pass: usize, at: usize| old.len() / passes * pass + at / passes;
        for density in DENSITIES {
            let Some(room) = plan.fine_room(memory, density) else { break };
            let spare = memory as u64 - plan.coarse_size(density);
            let mut sets = Self { plan, coarse: Vec::new(), fine: None, spare };
            for tau in plan.coarse_taus() {
                let set = CoarseSet::new(tau, old.len(), plan.capacity(tau, density))?;
                Workspace::push(&mut sets.coarse, set)?;
            }
            let tasks = (plan.task_len(), sets.batch(old.len(), job.crew.threads));
            if !coarse::sample_old(old, &mut sets.coarse, tasks, job, |at| progress(0, at))? {
                continue;
            }
            let Some(tau) = plan.fine_tau else { return Ok(Some(sets)) };
            let useful = ((spare - room) / SCRATCH).min(FINE_THREADS) as usize;
            let limits = (room, workers::workers(job.crew.threads, useful.min(old.len() >> 20)));
            let fine = FineSet::new((old, tau), limits, job, |pass, at| progress(pass + 1, at))?;
            return Ok(fine.map(|set| Self {
                spare: spare - set.bytes(),
                fine: Some(set),
                ..sets
            }));
        }
        Ok(None)
    }

    /// How many tasks of a file of `len` bytes are in memory at a time.
    pub(super) fn batch(&self, len: usize, threads: usize) -> usize {
        let fitting = clamp(self.spare / self.plan.task_size());
        debug_assert!(fitting > 0);
        let useful = fitting.min(len.div_ceil(self.plan.task_len()));
        match workers::workers(threads, useful) {
            1 => 1,
            threads => useful.min(TASKS_PER_THREAD * threads),
        }
    }
}
