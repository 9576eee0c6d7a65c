//! An image with one index that may be out of bounds. `run` checks that it does not link.

#![no_std]
#![no_main]

use core::hint::black_box;

#[board::entry]
fn main() -> ! {
    board::exit(Err(board::inputs::TEXT[black_box(0)]))
}
