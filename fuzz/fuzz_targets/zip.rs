//! The zipper and its inverse against the model; the inverse also on arbitrary bits.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::{Bits, Stretches, check, strings};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    One([Stretches; 1]),
    Two([Stretches; 2]),
    Three([Stretches; 3]),
    Four([Stretches; 4]),
    Bits(Bits<'a>),
}

libfuzzer_sys::fuzz_target!(|input: Input| match input {
    Input::One(streams) => check::zipper(&strings(&streams)),
    Input::Two(streams) => check::zipper(&strings(&streams)),
    Input::Three(streams) => check::zipper(&strings(&streams)),
    Input::Four(streams) => check::zipper(&strings(&streams)),
    Input::Bits(bits) => {
        check::unzipper::<1>(bits.bytes, bits.count());
        check::unzipper::<3>(bits.bytes, bits.count());
    }
});
