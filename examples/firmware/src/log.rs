//! defmt's frames, written to the semihosting console.
//!
//! The `defmt-semihosting` crate panics when it is entered twice, which these images may not link.

use crate::cpu::semihosting;

#[defmt::global_logger]
struct Console;

// SAFETY: there is no state to guard, since raw frames need no encoder. Frames do not interleave,
// because the images enable no interrupt.
unsafe impl defmt::Logger for Console {
    fn acquire() {}

    unsafe fn flush() {}

    unsafe fn release() {}

    unsafe fn write(bytes: &[u8]) {
        for byte in bytes {
            // SAFETY: `WRITEC` reads the one byte that it is pointed to.
            unsafe { semihosting::syscall(semihosting::nr::WRITEC, byte) };
        }
    }
}
