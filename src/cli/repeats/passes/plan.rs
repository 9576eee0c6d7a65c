//! What the tasks of a stage must know of the stages before.

use std::ops::Range;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::folder::Folder;
use super::sections::{Portion, Visitor};
use crate::cli::repeats::documents::Tally;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Survey,
    Match,
    Send,
    Compare,
    Join,
    Write,
}

/// The name of the files with each shard's pieces and own ranges, and those two sections.
pub const OWN: &str = "own";
pub const PIECES: usize = 0;
pub const RANGES: usize = 1;

impl Stage {
    pub const ALL: [Self; 6] =
        [Self::Survey, Self::Match, Self::Send, Self::Compare, Self::Join, Self::Write];

    pub fn name(self) -> &'static str {
        ["survey", "match", "send", "compare", "join", "write"][self as usize]
    }

    /// The name of a task's file.
    pub fn file(self, task: usize) -> String {
        format!("{}-{task}", self.name())
    }

    /// The name of its plan's file.
    pub fn plan(self) -> String {
        format!("plan-{}", self as usize)
    }

    pub fn later(self) -> &'static [Self] {
        &Self::ALL[self as usize + 1..]
    }

    /// Whether this stage and all later ones can do without the file with this `name`.
    pub fn is_past(self, name: &str) -> bool {
        let kind = name.split_once('-').map_or(name, |(kind, _)| kind);
        let spent = &Self::ALL[..(self as usize).saturating_sub(1)];
        spent.iter().any(|stage| stage.name() == kind) || kind == OWN && self == Self::Write
    }
}

/// Some files that are named alike, and the runs of each.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Shelf {
    pub name: String,
    pub runs: Vec<Vec<u64>>,
}

impl Shelf {
    pub fn open(&self, folder: &Folder, file: usize) -> Result<std::sync::Arc<std::fs::File>> {
        folder.open(&format!("{}-{file}", self.name))
    }

    /// Gives `visit` these `sections` of each run that has any bytes in them. Runs count through all files.
    pub fn visit(&self, folder: &Folder, sections: Range<usize>, visit: Visitor<'_>) -> Result<()> {
        let mut number = 0;
        for (file, runs) in self.runs.iter().enumerate().filter(|(_, runs)| !runs.is_empty()) {
            let file = self.open(folder, file)?;
            for &run in runs {
                let portion = Portion::open(&*file, run, sections.clone())?;
                if portion.left() > 0 {
                    visit(number, portion)?;
                }
                number += 1;
            }
        }
        Ok(())
    }
}

/// Some slots that are taken at once, and their bytes.
pub type Batch = (Range<usize>, u64);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Plan {
    pub stage: Stage,
    /// The files of the stage before.
    pub input: Shelf,
    /// For `match` and `compare`: those of each task.
    pub batches: Vec<Vec<Batch>>,
    /// For `send`: the slots into which it divides the homes.
    pub slots: usize,
    pub surveyed: Surveyed,
}

impl Plan {
    pub fn batched_bytes(&self) -> u64 {
        self.batches.iter().flatten().map(|(_, bytes)| bytes).sum()
    }
}

/// What the survey has shown.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Surveyed {
    /// One for each part.
    pub tallies: Vec<Tally>,
    /// The checksum of each shard's text.
    pub shards: Vec<u32>,
    /// It has a file for each source, and a run for each shard.
    pub own: Shelf,
}

impl Surveyed {
    /// The number of the first shard of a `source`, or of all shards after the last source.
    pub fn first_shard(&self, source: usize) -> usize {
        self.own.runs[..source].iter().map(Vec::len).sum()
    }
}
