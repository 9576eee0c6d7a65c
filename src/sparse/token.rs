//! Gamma codes and tokens as numbers, apart from where their bits are kept.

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
        2 * (u64::BITS - (self.number() | 1).leading_zeros())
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
        (self.is_literal() as u64).wrapping_shl(self.bits() - 1) | self.number()
    }

    /// The token at the high end of `window` and its size, if it lies within `valid <= 64` bits.
    #[inline]
    pub(crate) const fn parse(window: u64, valid: u32) -> Option<(Self, u32)> {
        let gamma = window << 1;
        let bits = 2 * gamma.leading_zeros() + 2;
        if bits > valid {
            return None;
        }
        let number = gamma.wrapping_shr(65u32.wrapping_sub(bits));
        Some((Self::new(window >> 63 == 1, number), bits))
    }
}
