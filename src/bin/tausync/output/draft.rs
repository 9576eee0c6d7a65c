//! Putting a finished file in the place of an old one.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
#[cfg(target_os = "linux")]
use std::os::fd::AsRawFd;
use std::path::Path;

#[cfg(target_os = "linux")]
use rustix::fs::{AtFlags, CWD, OFlags};
use tempfile::NamedTempFile;

use super::place::folder;

/// An empty file without a name, in the folder of `path`.
pub fn create(path: &Path) -> io::Result<File> {
    // Unlike a temporary file's, these permissions are those of any new file.
    #[cfg(target_os = "linux")]
    if let Ok(file) = rustix::fs::open(
        folder(path),
        OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
        0o666.into(),
    ) {
        return Ok(file.into());
    }
    tempfile::tempfile_in(folder(path))
}

/// Gives `draft` a name beside `path`, so that a rename can put it in its place. Where the system
/// cannot name it, that is a copy.
pub fn stage(mut draft: File, path: &Path) -> io::Result<NamedTempFile> {
    let old = fs::metadata(path).ok();
    let take_over = |file: &File| {
        old.iter().try_for_each(|old| {
            keep_owner(file, old);
            file.set_permissions(old.permissions())
        })
    };
    take_over(&draft)?;
    let mut names = tempfile::Builder::new();
    let names = names.prefix(".tausync");
    let file = match names.make_in(folder(path), |name| link(&draft, name)) {
        Ok(file) => file,
        Err(_) => {
            let mut copy = names.make_in(folder(path), |name| File::create_new(name))?;
            take_over(copy.as_file())?;
            draft.rewind()?;
            io::copy(&mut draft, copy.as_file_mut())?;
            copy
        }
    };
    if old.is_some() {
        // Otherwise a crash after the rename could lose both versions.
        file.as_file().sync_data()?;
    }
    Ok(file)
}

#[cfg(target_os = "linux")]
fn link(draft: &File, name: &Path) -> io::Result<File> {
    let (file, handle) = (draft.try_clone()?, format!("/proc/self/fd/{}", draft.as_raw_fd()));
    rustix::fs::linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?;
    Ok(file)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    // Most users may give a file to one of their groups, and few to another user.
    let _ = fchown(file, None, Some(old.gid()));
    let _ = fchown(file, Some(old.uid()), None);
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
