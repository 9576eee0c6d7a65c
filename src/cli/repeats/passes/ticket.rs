//! A task as a few bytes, with which any process that sees the same files can do it.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::folder::{Folder, JOB};
use super::plan::Stage;
use super::stages;
use super::stored::{self, Stored};
use super::task::Task;
use crate::cli::repeats::host::Host;

#[derive(Serialize, Deserialize)]
pub struct Ticket {
    pub version: String,
    /// It is absolute.
    pub work_dir: OsString,
    pub token: u64,
    pub stage: Stage,
    pub number: usize,
}

/// Does the task of a `ticket`, unless it is done already.
pub fn run_task(ticket: &[u8], host: &dyn Host) -> Result<()> {
    let (version, own) = (postcard::from_bytes::<String>(ticket).ok(), stored::version());
    let version = version.context("this is no ticket of a task")?;
    ensure!(version == own, "the job is one of tausync {version}, and this worker has {own}");
    let Ticket { work_dir, token, stage, number, .. } =
        postcard::from_bytes(ticket).ok().context("this is no ticket of a task")?;
    let work_dir = Path::new(&work_dir);
    let folder = Folder::named(work_dir, token);
    let is_done = || {
        folder.refresh();
        folder.has(&stage.file(number))
            || stage.later().iter().any(|later| folder.has(&later.plan()))
    };
    if is_done() {
        return Ok(());
    }
    ensure!(
        folder.has(JOB) && folder.has(&stage.plan()),
        "this worker finds no such job in {}; all workers must share that folder",
        work_dir.display()
    );
    let (work, layout) = Stored::load(work_dir)?.into_parts(folder.scratch.clone());
    let plan = folder.load(&stage.plan())?;
    let task = Task {
        work: &work,
        layout: &layout,
        plan: &plan,
        folder: &folder,
        host,
        number,
        threads: 1,
    };
    // If another run of it was faster, its input may be gone by now.
    stages::run(task).or_else(|error| if is_done() { Ok(()) } else { Err(error) })
}
