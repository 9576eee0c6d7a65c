//! Where the files of a job are kept.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::sections::{Index, Writer};
use crate::cli::repeats::request::Means;
use crate::cli::repeats::scratch::{JOB_FOLDER, Scratch};

/// The file that says what the job is.
pub const JOB: &str = "job";

/// The start of the name of a file that is still being written.
pub const DRAFT: &str = "draft-";

/// The name of any other file of ours is this and the job's token, a dash, and its own name.
const OURS: &str = "job-";

/// Whether the user's work folder holds a job.
pub fn is_begun(means: &Means) -> bool {
    means.work_dir.as_ref().is_some_and(|folder| folder.join(JOB_FOLDER).join(JOB).exists())
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Folder {
    pub scratch: Scratch,
    keeping: Keeping,
}

enum Keeping {
    /// Files that other processes can open, and that outlast this one. The token tells them from those of another job.
    Named {
        path: PathBuf,
        token: u64,
    },
    Unnamed(Mutex<HashMap<String, Arc<File>>>),
}

impl Folder {
    pub fn named(work_dir: &Path, token: u64) -> Self {
        let keeping = Keeping::Named { path: work_dir.join(JOB_FOLDER), token };
        Self { scratch: Scratch(work_dir.into()), keeping }
    }

    pub fn unnamed(scratch: Scratch) -> Self {
        Self { scratch, keeping: Keeping::Unnamed(Mutex::default()) }
    }

    fn path_of(folder: &Path, token: u64, name: &str) -> PathBuf {
        folder.join(if name == JOB { JOB.into() } else { format!("{OURS}{token:016x}-{name}") })
    }

    /// Has `fill` write a file whose runs have so many `sections`, and give its note. Then the file gets its `name`,
    /// unless another run of the same task was first.
    pub fn write<N: Serialize>(
        &self,
        name: &str,
        sections: usize,
        fill: impl FnOnce(&mut Writer<'_>) -> Result<N>,
    ) -> Result<Index> {
        let fill = |file: &File| {
            let mut writer = Writer::new(file, sections, &self.scratch);
            let note = fill(&mut writer)?;
            writer.finish(&note)
        };
        match &self.keeping {
            Keeping::Unnamed(files) => {
                let file = self.scratch.file()?;
                fill(&file).inspect(|_| drop(locked(files).insert(name.into(), file.into())))
            }
            Keeping::Named { path, token } => {
                let draft = tempfile::Builder::new().prefix(DRAFT).tempfile_in(path);
                let draft = draft.with_context(|| self.scratch.cannot_write())?;
                let index = fill(draft.as_file())?;
                // Closing the file sends it to the server of a shared folder.
                match draft.into_temp_path().persist_noclobber(Self::path_of(path, *token, name)) {
                    Err(failure) if !self.has(name) => {
                        Err(failure.error).with_context(|| self.scratch.cannot_write())
                    }
                    _ => Ok(index),
                }
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        match &self.keeping {
            Keeping::Unnamed(files) => locked(files).contains_key(name),
            Keeping::Named { path, token } => Self::path_of(path, *token, name).exists(),
        }
    }

    /// Makes a network's file system forget that it has seen some names missing.
    pub fn refresh(&self) {
        if let Keeping::Named { path, .. } = &self.keeping {
            drop(fs::read_dir(path));
        }
    }

    pub fn open(&self, name: &str) -> Result<Arc<File>> {
        match &self.keeping {
            Keeping::Unnamed(files) => Ok(locked(files)[name].clone()),
            Keeping::Named { path, token } => {
                let file = Self::path_of(path, *token, name);
                let opened = File::open(&file).or_else(|_| {
                    self.refresh();
                    File::open(&file)
                });
                opened.map(Arc::new).with_context(|| {
                    let (file, path) = (file.display(), path.display());
                    format!("cannot open the work file {file} (to start anew, remove {path})")
                })
            }
        }
    }

    pub fn index(&self, name: &str) -> Result<Index> {
        Index::read(&*self.open(name)?)
    }

    /// Writes a file that has only a `note`.
    pub fn save(&self, name: &str, note: &impl Serialize) -> Result<()> {
        self.write(name, 0, |_| Ok(note)).map(drop)
    }

    pub fn load<N: DeserializeOwned>(&self, name: &str) -> Result<N> {
        self.index(name)?.note()
    }

    /// Removes the files whose own name `is_spent`.
    pub fn remove(&self, is_spent: impl Fn(&str) -> bool) -> Result<()> {
        let path = match &self.keeping {
            Keeping::Unnamed(files) => {
                locked(files).retain(|name, _| !is_spent(name));
                return Ok(());
            }
            Keeping::Named { path, .. } => path,
        };
        for entry in fs::read_dir(path).with_context(|| self.scratch.cannot_write())? {
            let (file, name) = entry.map(|entry| (entry.path(), entry.file_name()))?;
            if name.to_str().and_then(own_name).is_some_and(&is_spent) {
                // A task that is late may remove its own draft.
                if let Err(error) = fs::remove_file(&file)
                    && file.exists()
                {
                    return Err(error).with_context(|| format!("cannot remove {}", file.display()));
                }
            }
        }
        Ok(())
    }
}

/// That of a file with this name, if it is one of ours.
fn own_name(name: &str) -> Option<&str> {
    if name == JOB || name.starts_with(DRAFT) {
        return Some(name);
    }
    let (token, own) = name.strip_prefix(OURS)?.split_once('-')?;
    (token.len() == 16 && u64::from_str_radix(token, 16).is_ok()).then_some(own)
}
