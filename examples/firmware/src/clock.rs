//! Counting instructions with SysTick. `run` has QEMU give every instruction the same time.

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;

/// The instructions of the loop that shows how long one takes.
const KNOWN: u32 = 1_000_000;
const FULL: u32 = 0x00ff_ffff;

/// Logs the ticks that a known number of instructions take, and those that `work` takes.
pub fn time<T>(work: impl FnOnce() -> T) -> T {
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
    let result = work();
    defmt::println!(
        "ticks: {=u32}, and {=u32} for {=u32} instructions",
        since(start),
        known,
        KNOWN
    );
    result
}
