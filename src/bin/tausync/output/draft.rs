//! Putting a finished file in the place of an old one.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::ops::Range;
#[cfg(target_os = "linux")]
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

#[cfg(target_os = "linux")]
use rustix::fs::{Advice, AtFlags, CWD, OFlags};
use tempfile::NamedTempFile;

use super::place::folder;

/// The bytes that are sent to the disk at a time.
const STRIDE: u64 = 8 << 20;

/// A file without a name, so that a killed run leaves nothing.
pub struct Draft {
    file: File,
    /// The path that it is for.
    path: PathBuf,
    /// If an old file is to be replaced, the bytes that the disk has not been asked to take yet.
    /// Replacing waits until it has them all, so they are sent while the work goes on.
    unsent: Option<Range<u64>>,
}

impl Draft {
    pub fn create(path: PathBuf) -> io::Result<Self> {
        Ok(Self { file: nameless(&path)?, unsent: path.exists().then_some(0..0), path })
    }

    /// The file under a temporary name, and the path to which a rename is to take it.
    pub fn stage(self) -> io::Result<(NamedTempFile, PathBuf)> {
        Ok((name_beside(self.file, &self.path)?, self.path))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        if let Some(unsent) = &mut self.unsent {
            unsent.end += count as u64;
            if unsent.end - unsent.start >= STRIDE {
                start_sending(&self.file, unsent.start);
                unsent.start += STRIDE;
            }
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Linux answers this advice by writing the pages back, without waiting. It is only a hint.
#[cfg(target_os = "linux")]
fn start_sending(file: &File, start: u64) {
    let _ = rustix::fs::fadvise(file, start, STRIDE.try_into().ok(), Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn start_sending(_: &File, _: u64) {}

/// An empty file without a name, in the folder of `path`.
fn nameless(path: &Path) -> io::Result<File> {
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
fn name_beside(mut draft: File, path: &Path) -> io::Result<NamedTempFile> {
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
