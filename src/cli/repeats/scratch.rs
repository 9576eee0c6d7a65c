//! The folder for files that have no name, so that the system removes them however the process ends.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The folder within `--work-dir` that holds the files of a job that can go on later.
pub const JOB_FOLDER: &str = "tausync-job";

#[derive(Clone)]
pub struct Scratch(pub PathBuf);

impl Scratch {
    /// The user's `work_dir`, which is made. Otherwise that for the `output`, or the system's.
    pub fn new(work_dir: Option<&Path>, output: Option<&Path>) -> Result<Self> {
        work_dir.map(make_folder).transpose()?;
        Ok(Self(work_dir.or(output).map_or_else(of_system, PathBuf::from)))
    }

    pub fn file(&self) -> Result<File> {
        tempfile::tempfile_in(&self.0).with_context(|| self.cannot_write())
    }

    pub fn cannot_write(&self) -> String {
        format!("cannot write work files in {} (--work-dir chooses the folder)", self.0.display())
    }
}

/// `/tmp` often lies in memory.
fn of_system() -> PathBuf {
    let on_disk = Path::new("/var/tmp");
    let is_better = cfg!(unix) && std::env::var_os("TMPDIR").is_none() && on_disk.is_dir();
    if is_better { on_disk.into() } else { std::env::temp_dir() }
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot make the folder {}", path.display()))
}
