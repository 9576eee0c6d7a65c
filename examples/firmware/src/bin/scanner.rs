//! The scanner alone, on a stream that is longer than RAM.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    board::exit(board::scan_stream())
}
