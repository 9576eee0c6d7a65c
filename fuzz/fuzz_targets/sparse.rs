//! Encoding and decoding against the model, on strings and on arbitrary bits.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::{Bits, Stretches, check};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    String(Stretches),
    Bits(Bits<'a>),
}

libfuzzer_sys::fuzz_target!(|input: Input| match input {
    Input::String(stretches) => check::string(&stretches.string()),
    Input::Bits(bits) => check::bits(bits.bytes, bits.count()),
});
