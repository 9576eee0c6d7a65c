//! Putting a finished file in the place of an old one.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::Path;

use tempfile::NamedTempFile;

use super::place::folder;

/// Copies `draft` to a named file beside `path`, which a rename can put in its place.
pub fn stage(mut draft: File, path: &Path) -> io::Result<NamedTempFile> {
    let old = fs::metadata(path).ok();
    // Unlike a temporary file's, these permissions are those of any new file.
    let mut file = tempfile::Builder::new()
        .prefix(".tausync")
        .make_in(folder(path), |path| File::create_new(path))?;
    if let Some(old) = &old {
        keep_owner(file.as_file(), old);
        file.as_file().set_permissions(old.permissions())?;
    }
    draft.rewind()?;
    io::copy(&mut draft, file.as_file_mut())?;
    if old.is_some() {
        // Otherwise a crash after the rename could lose both versions.
        file.as_file().sync_data()?;
    }
    Ok(file)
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
