//! A mapped input that another program cuts short.
//!
//! Reading a page past the new end raises SIGBUS, which becomes a message and an exit status. The rest
//! of the last page reads as zeros with no signal, so the lengths are checked before any output counts.

use std::fs::File;
use std::io;
use std::sync::OnceLock;

use anyhow::{Result, bail};

struct Mapped {
    file: File,
    len: u64,
    /// Made beforehand, since a signal's handler may not allocate.
    message: String,
}

/// The status to exit with. Until it is set nothing is watched, as in a host that has its own signals.
static STATUS: OnceLock<u8> = OnceLock::new();

/// No subcommand maps more files. Each keeps a descriptor open.
pub const MOST_MAPPED: usize = 64;

static MAPPED: [OnceLock<Mapped>; MOST_MAPPED] = [const { OnceLock::new() }; _];

/// Notes that `len` bytes of `file` are mapped.
pub(super) fn watch(file: &File, len: u64, label: &str) -> io::Result<()> {
    if STATUS.get().is_some() && file.metadata()?.is_file() {
        let message =
            format!("{label} was cut short while it was read; run again once it is complete");
        let mapped = Mapped { file: file.try_clone()?, len, message };
        let is_placed =
            MAPPED.iter().try_fold(mapped, |mapped, slot| slot.set(mapped).err()).is_none();
        debug_assert!(is_placed);
    }
    Ok(())
}

fn first_cut() -> Option<&'static str> {
    let is_cut = |mapped: &&Mapped| mapped.file.metadata().is_ok_and(|now| now.len() < mapped.len);
    MAPPED.iter().filter_map(OnceLock::get).find(is_cut).map(|mapped| &*mapped.message)
}

/// Fails if an input is now shorter than its mapping.
pub fn check_uncut() -> Result<()> {
    first_cut().map_or(Ok(()), |message| bail!(message))
}

/// From now on, a read of a mapping that fails ends the process with a message and this `status`.
#[cfg_attr(unix, allow(unsafe_code))]
pub fn exit_if_cut(status: u8) {
    STATUS.get_or_init(|| status);
    #[cfg(unix)]
    // SAFETY: the handler takes no lock and allocates nothing. Its system calls are `stat`, `write`
    // and `_exit`, which a handler may make.
    unsafe {
        libc::signal(libc::SIGBUS, on_fault as extern "C" fn(_) as libc::sighandler_t);
    }
}

#[cfg(unix)]
extern "C" fn on_fault(_: libc::c_int) {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Several threads may fault at once. The others fault again and again until the first has ended all.
    if IS_ENDING.swap(true, Relaxed) {
        return;
    }
    let cause =
        first_cut().unwrap_or("an input was rewritten while it was read, or its disk has failed");
    for part in ["tausync: error: ", cause, "\n"] {
        let _ = rustix::io::write(io::stderr(), part.as_bytes());
    }
    signal_hook::low_level::exit(STATUS.get().copied().unwrap_or(u8::MAX).into());
}
