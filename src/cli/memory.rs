//! Running out of memory as an error like any other.
//!
//! What grows with the input is reserved by calls that can fail, so the error reaches `main`.

use std::collections::TryReserveError;
use std::error::Error;
use std::io::{self, Write};
use std::{panic, process};

use memmap2::MmapMut;

use crate::{NoRoom, sparse};

/// Whether `cause` says that the heap or the address space is exhausted.
pub fn is_exhausted(cause: &(dyn Error + 'static)) -> bool {
    cause.is::<TryReserveError>()
        || cause.is::<NoRoom>()
        || matches!(cause.downcast_ref(), Some(crate::Error::NoRoom(_)))
        || matches!(cause.downcast_ref(), Some(sparse::Error::NoRoom(_)))
        || cause.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::OutOfMemory)
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), TryReserveError> {
    items.try_reserve(1).map(|()| items.push(item))
}

pub fn collect<T>(mut source: impl Iterator<Item = T>) -> Result<Vec<T>, TryReserveError> {
    let mut items = Vec::new();
    items.try_reserve(source.size_hint().0)?;
    source.try_for_each(|item| push(&mut items, item))?;
    Ok(items)
}

/// Zeros, in huge pages if the system has them. Those are quicker to fill, and to read at random.
pub fn huge_block(len: usize) -> io::Result<MmapMut> {
    let block = MmapMut::map_anon(len)?;
    // It is only advice.
    #[cfg(target_os = "linux")]
    let _ = block.advise(memmap2::Advice::HugePage);
    Ok(block)
}

/// For a loop that keeps a few small allocations for each item, and has `count` items so far:
/// fails while there is still room to say so.
pub fn check_headroom(count: usize) -> Result<(), TryReserveError> {
    const ITEMS: usize = 1024;
    const BYTES_PER_ITEM: usize = 1024;
    if !(count + 1).is_multiple_of(ITEMS) {
        return Ok(());
    }
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve(ITEMS * BYTES_PER_ITEM)
}

/// Where a small allocation that cannot report its failure is the one to reach the limit, the
/// standard library prints a message and aborts. This turns that signal into the exit `status`.
pub fn exit_on_abort(status: u8) {
    #[cfg(unix)]
    {
        let always = std::sync::Arc::new(true.into());
        let signal = signal_hook::consts::SIGABRT;
        // Without the handler, the command still works.
        let _ = signal_hook::flag::register_conditional_shutdown(signal, status.into(), always);
    }
    #[cfg(not(unix))]
    let _ = status;
}

/// Some code panics when the system refuses it memory: the constructors of the gzip and bzip2 coders,
/// and a new thread that gets no signal stack. Printing a backtrace could then deadlock. So a panic
/// that follows such a refusal becomes a message, which needs no memory, and the exit `status`.
pub fn exit_on_starved_panic(status: u8) {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if io::Error::last_os_error().kind() == io::ErrorKind::OutOfMemory {
            let message = b"tausync: error: out of memory; allow some megabytes more\n";
            let _ = io::stderr().write_all(message);
            process::exit(status.into());
        }
        usual(info);
    }));
}
