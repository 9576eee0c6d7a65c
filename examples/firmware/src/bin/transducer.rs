//! The paper's construction: a classic set's encoding, straight from encoded levels and runs.

#![no_std]
#![no_main]

use core::hint::black_box;

use board::inputs::{INDEX_TAUS, TEXT, Tally};
use tausync::encoded::Encoder;
use tausync::sparse::{Tiny, Writer, max_bytes};
use tausync::{Bytes, Error, Index, Options, Workspace, workspace_words};

#[board::entry]
fn main() -> ! {
    board::exit(transduce())
}

#[inline(never)]
fn transduce() -> Result<(), Error> {
    let (index_words, words) = (&mut [0; workspace_words(TEXT.len())], &mut [0; 256]);
    let (text, options, taus) = black_box((Bytes::new(&TEXT), Options::new(), INDEX_TAUS));
    let index = Index::build(text, options, Workspace::lend(index_words))?;
    let encoder = Encoder::for_taus(Tiny, &index, &taus, &mut Workspace::lend(words))?;
    for tau in taus {
        let mut bytes = [0; max_bytes(TEXT.len() as u64, TEXT.len() as u64, 1)];
        let encoded = encoder.transduce(tau, Writer::lend(&mut bytes))?;
        let bytes = Tally::of(encoded.encoding().bytes().iter().map(|&byte| byte.into()));
        defmt::println!("tau {} in {} bits: {}", tau, encoded.encoding().bits(), bytes);
    }
    Ok(())
}
