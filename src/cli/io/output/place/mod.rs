//! What a path leads to, whatever its spelling and whether a file is there yet or not.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use system::Identity;
pub use system::open;

#[derive(PartialEq, Eq, Hash)]
pub enum Place {
    /// A file or a disk, in which an output would replace what was there.
    Stored(Identity),
    /// A pipe, a terminal or the like.
    Passing(Identity),
    /// A name that is free in a folder.
    New(Identity, Option<OsString>),
    /// Standard input or output, where the system does not say what that is.
    Standard,
}

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        match system::existing(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let path = follow_links(path)?;
                let name = path.file_name().map(system::comparable);
                Ok(Self::New(system::identity(folder(&path))?, name))
            }
            outcome => outcome,
        }
    }

    pub fn stdin() -> Self {
        system::stdin().unwrap_or(Self::Standard)
    }

    pub fn stdout() -> Self {
        system::stdout().unwrap_or(Self::Standard)
    }

    /// Whether all that is written here is thrown away.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Passing(_))
            && system::existing(Path::new(system::NULL)).is_ok_and(|null| null == *self)
    }
}

/// `path` made absolute, and each path that its links lead to. They must not form a loop.
pub fn links(path: &Path) -> io::Result<impl Iterator<Item = PathBuf>> {
    let next = |path: &PathBuf| fs::read_link(path).ok().map(|next| folder(path).join(next));
    Ok(std::iter::successors(Some(std::path::absolute(path)?), next))
}

/// The last of [`links`].
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    Ok(links(path)?.fold(PathBuf::new(), |_, last| last))
}

pub fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
