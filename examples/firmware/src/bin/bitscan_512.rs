//! The `bitscan` image with a larger tau.

#![no_std]
#![no_main]

use board::inputs::{LARGE_TAU, stream_byte};

#[board::entry]
fn main() -> ! {
    // With room for 4 tau symbols, the seam between two pushes is sampled in one go.
    let result = board::bitscan_stream::<8, { 4 * LARGE_TAU }>(LARGE_TAU, stream_byte);
    board::exit(result.map_err(|_| defmt::intern!("tau is 0, or too large for the buffer")))
}
