//! The files that some arguments name.

use std::fs::{self, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::kind::Kind;
use crate::cli::io::compression::Compression;
use crate::cli::io::input::{self, Contents};
use crate::cli::io::slice::Slice;

/// What shows that a file has changed.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    /// As it is stored.
    pub size: u64,
    /// In nanoseconds, if the system tells.
    modified: Option<u128>,
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        Self::with(path, &path.metadata()?)
    }

    fn with(path: &Path, about: &Metadata) -> io::Result<Self> {
        if input::is_block_device(about) {
            return Ok(Self {
                size: fs::File::open(path)?.seek(SeekFrom::End(0))?,
                modified: None,
            });
        }
        let age = about.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Ok(Self { size: about.len(), modified: age.map(|age| age.as_nanos()) })
    }
}

#[derive(Clone, Default)]
pub struct File {
    pub path: PathBuf,
    /// The index of the argument that names it, or a folder above it.
    pub argument: usize,
    /// If it was found in a folder: its path from there.
    pub inner: Option<PathBuf>,
    pub stamp: Stamp,
    /// It is [`Kind::Auto`] until the file is identified.
    pub kind: Kind,
    pub compression: Option<Compression>,
    /// What a pipe has given.
    pub copy: Option<Arc<fs::File>>,
}

impl File {
    pub fn label(&self) -> String {
        input::label(&self.path)
    }

    /// The warning that it is read as raw bytes despite a `doubt`.
    pub fn read_as_raw(&self, doubt: &str) -> String {
        let name = self.label();
        format!("{name} is read as one document of raw bytes, but {doubt}, or give --input raw")
    }

    /// If it is a pipe, copies it into a file that `scratch` makes. Then it can be read again.
    pub fn hold(&mut self, scratch: impl FnOnce() -> Result<fs::File>) -> Result<()> {
        if !input::can_reopen(&self.path) {
            let mut pipe = Contents::open(&self.path).with_context(|| self.label())?;
            let mut copy = scratch()?;
            self.stamp.size = io::copy(pipe.reader(), &mut copy)
                .with_context(|| format!("cannot copy {} to the work folder", self.label()))?;
            self.copy = Some(Arc::new(copy));
        }
        Ok(())
    }

    /// Its bytes as they are stored.
    pub(super) fn stored(&self) -> io::Result<Contents> {
        match &self.copy {
            Some(copy) => {
                Ok(Contents::of_reader(Slice::new(copy.clone(), 0..u64::MAX), &self.path))
            }
            None => Contents::open(&self.path),
        }
    }

    /// Its bytes without their compression.
    pub fn contents(&self) -> Result<Contents> {
        let stored = self.stored()?;
        if self.compression.is_some() { stored.decompress() } else { Ok(stored) }
    }

    /// The same from `start` on, which is 0 if it is compressed.
    pub fn read_from(&self, start: u64) -> Result<Box<dyn Read>> {
        if self.compression.is_some() {
            debug_assert_eq!(start, 0);
            return Ok(Box::new(self.contents()?.into_reader()));
        }
        let file =
            self.copy.clone().map_or_else(|| fs::File::open(&self.path).map(Arc::new), Ok)?;
        Ok(Box::new(Slice::new(file, start..u64::MAX)))
    }

    pub const CHANGED: &str = "it has changed since it was read; run again once it is complete";

    pub fn check_unchanged(&self) -> Result<()> {
        ensure!(self.copy.is_some() || Stamp::of(&self.path)? == self.stamp, Self::CHANGED);
        Ok(())
    }
}

/// The files of the `arguments`, in their order. A folder stands for all files under it, sorted by their names,
/// but for those in a folder that `is_ours`.
pub fn list(
    arguments: &[PathBuf],
    is_ours: &dyn Fn(&Path) -> bool,
    warn: &dyn Fn(String),
) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for (argument, path) in arguments.iter().enumerate() {
        let label = || input::label(path);
        if !input::is_stdin(path) && path.is_dir() {
            let before = files.len();
            add_folder(path, argument, is_ours, warn, &mut files).with_context(label)?;
            if files.len() == before {
                warn(format!("the folder {} has no files", path.display()));
            }
        } else {
            let stamp = input::can_reopen(path).then(|| Stamp::of(path));
            let stamp = stamp.transpose().with_context(label)?.unwrap_or_default();
            files.push(File { path: path.clone(), argument, stamp, ..File::default() });
        }
    }
    Ok(files)
}

fn add_folder(
    folder: &Path,
    argument: usize,
    is_ours: &dyn Fn(&Path) -> bool,
    warn: &dyn Fn(String),
    files: &mut Vec<File>,
) -> Result<()> {
    let entries = WalkDir::new(folder).sort_by_file_name().min_depth(1).into_iter();
    for entry in entries.filter_entry(|entry| !is_ours(entry.path())) {
        let entry = entry?;
        if entry.file_type().is_dir() {
            continue;
        }
        // A link to a file counts as that file. One to a folder might lead in a circle.
        let path = entry.into_path();
        match path.metadata().with_context(|| input::label(&path))? {
            about if about.is_file() => {
                let (inner, stamp) =
                    (Some(path.strip_prefix(folder)?.into()), Stamp::with(&path, &about)?);
                files.push(File { path, argument, inner, stamp, ..File::default() });
            }
            about if about.is_dir() => {
                warn(format!("{} is a link to a folder, and is left out", path.display()))
            }
            _ => warn(format!("{} is no regular file, and is left out", path.display())),
        }
    }
    Ok(())
}

/// `path` for a row or a message: with escapes for control characters, such as a tab.
pub fn printable(path: &Path) -> String {
    let shown = |letter: char| {
        if letter.is_control() { letter.escape_debug().collect() } else { letter.to_string() }
    };
    path.to_string_lossy().chars().map(shown).collect()
}
