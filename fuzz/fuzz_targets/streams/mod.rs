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
pub struct Stretches(Vec<Stretch>);

impl Stretches {
    pub fn string(&self) -> Symbols {
        Symbols::from_gaps(self.0.iter().take(16).flat_map(|stretch| match *stretch {
            Stretch::Mask { pattern, len } => {
                (0..2 * u32::from(len)).map(|at| (0, u64::from(pattern >> (at % 32) & 1))).collect()
            }
            Stretch::Small { zeros, symbol } => vec![(zeros.into(), symbol.into())],
            Stretch::Large { zeros, symbol } => vec![(zeros.get(), symbol.get())],
        }))
    }
}

pub fn strings<const N: usize>(streams: &[Stretches; N]) -> [Symbols; N] {
    model::equalize(streams.each_ref().map(Stretches::string))
}

/// Any number of arbitrary bits.
#[derive(Arbitrary, Debug)]
pub struct Bits<'a> {
    spare: u8,
    pub bytes: &'a [u8],
}

impl Bits<'_> {
    pub fn count(&self) -> u64 {
        (8 * self.bytes.len() as u64).saturating_sub(u64::from(self.spare % 8))
    }
}
