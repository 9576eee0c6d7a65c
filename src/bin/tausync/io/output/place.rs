//! What a path leads to, whatever its spelling and whether a file is there yet or not.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

#[derive(PartialEq, Eq)]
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

#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(about) => Self::existing(path, &about),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let path = follow_links(path)?;
                let (folder, name) = (folder(&path), path.file_name().map(Into::into));
                Ok(Self::New(identity(folder, &fs::metadata(folder)?)?, name))
            }
            Err(error) => Err(error),
        }
    }

    pub fn stdin() -> Self {
        Self::standard(Path::new("/dev/stdin"))
    }

    pub fn stdout() -> Self {
        Self::standard(Path::new("/dev/stdout"))
    }

    fn standard(path: &Path) -> Self {
        fs::metadata(path).and_then(|about| Self::existing(path, &about)).unwrap_or(Self::Standard)
    }

    fn existing(path: &Path, about: &Metadata) -> io::Result<Self> {
        let is_stored = about.is_file() || crate::io::input::is_block_device(about);
        identity(path, about).map(if is_stored { Self::Stored } else { Self::Passing })
    }

    /// Whether all that is written here is thrown away.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Passing(_)) && *self == Self::standard(Path::new("/dev/null"))
    }
}

#[cfg(unix)]
fn identity(_: &Path, about: &Metadata) -> io::Result<Identity> {
    use std::os::unix::fs::MetadataExt;
    // One disk may have several device files.
    let is_disk = crate::io::input::is_block_device(about);
    Ok(if is_disk { (about.rdev(), 0) } else { (about.dev(), about.ino()) })
}

#[cfg(not(unix))]
fn identity(path: &Path, _: &Metadata) -> io::Result<Identity> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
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
