//! The tasks of each stage.

use anyhow::Result;

use super::plan::Stage;
use super::task::Task;
use super::{compare, join, matching, send, survey, write};

pub fn run(task: Task<'_>) -> Result<()> {
    match task.plan.stage {
        Stage::Survey => survey::run(task),
        Stage::Match => matching::run(task),
        Stage::Send => send::run(task),
        Stage::Compare => compare::run(task),
        Stage::Join => join::run(task),
        Stage::Write => write::run(task),
    }
}

/// The number of tasks in the stage of any `task`.
pub fn count(task: Task<'_>) -> usize {
    match task.plan.stage {
        Stage::Match | Stage::Compare => task.plan.batches.len(),
        _ => task.layout.sources.len(),
    }
}

/// What the stage of any `task` is called while it runs, and the amount by which all its tasks advance.
pub fn step(Task { plan, layout, work, .. }: Task<'_>) -> (&'static str, Option<u64>) {
    let text = |first| plan.surveyed.tallies[first..].iter().map(|tally| tally.bytes).sum();
    match plan.stage {
        Stage::Survey => ("1/5 sampling", None),
        Stage::Match => ("2/5 matching", Some(plan.batched_bytes())),
        Stage::Send => ("3/5 collecting", Some(text(0))),
        Stage::Compare => ("4/5 comparing", Some(plan.batched_bytes())),
        Stage::Join => ("5/5 joining", Some(plan.surveyed.shards.len() as u64)),
        Stage::Write => ("writing", Some(text(layout.parts_of(work.first).start))),
    }
}

/// Whether the `task` has left its file. One that is damaged, or outdated, is removed.
pub fn is_done(task: Task<'_>) -> Result<bool> {
    let (folder, name) = (task.folder, task.plan.stage.file(task.number));
    if !folder.has(&name) {
        return Ok(false);
    }
    let is_sound = folder.index(&name).is_ok_and(|index| {
        task.plan.stage != Stage::Write
            || index.note::<write::Note>().is_ok_and(|note| note.holds(task))
    });
    if !is_sound {
        folder.remove(|other| other == name)?;
    }
    Ok(is_sound)
}
