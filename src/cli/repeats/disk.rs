//! Refusing work for which the disk has no room.

use std::io::{Error, ErrorKind};
use std::path::Path;

use anyhow::Result;
use indicatif::DecimalBytes;

use super::work::Work;
use crate::cli::io::output::room_in_folder;

fn require(folder: &Path, needed: u64, what: &str, advice: &str) -> Result<()> {
    let free = room_in_folder(folder).unwrap_or(u64::MAX);
    if needed <= free {
        return Ok(());
    }
    let (needed, free, folder) = (DecimalBytes(needed), DecimalBytes(free), folder.display());
    let message = format!("{what} need about {needed}, and {folder} has room for {free}; {advice}");
    Err(Error::new(ErrorKind::StorageFull, message).into())
}

/// An error unless there is room for so many further bytes of work files.
pub fn require_for_work(work: &Work, needed: u64) -> Result<()> {
    require(&work.scratch.0, needed, "the work files", "free some, or give another --work-dir")
}

/// An error unless there is room for outputs that have this `share` of their inputs' bytes.
pub fn require_for_outputs(work: &Work, share: f64) -> Result<()> {
    let Some(folder) =
        work.outputs.first().and_then(|path| path.ancestors().find(|path| path.is_dir()))
    else {
        return Ok(());
    };
    // An old output goes once its new one is whole.
    let (mut needed, mut growth) = (0, 0i64);
    for (file, path) in work.corpus().iter().zip(&work.outputs) {
        growth += (file.stamp.size as f64 * share) as i64;
        needed = needed.max(growth);
        growth -= path.metadata().map_or(0, |about| about.len() as i64);
    }
    require(folder, needed as u64, "the outputs", "free some, or write them elsewhere")
}
