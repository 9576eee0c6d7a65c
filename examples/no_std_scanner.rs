//! Samples a stream with no allocator and 200 bytes of buffer. Only `main` uses `std`, to read
//! standard input and print.
//!
//! `cargo run --example no_std_scanner < examples/data/logbook.txt`

#![no_std]

extern crate std;

use tausync::scan::{Scanner, buffer_len};
use tausync::{Bytes, Error};

const TAU: usize = 64;

/// Reports the positions of the stream that `read` gives, and says how long it was.
fn sample(
    mut read: impl FnMut(&mut [u8]) -> usize,
    mut found: impl FnMut(u64),
) -> Result<u64, Error> {
    let mut scanner = Scanner::new(TAU, [0; buffer_len(TAU, 8)])?;
    let mut packet = [0; 48];
    loop {
        match read(&mut packet) {
            0 => return Ok(scanner.finish(found)),
            len => scanner.push(Bytes::new(&packet[..len]), &mut found),
        }
    }
}

fn main() -> Result<(), Error> {
    use std::io::{Read, stdin};

    let read = |packet: &mut [u8]| stdin().read(packet).expect("readable input");
    let len = sample(read, |position| std::println!("{position}"))?;
    std::eprintln!("{len} bytes");
    Ok(())
}
