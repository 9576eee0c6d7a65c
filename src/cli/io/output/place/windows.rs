//! Places on Windows, where a file is known by its number and a device by its name.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::windows::fs::OpenOptionsExt;
use std::path::{self, Path, PathBuf};

use winapi_util::{AsHandleRef, file};

use super::Place;
use crate::cli::io::input::is_device;

pub const NULL: &str = "NUL";

/// Access rights, and the flag without which no folder can be opened.
const GENERIC_WRITE: u32 = 0x4000_0000;
const DELETE: u32 = 0x0001_0000;
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    /// A volume's serial number and a file's index in it, which hard links share.
    Numbers(u64, u64),
    /// The full name of a device, or of a file on a drive that gives no numbers.
    Name(OsString),
}

pub fn identity(path: &Path) -> io::Result<Identity> {
    // Asking for no access works whoever else has the file open.
    let file =
        File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?;
    numbers(&file)
        .map_or_else(|| name(fs::canonicalize(path).or_else(|_| path::absolute(path))), Ok)
}

fn numbers(handle: impl AsHandleRef) -> Option<Identity> {
    file::typ(&handle).ok().filter(file::Type::is_disk)?;
    let about = file::information(&handle).ok()?;
    // A file system that has no indices gives all its files one of these two.
    let index = Some(about.file_index()).filter(|index| ![0, u64::MAX].contains(index))?;
    Some(Identity::Numbers(about.volume_serial_number(), index))
}

fn name(full: io::Result<PathBuf>) -> io::Result<Identity> {
    Ok(Identity::Name(comparable(full?.as_os_str())))
}

pub fn existing(path: &Path) -> io::Result<Place> {
    if is_device(path) {
        name(path::absolute(path)).map(Place::Passing)
    } else if fs::metadata(path)?.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else {
        identity(path).map(Place::Stored)
    }
}

pub fn stdin() -> Option<Place> {
    numbers(io::stdin()).map(Place::Stored)
}

pub fn stdout() -> Option<Place> {
    numbers(io::stdout()).map(Place::Stored)
}

/// The form of `name` that all its spellings share.
pub fn comparable(name: &OsStr) -> OsString {
    name.to_str().map_or_else(|| name.to_ascii_lowercase(), |name| name.to_lowercase().into())
}

/// Opens what is at `path` for writing. A regular file gives `None`, as it is to be replaced.
pub fn open(path: &Path) -> io::Result<Option<File>> {
    if is_device(path) {
        return open_device(path).map(Some);
    }
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    // The rename needs the right to delete the file, which a program that has it open may withhold.
    // Asking now finds that out before the work, and before any other output is replaced.
    File::options().access_mode(GENERIC_WRITE | DELETE).open(path).map(|_| None)
}

fn open_device(path: &Path) -> io::Result<File> {
    // Only a handle that can also read is recognised as a terminal, and `CON` gives none.
    let full = comparable(path::absolute(path)?.as_os_str());
    if full == r"\\.\con" || full == r"\\.\conout$" {
        return File::options().read(true).write(true).open("CONOUT$");
    }
    let device = File::options().write(true).open(path)?;
    // A disk takes only whole sectors, so the last write could fail after the others have landed.
    if file::typ(&device)?.is_disk() {
        return Err(io::Error::other("on Windows a disk cannot be an output; name a file"));
    }
    Ok(device)
}
