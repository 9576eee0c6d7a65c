//! The scanner alone, on a stream that is longer than RAM.

#![no_std]
#![no_main]

#[board::entry]
fn main() -> ! {
    // Only `Scanner::new` can fail, so one message saves the code that logs every kind of error.
    let refused = defmt::intern!("tau is 0, or too large for the buffer");
    board::exit(board::time(board::scan_stream).map_err(|_| refused))
}
