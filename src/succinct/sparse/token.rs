//! Tokens, apart from where their bits are kept.

use super::table::gamma;

/// One unit of an encoding: a flag bit and the Elias-gamma code of a positive number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Token {
    /// This many zeros, with no zero on either side. The flag is 0.
    Zeros(u64),
    /// One non-zero symbol. The flag is 1.
    Literal(u64),
}

impl Token {
    /// The number of symbols that the token stands for.
    #[inline]
    pub const fn symbols(self) -> u64 {
        match self {
            Self::Zeros(count) => count,
            Self::Literal(_) => 1,
        }
    }

    /// The token's size in bits, from 2 to 128: `2 floor(lg x) + 2` for the number `x`.
    #[inline]
    pub const fn bits(self) -> u32 {
        gamma::token_bits(self.number() | 1)
    }

    /// The number that the gamma code holds.
    #[inline]
    pub(crate) const fn number(self) -> u64 {
        match self {
            Self::Zeros(number) | Self::Literal(number) => number,
        }
    }

    #[inline]
    pub(crate) const fn is_literal(self) -> bool {
        matches!(self, Self::Literal(_))
    }

    #[inline]
    pub(crate) const fn new(literal: bool, number: u64) -> Self {
        if literal { Self::Literal(number) } else { Self::Zeros(number) }
    }

    /// The bits of a token of at most 64 bits, at the low end of a word.
    #[inline]
    pub(crate) const fn code(self) -> u64 {
        gamma::token_code(self.is_literal(), self.number())
    }

    /// The token at the high end of `window` and its size, if it lies within `valid <= 64` bits.
    #[inline]
    pub(crate) const fn parse(window: u64, valid: u32) -> Option<(Self, u32)> {
        match gamma::parse(window, valid) {
            Some((literal, number, bits)) => Some((Self::new(literal, number), bits)),
            None => None,
        }
    }
}
