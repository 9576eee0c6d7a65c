//! The streaming scanner.

use core::ffi::{c_int, c_void};
use core::mem::MaybeUninit;

use tausync::one_pass::{OnePass, with_rule};
use tausync::scan;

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

/// The flags that choose a rule, and whether this build has it.
const fn describe(choice: OnePass) -> (c_int, bool) {
    match choice {
        OnePass::Scan => (0, cfg!(feature = "scan")),
        OnePass::Canonical => (TAUSYNC_CANONICAL, cfg!(feature = "canonical")),
        OnePass::Bitscan => (TAUSYNC_BITSCAN, cfg!(feature = "bitscan")),
        OnePass::BitscanCanonical => {
            (TAUSYNC_BITSCAN | TAUSYNC_CANONICAL, cfg!(feature = "bitscan-canonical"))
        }
    }
}

/// The same for texts of this many `bits` a symbol.
const fn describe_with(choice: OnePass, bits: u32) -> (c_int, bool) {
    let (flags, is_built) = describe(choice);
    match bits {
        2 => (flags | TAUSYNC_DNA, is_built && cfg!(feature = "dna")),
        _ => (flags, is_built && cfg!(feature = "bytes")),
    }
}

/// A scanner `S` of the library, sealed with the `FLAGS` that choose it. All have one size.
struct Kind<S, const FLAGS: c_int>(S);

impl<S, const FLAGS: c_int> Object for Kind<S, FLAGS> {
    // The other objects have lower numbers.
    const KIND: u8 = 0x80 + FLAGS as u8;
}

/// Evaluates `$body` for each kind of scanner in this build, until it gives an outcome. There `$scanner`
/// is the library's type, and `$flags` the constant that chooses it.
macro_rules! first_of_kinds {
    (@$bits:literal, $scanner:ident, $flags:ident => $body:expr) => {
        OnePass::ALL.into_iter().find_map(|choice| {
            with_rule!(choice, rule, CHOICE => {
                type $scanner = rule::Scanner<&'static mut [u8], $bits>;
                const $flags: c_int = describe_with(CHOICE, $bits).0;
                if const { describe_with(CHOICE, $bits).1 } { $body } else { None }
            })
        })
    };
    ($scanner:ident, $flags:ident => $body:expr) => {
        first_of_kinds!(@8, $scanner, $flags => $body)
            .or_else(|| first_of_kinds!(@2, $scanner, $flags => $body))
    };
}

/// The bytes that a scanner needs, about 3 * tau; SIZE_MAX if tau is too large. More makes small
/// chunks a little cheaper.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_scanner_size(tau: usize) -> usize {
    let object = Kind::<scan::Scanner<&mut [u8]>, 0>::SIZE;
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
    let outcome = first_of_kinds!(S, FLAGS => (flags == FLAGS).then(|| {
        let build = |buffer: &'static mut [MaybeUninit<u8>]| {
            if tausync_scanner_size(tau) == usize::MAX {
                return Err(TAUSYNC_TOO_LARGE);
            }
            S::new(tau, zeroed(buffer)).map(Kind).map_err(of_error)
        };
        // SAFETY: the header's terms are those of `create`.
        unsafe { create::<Kind<S, FLAGS>>(memory, size, scanner.cast(), build) }
    }));
    guarded(|| outcome.unwrap_or(Err(TAUSYNC_BAD_ARGUMENT)))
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
/// As for [`update`], and for a chunk as for [`text`]. `found` must be safe to call with `context`.
unsafe fn advance(
    scanner: *mut Scanner,
    step: &Step,
    found: Found,
    context: *mut c_void,
) -> Status {
    // SAFETY: by the caller's promise. A finished scanner is never read again, so it can be moved out.
    guarded(|| unsafe {
        let found = found.ok_or(TAUSYNC_NULL)?;
        let found: &mut dyn FnMut(u64) = &mut |position| found(context, position);
        let outcome = first_of_kinds!(S, FLAGS => (!is_other::<Kind<S, FLAGS>>(scanner.cast())).then(|| {
            update(scanner.cast(), |Kind(it): &mut Kind<S, FLAGS>| {
                match *step {
                    Step::Push(chunk, len) => it.push(text(chunk, len)?, &mut *found),
                    Step::Flush => it.flush(&mut *found),
                    Step::Finish => _ = core::ptr::read(it).finish(&mut *found),
                }
                Ok(!matches!(step, Step::Finish))
            })
        }));
        outcome.unwrap_or(Err(TAUSYNC_BAD_OBJECT))
    })
}
