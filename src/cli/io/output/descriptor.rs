//! Paths such as `/dev/fd/3`, which name an open descriptor and not the file behind it.

use std::fs::{self, File};
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::path::Path;

use super::place::{folder, links};

/// The descriptor that `path` leads to, if it leads to one. One that this process has opened itself is
/// refused, unless it `may_be_own`.
pub fn open(path: &Path, may_be_own: bool) -> io::Result<Option<File>> {
    let own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].map(fs::canonicalize);
    for link in links(path)? {
        let number = link.file_name().and_then(|name| name.to_str()?.parse().ok());
        let Some((number, home)) = number.zip(fs::canonicalize(folder(&link)).ok()) else {
            continue;
        };
        if own.iter().flatten().any(|own| *own == home) {
            return duplicate(number, may_be_own).map(Some);
        } else if home.starts_with("/proc") && home.ends_with("fd") {
            // Another process's descriptor cannot be shared, and appending loses nothing.
            return File::options().append(true).open(link).map(Some);
        }
    }
    Ok(None)
}

/// A duplicate of the descriptor `number`, with which it shares its offset and its flags.
#[allow(unsafe_code)]
fn duplicate(number: RawFd, may_be_own: bool) -> io::Result<File> {
    // SAFETY: these commands of `fcntl` take an integer, touch no memory, and fail for a number that
    // is no open descriptor.
    let fcntl = |command| match unsafe { libc::fcntl(number, command, 0) } {
        -1 => Err(io::Error::last_os_error()),
        answer => Ok(answer),
    };
    // The descriptors that the command has opened itself have this flag, and an inherited one cannot.
    let is_given =
        fcntl(libc::F_GETFD).is_ok_and(|flags| may_be_own || flags & libc::FD_CLOEXEC == 0);
    if !is_given || fcntl(libc::F_GETFL)? & libc::O_ACCMODE == libc::O_RDONLY {
        return Err(io::Error::other(format!("descriptor {number} is not open for writing")));
    }
    let duplicate = fcntl(libc::F_DUPFD_CLOEXEC)?;
    // SAFETY: the duplicate is new, so nothing else owns it.
    Ok(unsafe { File::from_raw_fd(duplicate) })
}
