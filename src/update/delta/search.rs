//! Searching the new file: seeds on many threads, a batch of tasks at a time, and blocks on one.

use alloc::vec::Vec;
use core::ops::Range;

use super::coarse::{self, Sampler};
use super::event::Event;
use super::files::Files;
use super::grow::Grower;
use super::plan::Plan;
use super::sets::Sets;
use super::{Block, fine};
use crate::base::bits::{NoRoom, Workspace};
use crate::base::progress::{Crew, Halt, Job};

/// The memory of a task, which the next batch uses again.
#[derive(Default)]
struct Task {
    /// The result, from left to right.
    seeds: Vec<Block>,
    coarse: Vec<Block>,
    spare: Vec<Block>,
    offsets: Vec<u32>,
}

impl Task {
    /// Takes all the room that a task can need, since a list that grows would take more.
    fn new(plan: Plan) -> Result<Self, NoRoom> {
        let (mut task, coarse, fine) = (Self::default(), plan.coarse_seeds(), plan.fine_seeds());
        Workspace::reserve(&mut task.seeds, coarse + fine)?;
        Workspace::reserve(&mut task.coarse, coarse)?;
        Workspace::reserve(&mut task.spare, coarse)?;
        Ok(task)
    }

    fn run(
        &mut self,
        files: Files<'_>,
        sets: &Sets,
        range: Range<usize>,
        crew: Crew<'_>,
    ) -> Result<(), Halt> {
        let Self { seeds, coarse, spare, offsets } = self;
        let margin = sets.plan.margin();
        let seen = range.start.saturating_sub(margin)..files.new.len().min(range.end + margin);
        coarse::seeds::find(files, &sets.coarse, seen, &mut Sampler::new(), [coarse, spare])?;

        // Only the first task knows its shift. The others start with one that matches nothing.
        let mut shift = if range.start == 0 { 0 } else { files.old.len() };
        seeds.clear();
        if let Some(set) = &sets.fine {
            return fine::seeds::find((files, set), (range, shift), coarse, offsets, seeds, crew);
        }
        coarse.iter().filter_map(|seed| seed.within(&range)).try_for_each(|seed| {
            let seed = files.keep_shift(seed, shift);
            shift = seed.shift();
            Ok(Workspace::push(seeds, seed)?)
        })
    }
}

/// Reports the blocks of the new file.
pub(super) fn run(files: Files<'_>, sets: &Sets, job: &mut Job<'_, Event>) -> Result<(), Halt> {
    let (len, task_len) = (files.new.len(), sets.plan.task_len());
    let (mut tasks, mut grower) = (Vec::new(), Grower::new(files));
    for _ in 0..sets.batch(len, job.crew.threads) {
        Workspace::push(&mut tasks, Task::new(sets.plan)?)?;
    }
    let crew = job.crew;
    let batch_len = tasks.len().saturating_mul(task_len);
    for first in (0..len).step_by(batch_len) {
        let starts = (first..len).step_by(task_len);
        tasks.truncate(starts.len());
        job.crew.each(
            starts.zip(&mut tasks),
            || (),
            |(), (start, task)| task.run(files, sets, start..len.min(start + task_len), crew),
        )?;
        for task in &tasks {
            // A task has not known the shift that it starts with, which may do as well as its own.
            let mut is_joined = true;
            for &found in &task.seeds {
                let shift = grower.shift();
                let seed = if is_joined { files.keep_shift(found, shift) } else { found };
                is_joined &= seed != found;
                grower
                    .push(seed)
                    .into_iter()
                    .try_for_each(|done| job.report(Event::Block(done)))?;
            }
        }
        job.report(Event::Searched(len.min(first.saturating_add(batch_len))))?;
    }
    grower.finish().into_iter().try_for_each(|last| job.report(Event::Block(last)))
}
