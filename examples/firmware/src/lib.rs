//! What the images share: the log, the way out of the emulator, and the ban on panics.

#![no_std]

#[cfg_attr(target_arch = "arm", path = "cortex_m.rs")]
#[cfg_attr(target_arch = "riscv32", path = "riscv.rs")]
mod cpu;
pub mod files;
pub mod inputs;
mod log;
mod mem;

use core::hint::black_box;

pub use cpu::entry;
use inputs::{SCAN_TAU, STREAM_LEN, Tally, stream_byte};
use tausync::scan::{Scanner, buffer_len};
use tausync::tsp::Isa;
use tausync::{Bytes, Error, Text, bitscan};

/// The processor's instruction set, and where its flash starts.
pub const ISA: Isa = if cfg!(target_arch = "arm") { Isa::Thumb2 } else { Isa::RiscV };
pub const FLASH: usize = if cfg!(target_arch = "arm") { 0 } else { 0x8000_0000 };

/// Starts the image in the bootloader's slot.
pub fn start_slot() -> ! {
    // SAFETY: `run` loads an image there that is linked for that address.
    unsafe { cpu::start(FLASH + inputs::BUNDLE_OFFSET) }
}

/// Scans the stream, which is never in memory, as it arrives in chunks of 1 to 32 bytes.
pub fn scan_stream() -> Result<(), Error> {
    // `black_box` stands for a setting read at run time: nothing is worked out while compiling.
    let mut buffer = [0; buffer_len(SCAN_TAU, 8)];
    let mut scanner = Scanner::new(black_box(SCAN_TAU), &mut buffer)?;
    let (mut found, mut at) = (Tally::default(), 0);
    let mut chunk = heapless::Vec::<u8, 32>::new();
    while at < STREAM_LEN {
        let end = STREAM_LEN.min(at + 1 + (found.hash ^ at) % 32);
        chunk.clear();
        while at < end && chunk.push(stream_byte(at)).is_ok() {
            at += 1;
        }
        scanner.push(Bytes::new(&chunk), |position| found.add(position));
    }
    let len = scanner.finish(|position| found.add(position));
    defmt::println!("scan of {} bytes: {}", len, found);
    Ok(())
}

/// The bytes in each push to a bitscan scanner.
const SECTOR: usize = 512;

/// Samples the stream of `make` by the bitscan rule, a sector at a time, and logs the ticks. Its bytes count as
/// symbols of `BITS` bits, and `BUFFER` is the scanner's size.
///
/// A first round only makes the stream, so that `run` can take that time off.
pub fn bitscan_stream<const BITS: u32, const BUFFER: usize>(
    tau: usize,
    make: impl Fn(u32) -> u8,
) -> Result<(), Error> {
    let (mut buffer, mut sector) = ([0; BUFFER], [0; SECTOR]);
    let mut scanner = bitscan::Scanner::<_, BITS>::new(black_box(tau), &mut buffer)?;
    let mut found = Tally::default();
    for round in 0..black_box(2) {
        time(|| {
            for start in (0..STREAM_LEN).step_by(SECTOR) {
                sector.iter_mut().zip(start..).for_each(|(byte, at)| *byte = make(at));
                let text = Text::from_packed(black_box(&sector), 8 * SECTOR / BITS as usize)?;
                if round > 0 {
                    scanner.push(text, |position| found.add(position));
                }
            }
            Ok::<_, Error>(())
        })?;
    }
    scanner.flush(|position| found.add(position));
    defmt::println!("scan of {} symbols: {}", 8 * STREAM_LEN / BITS, found);
    Ok(())
}

/// Logs the ticks that `work` takes, and those of a known number of instructions. `run` has QEMU
/// give every instruction the same time.
pub fn time<T>(work: impl FnOnce() -> T) -> T {
    let (result, [ticks, known, instructions]) = cpu::time(work);
    defmt::println!(
        "ticks: {=u32}, and {=u32} for {=u32} instructions",
        ticks,
        known,
        instructions
    );
    result
}

impl defmt::Format for Tally {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=u32} values, hash {=u32:08x}", self.count, self.hash);
    }
}

/// Logs the peak use of the stack, and stops the emulator with the status of `result`.
pub fn exit<E: defmt::Format>(result: Result<(), E>) -> ! {
    if let Err(error) = &result {
        defmt::println!("error: {}", error);
    }
    match peak_stack() {
        Some(bytes) => defmt::println!("peak stack: {}", bytes),
        None => defmt::println!("error: the stack overflowed"),
    }
    stop(result.map_err(drop))
}

fn stop(status: Result<(), ()>) -> ! {
    loop {
        cpu::semihosting::debug::exit(status);
    }
}

/// The bytes from the top of the stack to the lowest word that has lost its paint from reset.
fn peak_stack() -> Option<usize> {
    let core::ops::Range { start: bottom, end: top } = cpu::stack();
    let mut word = bottom;
    // SAFETY: the linker script puts aligned RAM between the two symbols.
    while word < top && unsafe { word.read_volatile() } == cpu::PAINT {
        word = word.wrapping_add(1);
    }
    (word > bottom).then(|| top.addr() - word.addr())
}

/// Calls a function that does not exist, so an image links only if nothing in it can panic.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn a_panic_path_is_linked() -> !;
    }
    a_panic_path_is_linked()
}
