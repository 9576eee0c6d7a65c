//! tausync for C. `cbindgen.toml` holds the terms that all functions share.

#![no_std]
#![allow(clippy::missing_safety_doc, reason = "the top of the header gives the terms once")]
#![cfg_attr(not(feature = "default"), allow(unused, reason = "other parts use it"))]

#[cfg(feature = "chunker")]
mod chunker;
#[cfg(feature = "stored")]
mod file;
#[cfg(feature = "index")]
mod index;
mod memory;
#[cfg(feature = "patcher")]
mod patcher;
#[cfg(feature = "scanner")]
mod scanner;
#[cfg(feature = "stored")]
mod set;
mod status;
#[cfg(feature = "patcher")]
mod steps;
mod text;
#[cfg(feature = "updater")]
mod updater;

use core::ffi::c_char;

use tausync::Backend;

/// The name of the instruction set that the inner loops use here: "avx512", "avx2", "neon" or
/// "portable". All give the same results.
#[unsafe(no_mangle)]
pub extern "C" fn tausync_backend() -> *const c_char {
    let name = match Backend::available().next() {
        Some(Backend::Avx512) => c"avx512",
        Some(Backend::Avx2) => c"avx2",
        Some(Backend::Neon) => c"neon",
        _ => c"portable",
    };
    name.as_ptr()
}

/// Calls a function that does not exist, so a program links only if the library cannot panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn tausync_has_a_panic_path() -> !;
    }
    tausync_has_a_panic_path()
}
