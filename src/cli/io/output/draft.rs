//! Putting a finished file in the place of an old one.
//!
//! A draft has no name while it is written and synced, so a run that is killed leaves nothing. Then
//! it gets a temporary name beside its path, and a rename takes it there.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
#[cfg(target_os = "linux")]
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

#[cfg(target_os = "linux")]
use rustix::fs::{Advice, AtFlags, CWD, OFlags};
use tempfile::NamedTempFile;

use super::attributes;
use super::place::folder;

/// The bytes that are sent to the disk at a time.
const STRIDE: u64 = 8 << 20;

/// The permissions of a file that only its owner may open.
const PRIVATE: u32 = 0o600;

pub struct Draft {
    file: File,
    /// The path that it is for.
    path: PathBuf,
    /// The permissions that it gets if no old file is there, before the umask.
    mode: u32,
    /// Whether the system can give `file` a name. Otherwise a copy of it gets one.
    can_link: bool,
    /// Syncing waits for all bytes, so they are sent to the disk while the work goes on.
    written: u64,
    sent: u64,
}

impl Draft {
    pub fn create(path: PathBuf, mode: u32) -> io::Result<Self> {
        let linkable = linkable(folder(&path), mode);
        let can_link = linkable.is_some();
        let file = linkable.map_or_else(|| tempfile::tempfile_in(folder(&path)), Ok)?;
        Ok(Self { file, path, mode, can_link, written: 0, sent: 0 })
    }

    /// Waits until the disk has the file. This may take long, so it comes before any name.
    pub fn sync(&self, warnings: &mut Vec<String>) -> io::Result<()> {
        if self.can_link { finish(&self.file, &self.path, warnings) } else { Ok(()) }
    }

    pub fn room(&self) -> Option<u64> {
        super::room::in_folder(folder(&self.path))
    }

    /// Gives the synced file a temporary name.
    pub fn name(mut self, warnings: &mut Vec<String>) -> io::Result<Named> {
        let (mut names, home) = (tempfile::Builder::new(), folder(&self.path));
        let names = names.prefix(".tausync");
        let file = names.make_in(home, |name| link(&self.file, name)).or_else(|_| {
            let mode = if self.path.exists() { PRIVATE } else { self.mode };
            let mut copy = names.make_in(home, |name| new_file(mode).open(name))?;
            self.file.rewind()?;
            io::copy(&mut self.file, copy.as_file_mut())?;
            finish(copy.as_file(), &self.path, warnings).map(|()| copy)
        })?;
        Ok(Named { file, path: self.path })
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.written += count as u64;
        if self.can_link && self.written - self.sent >= STRIDE {
            start_sending(&self.file, self.sent);
            self.sent += STRIDE;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A draft under its temporary name, which is removed if this is dropped.
pub struct Named {
    file: NamedTempFile,
    path: PathBuf,
}

impl Named {
    /// Renames it, and gives its path.
    pub fn put_in_place(mut self) -> io::Result<PathBuf> {
        // On Windows, `persist` takes no long path, and replaces no file that has a reader.
        fs::rename(&self.file, &self.path)?;
        self.file.disable_cleanup(true);
        Ok(self.path)
    }
}

/// Waits until the disk has the name `path`.
pub fn sync_name(path: &Path) -> io::Result<()> {
    match File::open(folder(path)) {
        // A folder may be writable and not readable, and Windows opens none in this way.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        folder => sync(&folder?),
    }
}

/// Waits until `file` is stored, and reports any write that has failed since it was opened. Pipes,
/// terminals and some file systems have nothing to wait for.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

/// Gives `file` the attributes of any old file at `path`, and syncs it.
fn finish(file: &File, path: &Path, warnings: &mut Vec<String>) -> io::Result<()> {
    if let Ok(old) = fs::metadata(path) {
        warnings.extend(attributes::copy(path, &old, file)?);
    }
    sync(file)
}

/// Lets the run finish in spite of one request to end it, which would leave a temporary name behind.
/// A second request ends it at once.
pub fn put_off_ending() {
    #[cfg(unix)]
    {
        use signal_hook::{consts, flag};
        let was_asked = std::sync::Arc::default();
        for signal in [consts::SIGHUP, consts::SIGINT, consts::SIGTERM] {
            // Without the handlers, the files are still replaced.
            let _ = flag::register_conditional_default(signal, Clone::clone(&was_asked))
                .and_then(|_| flag::register(signal, Clone::clone(&was_asked)));
        }
    }
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn new_file(mode: u32) -> OpenOptions {
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options
}

/// Linux answers this advice by writing the pages back, without waiting. It is only a hint.
#[cfg(target_os = "linux")]
fn start_sending(file: &File, start: u64) {
    let _ = rustix::fs::fadvise(file, start, STRIDE.try_into().ok(), Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn start_sending(_: &File, _: u64) {}

/// An empty file in `folder` that has no name yet, if the file system can make one.
#[cfg(target_os = "linux")]
fn linkable(folder: &Path, mode: u32) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    rustix::fs::open(folder, flags, mode.into()).ok().map(File::from)
}

#[cfg(not(target_os = "linux"))]
fn linkable(_: &Path, _: u32) -> Option<File> {
    None
}

#[cfg(target_os = "linux")]
fn link(draft: &File, name: &Path) -> io::Result<File> {
    let (file, handle) = (draft.try_clone()?, format!("/proc/self/fd/{}", draft.as_raw_fd()));
    rustix::fs::linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?;
    Ok(file)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}
