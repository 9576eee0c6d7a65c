//! Places on Unix, where metadata tells all.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::Place;
use crate::cli::io::input::is_block_device;

pub const NULL: &str = "/dev/null";

pub type Identity = (u64, u64);

pub fn identity(path: &Path) -> io::Result<Identity> {
    fs::metadata(path).map(|about| numbers(&about))
}

fn numbers(about: &Metadata) -> Identity {
    // One disk may have several device files.
    if is_block_device(about) { (about.rdev(), 0) } else { (about.dev(), about.ino()) }
}

pub fn existing(path: &Path) -> io::Result<Place> {
    let about = fs::metadata(path)?;
    let is_stored = about.is_file() || is_block_device(&about);
    Ok(if is_stored { Place::Stored(numbers(&about)) } else { Place::Passing(numbers(&about)) })
}

pub fn stdin() -> Option<Place> {
    existing(Path::new("/dev/stdin")).ok()
}

pub fn stdout() -> Option<Place> {
    existing(Path::new("/dev/stdout")).ok()
}

/// The form of `name` that all its spellings share.
pub fn comparable(name: &OsStr) -> OsString {
    name.into()
}

/// Opens what is at `path` for writing. A regular file gives `None`, as it is to be replaced.
pub fn open(path: &Path) -> io::Result<Option<File>> {
    // A rename would succeed even where the file itself is write-protected.
    let file = File::options().write(true).open(path)?;
    Ok((!file.metadata()?.is_file()).then_some(file))
}
