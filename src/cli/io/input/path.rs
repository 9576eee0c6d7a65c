//! What the path of an input means.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::regular::is_block_device;

/// What messages call the file at `path`.
pub fn label(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether opening `path` again gives the same bytes.
pub fn can_reopen(path: &Path) -> bool {
    #[cfg(windows)]
    if is_device(path) {
        return false;
    }
    !is_stdin(path) && path.metadata().is_ok_and(|about| about.is_file() || is_block_device(&about))
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| match error.kind() {
        // Windows says of a folder only that access is denied.
        ErrorKind::PermissionDenied if path.is_dir() => ErrorKind::IsADirectory.into(),
        _ => error,
    })
}

/// Whether `path` names a device or a pipe, as `NUL`, `COM3` and `\\.\pipe\name` do.
///
/// Only the name can tell. A device has no metadata, and asking for that of a pipe uses up the
/// connection that its other end is waiting for.
#[cfg(windows)]
pub fn is_device(path: &Path) -> bool {
    use std::path::{Component, Prefix};

    // This turns a reserved name such as `NUL` into `\\.\NUL`.
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    match prefix.kind() {
        // A longer path, such as `\\.\C:\name`, leads to a file on the device.
        Prefix::DeviceNS(name) | Prefix::Verbatim(name) => {
            path.file_name().is_none() || name.eq_ignore_ascii_case("pipe")
        }
        Prefix::UNC(_, share) | Prefix::VerbatimUNC(_, share) => share.eq_ignore_ascii_case("pipe"),
        _ => false,
    }
}
