//! The back end of plain integers: one word, or one lane, at a time.

use super::Kernel;
use super::vector::{Isa, Lanes, Vector, Words};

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

/// Gathers the bits that `pick` leaves at the bottom of each byte.
#[cfg_attr(not(small), inline(always))]
fn gather(bytes: &[u8; 64], pick: impl Fn(u64) -> u64) -> u64 {
    bytes.as_chunks().0.iter().rev().fold(0, |mask, eight| {
        let bits = pick(u64::from_le_bytes(*eight)) & EACH_BYTE;
        mask << 8 | bits.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

impl Isa for Portable {
    type Words = u64;
    type Lanes = u32;

    #[cfg_attr(not(small), inline(always))]
    fn bit_plane(self, bytes: &[u8; 64], bit: u32) -> u64 {
        gather(bytes, |word| word >> bit)
    }

    #[cfg_attr(not(small), inline(always))]
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64 {
        let floor = u64::from(floor) * EACH_BYTE;
        gather(bytes, |word| {
            // The subtraction compares the low seven bits; the top bits decide where they differ.
            let low = (word | HIGH_BITS) - (floor & !HIGH_BITS);
            (word & !floor | !(word ^ floor) & low) >> 7
        })
    }

    #[cfg_attr(not(small), inline(always))]
    fn spread(self, mut planes: [u64; 4], bytes: &mut [u8; 64]) {
        for eight in bytes.as_chunks_mut().0 {
            let mut word = 0;
            for (bit, plane) in planes.iter_mut().enumerate() {
                let own_bit = ((*plane & 0xff) * EACH_BYTE) & 0x8040_2010_0804_0201;
                word |= ((own_bit + !HIGH_BITS) & HIGH_BITS) >> (7 - bit);
                *plane >>= 8;
            }
            *eight = word.to_le_bytes();
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn byte_signs(self, lanes: u32) -> u64 {
        ((lanes & 0x8080_8080).wrapping_mul(0x0020_4081) >> 28).into()
    }

    #[cfg_attr(not(small), inline(always))]
    fn load_bytes(self, bytes: &[u8]) -> u32 {
        bytes.first_chunk().map_or(0, |four| u32::from_le_bytes(*four))
    }
}

impl Words for u64 {
    const WORDS: usize = 1;

    #[cfg_attr(not(small), inline(always))]
    fn repeat(_: Portable, word: u64) -> Self {
        word
    }

    #[cfg_attr(not(small), inline(always))]
    fn read(isa: Portable, words: &[u64]) -> Self {
        Self::load(isa, words)
    }

    #[cfg_attr(not(small), inline(always))]
    fn write(self, words: &mut [u64]) {
        self.store_chosen(1, words);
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

macro_rules! one_lane {
    ($($integer:ty),+) => {$(
        impl Vector for $integer {
            type Isa = Portable;
        }

        impl Lanes for $integer {
            type Item = Self;
            const LANES: usize = 1;

            #[cfg_attr(not(small), inline(always))]
            fn splat(_: Portable, value: u64) -> Self {
                value as Self
            }

            #[cfg_attr(not(small), inline(always))]
            fn load(_: Portable, items: &[Self]) -> Self {
                items.first().copied().unwrap_or(0)
            }

            #[cfg_attr(not(small), inline(always))]
            fn store_chosen(self, _: u32, items: &mut [Self]) {
                if let Some(item) = items.first_mut() {
                    *item = self;
                }
            }

            #[cfg_attr(not(small), inline(always))]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[cfg_attr(not(small), inline(always))]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[cfg_attr(not(small), inline(always))]
            fn high(self) -> Self {
                self >> 16
            }

            #[cfg_attr(not(small), inline(always))]
            fn equals(self, other: Self) -> Self {
                Self::from(self == other).wrapping_neg()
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
one_lane!(u32, u64);
