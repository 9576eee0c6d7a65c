//! The last stage, for `dedup`: the outputs of the files that start in a source.

use std::ops::Range;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::join;
use super::task::Task;
use crate::cli::io::corpus::Stamp;
use crate::cli::repeats::rewrite::rewrite;
use crate::cli::repeats::summary::Changes;

#[derive(Default, Serialize, Deserialize)]
pub struct Note {
    pub changes: Changes,
    /// One for each output.
    stamps: Vec<Stamp>,
}

impl Note {
    /// Whether the `task`'s outputs are still those that it wrote.
    pub fn holds(&self, task: Task<'_>) -> bool {
        let outputs = files(task).map(|file| &task.work.outputs[file - task.work.first]);
        outputs
            .zip(&self.stamps)
            .all(|(path, stamp)| Stamp::of(path).is_ok_and(|now| now == *stamp))
    }
}

fn files(task: Task<'_>) -> Range<usize> {
    let parts = &task.layout.parts[task.layout.sources[task.number].clone()];
    let (first, last) = (&parts[0], &parts[parts.len() - 1]);
    (first.file + usize::from(first.range.start > 0)).max(task.work.first)..last.file + 1
}

pub fn run(task: Task<'_>) -> Result<()> {
    let (work, mut note) = (task.work, Note::default());
    for file in files(task) {
        let spans = join::spans(task.layout, task.plan, task.folder, file)?;
        note.changes.add(&rewrite(task.reader(), file, spans)?);
        note.stamps.push(Stamp::of(&work.outputs[file - work.first])?);
    }
    task.write(0, |_| Ok(note))
}
