//! Encoding and decoding against the model, on strings and on arbitrary bits.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::{Bits, Stretches, check, model};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    Encode(Stretches),
    Decode(Stretches),
    Bits(Bits<'a>),
}

fn check<const WORD: u32>(input: &Input) {
    match input {
        Input::Encode(stretches) => {
            let string = stretches.string();
            check::encodes::<WORD>(&string, &string.encode());
        }
        Input::Decode(stretches) => {
            let string = stretches.string();
            let bits = string.encode();
            check::reads::<WORD>(&model::pack(&bits), bits.len() as u64, &Ok(string));
        }
        Input::Bits(bits) => {
            let (bytes, count) = bits.get();
            check::reads::<WORD>(bytes, count, &model::decode(&model::unpack(bytes, count)));
        }
    }
}

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| match case.0 % 3 {
    0 => check::<16>(&case.1),
    1 => check::<32>(&case.1),
    _ => check::<64>(&case.1),
});
