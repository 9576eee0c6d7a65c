//! The streaming scanner.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use tausync::{Bytes, scan};

use crate::memory::{Object, create, input, update};
use crate::status::{Status, TAUSYNC_NULL, TAUSYNC_TOO_LARGE, guarded, of_error};

/// Samples a stream for one tau, in one pass. The positions depend on the content alone.
pub struct Scanner(scan::Scanner<&'static mut [u8]>);

impl Object for Scanner {
    const KIND: u8 = 1;
}

/// Receives each position, in increasing order. It must return, and not jump out.
pub type Found = Option<unsafe extern "C" fn(context: *mut c_void, position: u64)>;

/// The bytes that a scanner needs, about 3 * tau; SIZE_MAX if tau is too large. More makes small
/// chunks a little cheaper.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_scanner_size(tau: usize) -> usize {
    if tau > usize::MAX / 32 { usize::MAX } else { Scanner::SIZE + scan::buffer_len(tau, 8) }
}

/// Sets up a scanner at the start of a stream, in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_init(
    memory: *mut c_void,
    size: usize,
    tau: usize,
    scanner: *mut *mut Scanner,
) -> Status {
    let build = |buffer: &'static mut [MaybeUninit<u8>]| {
        if tausync_scanner_size(tau) == usize::MAX {
            return Err(TAUSYNC_TOO_LARGE);
        }
        buffer.fill(MaybeUninit::new(0));
        // SAFETY: every byte was just written.
        let buffer = unsafe { buffer.assume_init_mut() };
        scan::Scanner::new(tau, buffer).map(Scanner).map_err(of_error)
    };
    // SAFETY: the header's terms are those of `create`.
    guarded(|| unsafe { create(memory, size, scanner, build) })
}

/// Takes the stream's next `len` bytes, in linear time, and calls `found` with new positions.
///
/// A position is certain once the 2 * tau bytes from it have come, and is reported before tau
/// more have. The positions do not depend on how the stream is cut. `context` may be anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_push(
    scanner: *mut Scanner,
    chunk: *const c_void,
    len: usize,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `input` and `advance`.
    guarded(|| unsafe {
        let chunk = Bytes::new(input(chunk, len)?);
        advance(scanner, found, context, true, |scanner, found| scanner.0.push(chunk, found))
    })
}

/// Reports every position that is certain by now, in O(tau) time. The stream goes on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_flush(
    scanner: *mut Scanner,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `advance`.
    guarded(|| unsafe { advance(scanner, found, context, true, |it, found| it.0.flush(found)) })
}

/// Reports the last positions and ends the stream. The scanner is refused from then on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_finish(
    scanner: *mut Scanner,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `advance`. The object is never read again, so the
    // scanner can be moved out of it.
    guarded(|| unsafe {
        advance(scanner, found, context, false, |scanner, found| {
            core::ptr::read(scanner).0.finish(found);
        })
    })
}

/// # Safety
/// As for [`update`], and `found` must be safe to call with `context`.
unsafe fn advance(
    scanner: *mut Scanner,
    found: Found,
    context: *mut c_void,
    lives_on: bool,
    step: impl FnOnce(&mut Scanner, &mut dyn FnMut(u64)),
) -> Result<(), Status> {
    let found = found.ok_or(TAUSYNC_NULL)?;
    // SAFETY: by the caller's promise.
    unsafe {
        update(scanner, |scanner| {
            step(scanner, &mut |position| found(context, position));
            lives_on
        })
    }
}
