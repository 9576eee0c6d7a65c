//! The back end of plain integers: one word, or one lane, at a time.

use bytemuck::Pod;

use super::vector::{Isa, Kernel, Lanes, Vector, Words};
use crate::base::bits::OrBug;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const HIGH_BITS: u64 = EACH_BYTE << 7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Portable {
    // Out of line like the other back ends, so that its caller's frame stays small.
    #[inline(never)]
    pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Self)
    }
}

impl Isa for Portable {
    type Words = u64;
    type Lanes = u32;

    #[cfg_attr(not(small), inline(always))]
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64 {
        let floor = u64::from(floor) * EACH_BYTE;
        bytes.as_chunks().0.iter().rev().fold(0, |mask, eight| {
            // The subtraction compares the low seven bits; the top bits decide where they differ.
            let word = u64::from_le_bytes(*eight);
            let low = (word | HIGH_BITS) - (floor & !HIGH_BITS);
            let tops = (word & !floor | !(word ^ floor) & low) & HIGH_BITS;
            mask << 8 | tops.wrapping_mul(0x0002_0408_1020_4081) >> 56
        })
    }

    #[cfg_attr(not(small), inline(always))]
    fn byte_signs(self, lanes: u32) -> u64 {
        ((lanes & 0x8080_8080).wrapping_mul(0x0020_4081) >> 28).into()
    }

    #[cfg_attr(not(small), inline(always))]
    fn load_bytes(self, bytes: &[u8]) -> u32 {
        bytes.first_chunk().none_is_bug().map_or(0, |four| u32::from_le_bytes(*four))
    }

    #[cfg_attr(not(small), inline(always))]
    fn spread(self, packed: &[u8]) -> u64 {
        let word =
            u64::from(packed.first_chunk().none_is_bug().map_or(0, |two| u16::from_le_bytes(*two)));
        let word = (word | word << 24) & 0x0000_00ff_0000_00ff;
        let word = (word | word << 12) & 0x000f_000f_000f_000f;
        ((word | word << 6) & (3 * EACH_BYTE)).to_le()
    }
}

impl Words for u64 {
    const BYTES: usize = 8;

    #[cfg_attr(not(small), inline(always))]
    fn repeat(_: Portable, word: u64) -> Self {
        word
    }

    #[cfg_attr(not(small), inline(always))]
    #[cfg_attr(small, inline(never))]
    fn read(_: Portable, bytes: &[u8]) -> Self {
        bytes.first_chunk().none_is_bug().map_or(0, |eight| Self::from_ne_bytes(*eight))
    }

    #[cfg_attr(not(small), inline(always))]
    #[cfg_attr(small, inline(never))]
    fn write(self, bytes: &mut [u8]) {
        if let Some(eight) = bytes.first_chunk_mut().none_is_bug() {
            *eight = self.to_ne_bytes();
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn shift_left(self, count: u32) -> Self {
        self << count
    }

    #[cfg_attr(not(small), inline(always))]
    fn shift_right(self, count: u32) -> Self {
        self >> count
    }
}

// A 64-bit lane serves positions past 2^32. Its hashes are those of a 32-bit lane.
macro_rules! one_lane {
    ($($integer:ty: $signed:ty),+) => {$(
        impl Vector for $integer {
            type Isa = Portable;
        }

        impl Lanes for $integer {
            type Item = Self;
            const LANES: usize = 1;

            #[inline(always)]
            fn splat(_: Portable, value: u64) -> Self {
                value as Self
            }

            #[cfg_attr(not(small), inline(always))]
            fn load(_: Portable, items: &[Self]) -> Self {
                items.first().copied().or_bug()
            }

            #[cfg_attr(not(small), inline(always))]
            fn store_chosen(self, _: u32, items: &mut [Self]) {
                if let Some(item) = items.first_mut().none_is_bug() {
                    *item = self;
                }
            }

            #[cfg_attr(not(small), inline(always))]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                (self as i32).wrapping_mul(other as i32) as $signed as Self
            }

            #[cfg_attr(not(small), inline(always))]
            fn high(self) -> Self {
                (self as u32 >> 16).into()
            }

            #[cfg_attr(not(small), inline(always))]
            fn equals(self, other: Self) -> Self {
                Self::from(self as u32 == other as u32).wrapping_neg()
            }

            #[cfg_attr(not(small), inline(always))]
            fn signs(self) -> u32 {
                (self >> (Self::BITS - 1)) as u32
            }

            #[cfg_attr(not(small), inline(always))]
            fn choose(self, set: Self, clear: Self) -> Self {
                core::hint::select_unpredictable(self.signs() != 0, set, clear)
            }
        }
    )+};
}
one_lane!(u32: i32, u64: i64);

/// The integer in a lane, which is itself a vector of one lane.
pub(crate) trait Item:
    Lanes<Isa = Portable, Item = Self> + Into<u64> + Pod + Send + Sync
{
}

impl Item for u32 {}
impl Item for u64 {}
