//! The integer that a text's `WORD` stands for.

use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

/// `u32` or `u64`.
pub(crate) trait Word:
    Copy
    + Eq
    + From<u8>
    + Into<u64>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const ZERO: Self;
    const BITS: u32;

    /// The low bits of `value`.
    fn truncate(value: u64) -> Self;

    /// As many of the little-endian `bytes` as fit.
    fn from_bytes<const N: usize>(bytes: &[u8; N]) -> Self;

    /// The word that `bytes` start with.
    fn first_of(bytes: &[u8]) -> Option<Self>;

    /// The lowest `count` bits, from 1 to all of them.
    fn low_bits(count: u32) -> Self;

    fn trailing_zeros(self) -> u32;

    fn times(self, other: Self) -> Self;
}

macro_rules! word {
    ($($integer:ty),+) => {$(
        impl Word for $integer {
            const ZERO: Self = 0;
            const BITS: u32 = Self::BITS;

            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn from_bytes<const N: usize>(bytes: &[u8; N]) -> Self {
                if let Some(word) = Self::first_of(bytes) {
                    return word;
                }
                let mut all = [0; size_of::<Self>()];
                super::copy(&mut all, bytes);
                Self::from_le_bytes(all)
            }

            #[inline(always)]
            fn first_of(bytes: &[u8]) -> Option<Self> {
                match bytes.first_chunk() {
                    Some(all) => Some(Self::from_le_bytes(*all)),
                    None => None,
                }
            }

            #[inline(always)]
            fn low_bits(count: u32) -> Self {
                Self::MAX.wrapping_shr(Self::BITS.wrapping_sub(count))
            }

            #[inline(always)]
            fn trailing_zeros(self) -> u32 {
                self.trailing_zeros()
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    )+};
}
word!(u32, u64);

/// Evaluates an expression in which a type stands for the [`Word`] of `$bits` bits. Words of 16
/// bits are worked on in 32.
macro_rules! with_word {
    ($bits:expr, $type:ident => $expression:expr) => {
        if $bits == 64 {
            type $type = u64;
            $expression
        } else {
            type $type = u32;
            $expression
        }
    };
}
pub(crate) use with_word;
