//! The plan of the next stage, from the files of the one that has ended.

use anyhow::Result;

use super::layout::MOST_SLOTS;
use super::plan::{Batch, OWN, Plan, Shelf, Stage, Surveyed};
use super::task::Task;
use super::{sections, send, stages, survey};
use crate::cli::repeats::disk;

/// It follows the stage of any `task`, which is not the last.
pub fn next(task: Task<'_>) -> Result<Plan> {
    let (ended, sizes, width) = (task.plan.stage, task.sizes(), task.layout.width as u64);
    let mut plan = Plan {
        stage: ended.later()[0],
        input: Shelf { name: ended.name().into(), runs: Vec::new() },
        surveyed: task.plan.surveyed.clone(),
        ..Plan::default()
    };
    let mut totals = Vec::new();
    for number in 0..stages::count(task) {
        let index = task.folder.index(&ended.file(number))?;
        if ended == Stage::Survey {
            add(&mut plan.surveyed, index.note()?);
        }
        totals.resize(totals.len().max(index.totals.len()), 0);
        totals.iter_mut().zip(index.totals).for_each(|(total, more)| *total += more);
        plan.input.runs.push(index.runs);
    }
    match plan.stage {
        Stage::Match => plan.batches = share(&totals, task.layout.batch, width),
        Stage::Compare => plan.batches = share(&totals, sizes.batch, width),
        Stage::Send => {
            // The exports make way first.
            let bytes = send::estimate(Task { plan: &plan, ..task }, &totals)?;
            disk::require_for_work(task.work, bytes.saturating_sub(task.plan.batched_bytes()))?;
            plan.slots = (4 * width.max(bytes / sizes.batch)).clamp(1, MOST_SLOTS) as usize;
        }
        Stage::Survey | Stage::Join | Stage::Write => {}
    }
    Ok(plan)
}

fn add(surveyed: &mut Surveyed, note: survey::Note) {
    surveyed.tallies.extend(note.tallies);
    surveyed.shards.extend(note.shards);
    surveyed.own.name = OWN.into();
    surveyed.own.runs.push(note.own_runs);
}

/// Batches of at most `most` bytes of the slots with these `totals`, for each of about `width` tasks.
fn share(totals: &[u64], most: u64, width: u64) -> Vec<Vec<Batch>> {
    let for_task = totals.iter().sum::<u64>().div_ceil(width.max(1));
    let (mut tasks, mut filled) = (Vec::<Vec<Batch>>::new(), 0);
    for batch in sections::batches(totals, most.min(for_task)) {
        match tasks.last_mut() {
            Some(batches) if filled + batch.1 / 2 < for_task => {
                filled += batch.1;
                batches.push(batch);
            }
            _ => {
                filled = batch.1;
                tasks.push(vec![batch]);
            }
        }
    }
    tasks
}
