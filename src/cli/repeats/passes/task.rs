//! All that a task works with.

use anyhow::Result;

use super::folder::Folder;
use super::layout::Layout;
use super::plan::Plan;
use super::sections::Writer;
use super::sizes::Sizes;
use crate::cli::repeats::documents::Reader;
use crate::cli::repeats::host::Host;
use crate::cli::repeats::work::Work;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub work: &'a Work,
    pub layout: &'a Layout,
    pub plan: &'a Plan,
    pub folder: &'a Folder,
    pub host: &'a dyn Host,
    /// Its number within the stage.
    pub number: usize,
    /// The threads that it may use.
    pub threads: usize,
}

impl<'a> Task<'a> {
    pub fn sizes(self) -> Sizes {
        Sizes::new(self.layout.room, self.work.query.min_len)
    }

    pub fn reader(self) -> Reader<'a> {
        Reader::new(self.work, self.host, self.layout.room)
    }

    /// The first shard that is searched. It is `None` if every shard is, and can also make a later one repeat.
    pub fn first_target(self) -> Option<u32> {
        let first = || self.plan.surveyed.first_shard(self.layout.against) as u32;
        self.work.query.against_field.is_some().then(first)
    }

    /// Writes the file that shows this task as done.
    pub fn write<N: serde::Serialize>(
        self,
        sections: usize,
        fill: impl FnOnce(&mut Writer<'_>) -> Result<N>,
    ) -> Result<()> {
        self.folder.write(&self.plan.stage.file(self.number), sections, fill).map(drop)
    }
}
