//! The `bitscan` image on random bases, packed.

#![no_std]
#![no_main]

use board::inputs::{SCAN_TAU, noise_byte};

#[board::entry]
fn main() -> ! {
    // With room for 4 tau symbols, the seam between two pushes is sampled in one go.
    let result = board::bitscan_stream::<2, SCAN_TAU>(SCAN_TAU, noise_byte);
    board::exit(result.map_err(|_| defmt::intern!("tau is 0, or too large for the buffer")))
}
