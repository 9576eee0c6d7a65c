//! What is particular to RISC-V.

use core::ops::Range;

use riscv::register::minstret;
pub use riscv_rt::entry;
pub(crate) use riscv_semihosting as semihosting;

pub(crate) const PAINT: u32 = 0xcccc_cccc;

/// The result of `work`, and its instructions, of which each is a tick.
pub(crate) fn time<T>(work: impl FnOnce() -> T) -> (T, [u32; 3]) {
    let start = minstret::read();
    (work(), [minstret::read().wrapping_sub(start) as u32, 1, 1])
}

/// # Safety
/// An image must start at `address`.
pub(crate) unsafe fn start(address: usize) -> ! {
    // SAFETY: by the caller's promise.
    unsafe { core::arch::asm!("jr {}", in(reg) address, options(noreturn)) }
}

/// The stack, which is painted at reset.
pub(crate) fn stack() -> Range<*const u32> {
    unsafe extern "C" {
        static __estack: u32;
        static __sstack: u32;
    }
    &raw const __estack..&raw const __sstack
}

// `riscv-rt` calls `__pre_init` before anything has used the stack. Any trap ends the run.
core::arch::global_asm!(
    ".section .text.__pre_init, \"ax\"",
    ".global __pre_init",
    "__pre_init: la t0, __estack",
    "li t1, {paint}",
    "2: sw t1, 0(t0)",
    "addi t0, t0, 4",
    "bltu t0, sp, 2b",
    "ret",
    paint = const PAINT,
);

#[unsafe(export_name = "_dispatch_exception")]
extern "C" fn exception() -> ! {
    crate::stop(Err(()))
}

#[unsafe(export_name = "_dispatch_core_interrupt")]
extern "C" fn interrupt() -> ! {
    crate::stop(Err(()))
}
