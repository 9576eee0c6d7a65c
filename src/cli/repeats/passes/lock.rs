//! Keeping two runs out of one work folder.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};

use super::folder::locked;
use crate::cli::repeats::scratch::{JOB_FOLDER, Scratch, make_folder};

/// The sole right to lead the job in a folder.
pub struct Lock {
    folder: PathBuf,
    file: Option<File>,
}

/// The system's lock keeps out only other processes.
static HELD: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

impl Lock {
    pub fn take(work_dir: &Path) -> Result<Self> {
        let folder = work_dir.join(JOB_FOLDER);
        make_folder(&folder)?;
        let folder = folder.canonicalize()?;
        if locked(&HELD).insert(folder.clone()) {
            let mut lock = Self { folder, file: None };
            let file = File::create(lock.folder.join("lock"))
                .with_context(|| Scratch(work_dir.into()).cannot_write())?;
            if try_lock(lock.file.insert(file)) {
                return Ok(lock);
            }
        }
        bail!("another job is running in {}; give each its own --work-dir", work_dir.display())
    }

    /// Removes the folder, unless it holds a file that is not ours.
    pub fn remove_folder(mut self) {
        self.file = None;
        let _ = fs::remove_file(self.folder.join("lock"));
        let _ = fs::remove_dir(&self.folder);
    }
}

/// Whether nobody else has the lock. Unlike the standard one, it does not pass to the workers that a pool forks.
#[cfg(unix)]
fn try_lock(file: &File) -> bool {
    use rustix::fs::{FlockOperation, fcntl_lock};
    use rustix::io::Errno;

    // Some shared file systems have no locks.
    let outcome = fcntl_lock(file, FlockOperation::NonBlockingLockExclusive);
    !matches!(outcome, Err(Errno::AGAIN | Errno::ACCESS))
}

#[cfg(windows)]
fn try_lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.file = None;
        locked(&HELD).remove(&self.folder);
    }
}
