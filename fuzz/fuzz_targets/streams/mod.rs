//! Strings for the targets `sparse`, `zip` and `transducer`, and the tests' model and checks.

#![allow(dead_code, reason = "each target uses a part")]

#[path = "../../../tests/sparse/check.rs"]
pub mod check;
#[path = "../../../tests/sparse/model.rs"]
pub mod model;

use arbitrary::Arbitrary;
use model::Symbols;

/// A number whose length is as easy to mutate as its digits.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Number(u64, u8);

impl Number {
    pub fn get(self) -> u64 {
        self.0 >> (self.1 % 64)
    }
}

#[derive(Arbitrary, Debug)]
enum Stretch {
    /// A pattern of 32 bits, repeated: a few bytes reach the code for long dense masks.
    Mask {
        pattern: u32,
        len: u8,
    },
    Small {
        zeros: u8,
        symbol: u8,
    },
    Large {
        zeros: Number,
        symbol: Number,
    },
}

#[derive(Arbitrary, Debug)]
pub struct Stretches([Option<Stretch>; 5]);

impl Stretches {
    pub fn string(&self) -> Symbols {
        // The model takes about a microsecond for each symbol of a mask. So many fill several words.
        let (mut gaps, mut room) = (Vec::new(), 96);
        for stretch in self.0.iter().flatten() {
            match *stretch {
                Stretch::Mask { pattern, len } => {
                    let len = u32::from(len % 128).min(room);
                    gaps.extend((0..len).map(|at| (0, u64::from(pattern >> (at % 32) & 1))));
                    room -= len;
                }
                Stretch::Small { zeros, symbol } => gaps.push((zeros.into(), symbol.into())),
                Stretch::Large { zeros, symbol } => gaps.push((zeros.get(), symbol.get())),
            }
        }
        Symbols::from_gaps(gaps)
    }
}

pub fn strings<const N: usize>(streams: &[Stretches; N]) -> [Symbols; N] {
    model::equalize(streams.each_ref().map(Stretches::string))
}

/// Arbitrary bits, enough for a few of the longest tokens.
#[derive(Arbitrary, Debug)]
pub struct Bits<'a> {
    spare: u8,
    bytes: &'a [u8],
}

impl Bits<'_> {
    /// The bytes, and how many of their bits count.
    pub fn get(&self) -> (&[u8], u64) {
        let bytes = &self.bytes[..self.bytes.len().min(64)];
        (bytes, (8 * bytes.len() as u64).saturating_sub(u64::from(self.spare % 8)))
    }
}
