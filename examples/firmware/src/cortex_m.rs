//! What is particular to Cortex-M.

use core::ops::Range;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
pub(crate) use cortex_m_rt::STACK_PAINT_VALUE as PAINT;
pub use cortex_m_rt::entry;
pub(crate) use cortex_m_semihosting as semihosting;

/// The instructions of the loop that shows how long one takes.
const KNOWN: u32 = 1_000_000;
const FULL: u32 = 0x00ff_ffff;

/// The result of `work`, its ticks of SysTick, and some ticks with the instructions that took them.
pub(crate) fn time<T>(work: impl FnOnce() -> T) -> (T, [u32; 3]) {
    // SAFETY: nothing else in the images uses SysTick.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(FULL);
    timer.clear_current();
    timer.enable_counter();
    let since = |start: u32| start.wrapping_sub(SYST::get_current()) & FULL;

    let start = SYST::get_current();
    // SAFETY: the loop of two instructions touches only its counter and the flags.
    unsafe { core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) KNOWN / 2 => _) };
    let (known, start) = (since(start), SYST::get_current());
    (work(), [since(start), known, KNOWN])
}

/// # Safety
/// An image must start at `address`. It may take no interrupt, since a Cortex-M0 cannot move its table.
pub(crate) unsafe fn start(address: usize) -> ! {
    // SAFETY: by the caller's promise.
    unsafe { cortex_m::asm::bootload(core::ptr::with_exposed_provenance(address)) }
}

/// The stack, which is painted at reset.
pub(crate) fn stack() -> Range<*const u32> {
    unsafe extern "C" {
        static _stack_start: u32;
        static _stack_end: u32;
    }
    &raw const _stack_end..&raw const _stack_start
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    crate::stop(Err(()))
}

/// The images enable no interrupt, so they need not the default table of up to 240.
#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [usize; 1] = [0];
