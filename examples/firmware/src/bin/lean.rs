//! A lean index of a text in flash that is twice the size of the RAM that it may use.

#![no_std]
#![no_main]

use core::hint::black_box;

use board::inputs::{LEAN_SETS, LONG_TEXT, Tally};
use tausync::{Bytes, Error, LeanIndex, Options, Workspace};

/// Less than `lean_workspace_words` promises, as an ordinary text allows.
const WORDS: usize = 27 * 1024 / 8;

#[board::entry]
fn main() -> ! {
    board::exit(index_and_sample())
}

#[inline(never)]
fn index_and_sample() -> Result<(), Error> {
    let (words, (text, options)) =
        (&mut [0; WORDS], black_box((Bytes::new(&LONG_TEXT), Options::new())));
    let mut index = LeanIndex::build(text, options, Workspace::lend(words))?;
    for (tau, method) in black_box(LEAN_SETS) {
        let mut found = Tally::default();
        let rule = index.sample(tau, method, |position| found.add(position as u64))?;
        defmt::println!("index, tau {}, rule {}: {}", tau, rule, found);
    }
    Ok(())
}
