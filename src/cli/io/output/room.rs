//! How many bytes an output can take, where the system tells.

use std::fs::File;
use std::path::Path;

/// The room for a new file in `folder`.
#[cfg(unix)]
pub fn in_folder(folder: &Path) -> Option<u64> {
    of_file_system(rustix::fs::statvfs(folder).ok())
}

#[cfg(windows)]
pub fn in_folder(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

/// The room in an open file or disk, from where it stands.
#[cfg(unix)]
pub fn in_file(mut file: &File) -> Option<u64> {
    use std::io::{Seek, SeekFrom};

    let about = file.metadata().ok()?;
    if crate::cli::io::input::is_block_device(&about) {
        let start = file.stream_position().ok()?;
        let end = file.seek(SeekFrom::End(0)).ok()?;
        return file.seek(SeekFrom::Start(start)).ok().map(|_| end.saturating_sub(start));
    }
    // Bytes that the file has already may be written over.
    let free = about.is_file().then(|| of_file_system(rustix::fs::fstatvfs(file).ok()))??;
    Some(free.saturating_add(about.len().saturating_sub(file.stream_position().ok()?)))
}

#[cfg(windows)]
pub fn in_file(_: &File) -> Option<u64> {
    None
}

/// The free space, within this process's limit on the size of a file.
#[cfg(unix)]
fn of_file_system(about: Option<rustix::fs::StatVfs>) -> Option<u64> {
    use rustix::process::{Resource, geteuid, getrlimit};

    // A file system that keeps no count says that it has no blocks at all.
    let free = about.filter(|about| about.f_blocks > 0).map(|about| {
        let blocks = if geteuid().is_root() { about.f_bfree } else { about.f_bavail };
        blocks.saturating_mul(about.f_frsize)
    });
    free.into_iter().chain(getrlimit(Resource::Fsize).current).min()
}
