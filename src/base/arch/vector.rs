//! The operations that a back end supplies.
//!
//! All are safe. A vector can be made only from its [`Isa`] value, which exists only on a
//! processor that has the instructions. A slice must be long enough for its load or store. A debug
//! build asserts that. In any other, a short load gives zeros and a short store does nothing.

use core::ops::{BitAnd, BitOr, BitXor, Not};

/// The most lanes that a back end has; lists are padded by this much.
pub(crate) const MAX_LANES: usize = 16;

/// An inner loop. `run` and what it calls must be `#[inline(always)]`, so that they are compiled
/// with the back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// Proof that the processor has an instruction set, with its operations on bytes.
pub(crate) trait Isa: Copy {
    type Words: Words<Isa = Self>;
    type Lanes: Lanes<Isa = Self, Item = u32>;

    /// Bit `i` tells whether `bytes[i] >= floor`.
    fn at_least(self, bytes: &[u8; 64], floor: u8) -> u64;

    /// Consecutive little-endian 32-bit integers, one for each lane.
    fn load_bytes(self, bytes: &[u8]) -> Self::Lanes;

    /// Consecutive 2-bit symbols, one for each byte of a vector.
    fn spread(self, packed: &[u8]) -> Self::Words;

    /// The even bits of `bytes`, moved together. The compiler makes vector code of the default.
    #[cfg(not(small))]
    #[inline(always)]
    fn even_bits(self, bytes: &[u8; 64], out: &mut [u8; 32]) {
        for (byte, pair) in out.iter_mut().zip(bytes.as_chunks().0) {
            let bits = u16::from_le_bytes(*pair) & 0x5555;
            let bits = (bits | bits >> 1) & 0x3333;
            let bits = (bits | bits >> 2) & 0x0f0f;
            *byte = (bits | bits >> 4) as u8;
        }
    }

    /// Asks for the cache line `distance` bytes after the start of `bytes`, which need not exist.
    #[cfg(not(small))]
    #[inline(always)]
    fn prefetch(self, _bytes: &[u8], _distance: usize) {}

    /// The top bit of each byte of each lane, lowest byte first, as a bitmask.
    fn byte_signs(self, lanes: Self::Lanes) -> u64;
}

pub(crate) trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    type Isa: Copy;
}

/// 64-bit words side by side.
pub(crate) trait Words: Vector {
    const BYTES: usize;

    fn repeat(isa: Self::Isa, word: u64) -> Self;
    fn read(isa: Self::Isa, bytes: &[u8]) -> Self;
    fn write(self, bytes: &mut [u8]);
    /// Shifts each word by `count < 64`.
    fn shift_left(self, count: u32) -> Self;
    /// Shifts each word by `count < 64`.
    fn shift_right(self, count: u32) -> Self;
}

/// Integers side by side, with wrapping arithmetic. A lane's top bit is its sign.
///
/// `times`, `high` and `equals` serve hashes, and read only a lane's low 32 bits.
pub(crate) trait Lanes: Vector {
    type Item: Copy;
    const LANES: usize;

    /// The low bits of `value` in every lane.
    fn splat(isa: Self::Isa, value: u64) -> Self;
    fn load(isa: Self::Isa, items: &[Self::Item]) -> Self;
    /// Stores the lanes in the bitmask `chosen` at the start of `items`, in order, and may
    /// overwrite the rest of the first `LANES` items.
    fn store_chosen(self, chosen: u32, items: &mut [Self::Item]);
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// Shifts each lane down by 16 bits.
    fn high(self) -> Self;
    /// All ones in the lanes that are equal, else zero.
    fn equals(self, other: Self) -> Self;
    /// The lanes' signs, as a bitmask.
    fn signs(self) -> u32;
    /// `set` in the lanes whose sign is set, else `clear`.
    fn choose(self, set: Self, clear: Self) -> Self;
}
