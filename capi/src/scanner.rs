//! The streaming scanner.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;

use tausync::bitscan::{self, canonical as bitscan_canonical};
use tausync::{Error, canonical, scan};

use crate::memory::{Object, create, is_other, update, zeroed};
use crate::status::{Status, TAUSYNC_BAD_ARGUMENT, TAUSYNC_BAD_OBJECT, TAUSYNC_NULL};
use crate::status::{TAUSYNC_TOO_LARGE, guarded, of_error};
use crate::text::{Found, TAUSYNC_BITSCAN, TAUSYNC_CANONICAL, TAUSYNC_DNA, text};

/// Samples a stream for one tau, in one pass. The positions depend on the content alone.
pub struct Scanner {
    _kinds: (),
}

enum Step {
    Push(*const c_void, usize),
    Flush,
    Finish,
}

/// The library's scanner for one value of the flags. All have one size.
trait Kind: Object {
    const FLAGS: c_int;
    const IS_BUILT: bool;

    fn new(tau: usize, buffer: &'static mut [u8]) -> Result<Self, Error>;

    /// Says whether it lives on.
    ///
    /// # Safety
    /// As for [`text`], for a chunk. After the last step it must never be read again.
    unsafe fn step(&mut self, step: &Step, found: &mut dyn FnMut(u64)) -> Result<bool, Status>;
}

macro_rules! kinds {
    ($($rule:ident, $bits:literal: $flags:expr, $kind:literal, $is_built:expr;)+) => {
        $(
            impl Object for $rule::Scanner<&'static mut [u8], $bits> {
                const KIND: u8 = $kind;
            }

            impl Kind for $rule::Scanner<&'static mut [u8], $bits> {
                const FLAGS: c_int = $flags;
                const IS_BUILT: bool = $is_built;

                fn new(tau: usize, buffer: &'static mut [u8]) -> Result<Self, Error> {
                    Self::new(tau, buffer)
                }

                unsafe fn step(&mut self, step: &Step, found: &mut dyn FnMut(u64)) -> Result<bool, Status> {
                    match *step {
                        // SAFETY: by the caller's promise.
                        Step::Push(chunk, len) => self.push(unsafe { text(chunk, len) }?, found),
                        Step::Flush => self.flush(found),
                        // SAFETY: it is never read again, so it can be moved out.
                        Step::Finish => _ = unsafe { core::ptr::read(self) }.finish(found),
                    }
                    Ok(!matches!(step, Step::Finish))
                }
            }
        )+

        /// Calls a generic function for each kind, until it gives an outcome.
        macro_rules! first_of_kinds {
            ($function:ident $arguments:tt) => {
                None$(.or_else(|| $function::<$rule::Scanner<&'static mut [u8], $bits>> $arguments))+
            };
        }
    };
}

kinds! {
    scan, 8: 0, 1, cfg!(all(feature = "scan", feature = "bytes"));
    scan, 2: TAUSYNC_DNA, 5, cfg!(all(feature = "scan", feature = "dna"));
    canonical, 8: TAUSYNC_CANONICAL, 6, cfg!(all(feature = "canonical", feature = "bytes"));
    canonical, 2: TAUSYNC_CANONICAL | TAUSYNC_DNA, 7, cfg!(all(feature = "canonical", feature = "dna"));
    bitscan, 8: TAUSYNC_BITSCAN, 10, cfg!(all(feature = "bitscan", feature = "bytes"));
    bitscan, 2: TAUSYNC_BITSCAN | TAUSYNC_DNA, 11, cfg!(all(feature = "bitscan", feature = "dna"));
    bitscan_canonical, 8: TAUSYNC_BITSCAN | TAUSYNC_CANONICAL, 12,
        cfg!(all(feature = "bitscan-canonical", feature = "bytes"));
    bitscan_canonical, 2: TAUSYNC_BITSCAN | TAUSYNC_CANONICAL | TAUSYNC_DNA, 13,
        cfg!(all(feature = "bitscan-canonical", feature = "dna"));
}

/// The bytes that a scanner needs, about 3 * tau; SIZE_MAX if tau is too large. More makes small
/// chunks a little cheaper.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_scanner_size(tau: usize) -> usize {
    let object = scan::Scanner::<&mut [u8]>::SIZE;
    if tau > usize::MAX / 32 { usize::MAX } else { object + scan::buffer_len(tau, 8) }
}

/// Sets up a scanner at the start of a stream, in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_init(
    memory: *mut c_void,
    size: usize,
    tau: usize,
    scanner: *mut *mut Scanner,
) -> Status {
    // SAFETY: the terms are the same.
    unsafe { tausync_scanner_init_with(memory, size, tau, 0, scanner) }
}

/// The same with `flags`: any of TAUSYNC_DNA, TAUSYNC_CANONICAL and TAUSYNC_BITSCAN, or 0. Flags
/// that this build has left out are TAUSYNC_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_init_with(
    memory: *mut c_void,
    size: usize,
    tau: usize,
    flags: c_int,
    scanner: *mut *mut Scanner,
) -> Status {
    // SAFETY: the header's terms are those of `create`.
    let outcome = unsafe { first_of_kinds!(init(memory, size, tau, flags, scanner)) };
    guarded(|| outcome.unwrap_or(Err(TAUSYNC_BAD_ARGUMENT)))
}

/// # Safety
/// As for [`create`].
unsafe fn init<K: Kind>(
    memory: *mut c_void,
    size: usize,
    tau: usize,
    flags: c_int,
    scanner: *mut *mut Scanner,
) -> Option<Result<(), Status>> {
    let build = |buffer: &'static mut [MaybeUninit<u8>]| {
        if tausync_scanner_size(tau) == usize::MAX {
            return Err(TAUSYNC_TOO_LARGE);
        }
        K::new(tau, zeroed(buffer)).map_err(of_error)
    };
    // SAFETY: by the caller's promise.
    (K::IS_BUILT && flags == K::FLAGS)
        .then(|| unsafe { create(memory, size, scanner.cast(), build) })
}

/// Takes the stream's next `len` symbols, in linear time, and calls `found` with new positions.
///
/// A position is certain once the 2 * tau symbols from it have come, and is reported before tau
/// more have. The positions do not depend on how the stream is cut. `context` may be anything.
/// Each chunk of packed DNA starts with a byte of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_push(
    scanner: *mut Scanner,
    chunk: *const c_void,
    len: usize,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `advance`.
    unsafe { advance(scanner, &Step::Push(chunk, len), found, context) }
}

/// Reports every position that is certain by now, in O(tau) time. The stream goes on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_flush(
    scanner: *mut Scanner,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `advance`.
    unsafe { advance(scanner, &Step::Flush, found, context) }
}

/// Reports the last positions and ends the stream. The scanner is refused from then on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tausync_scanner_finish(
    scanner: *mut Scanner,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's terms are those of `advance`.
    unsafe { advance(scanner, &Step::Finish, found, context) }
}

/// # Safety
/// As for [`update`] and [`Kind::step`], and `found` must be safe to call with `context`.
unsafe fn advance(
    scanner: *mut Scanner,
    step: &Step,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: by the caller's promise.
    guarded(|| unsafe {
        let found = found.ok_or(TAUSYNC_NULL)?;
        let found = &mut |position| found(context, position);
        first_of_kinds!(advance_as(scanner, step, found)).unwrap_or(Err(TAUSYNC_BAD_OBJECT))
    })
}

/// # Safety
/// As for [`advance`].
unsafe fn advance_as<K: Kind>(
    scanner: *mut Scanner,
    step: &Step,
    found: &mut dyn FnMut(u64),
) -> Option<Result<(), Status>> {
    // SAFETY: by the caller's promise.
    unsafe {
        (K::IS_BUILT && !is_other::<K>(scanner.cast()))
            .then(|| update(scanner.cast(), |it: &mut K| it.step(step, found)))
    }
}
