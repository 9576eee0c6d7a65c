//! What only the vector back ends can do. Plain integers take other algorithms, so they need no
//! stand-in for these operations. The terms of [`vector`](super::vector) hold here too.

use super::vector::{Isa, Vector};

/// An instruction set with vectors.
pub(crate) trait Wide: Isa {
    type Shorts: Shorts<Isa = Self>;

    /// The high halves of the lanes, taken from each of the four vectors in turn.
    fn interleave(self, lanes: [Self::Lanes; 4]) -> [Self::Shorts; 2];

    /// The high halves of the lanes, taken from each of the two vectors in turn.
    fn alternate(self, lanes: [Self::Lanes; 2]) -> Self::Shorts;

    /// In each lane, the lesser of the two as unsigned integers.
    fn min(self, pair: [Self::Lanes; 2]) -> Self::Lanes;

    /// In each lane, the greater of the two as unsigned integers.
    fn max(self, pair: [Self::Lanes; 2]) -> Self::Lanes;

    /// Overwrites an item for each lane.
    fn store(self, lanes: Self::Lanes, items: &mut [u32]);

    /// Consecutive bytes, one for each 16-bit lane.
    fn widen(self, bytes: &[u8]) -> Self::Shorts;
}

/// Unsigned 16-bit integers side by side.
pub(crate) trait Shorts: Vector {
    const LANES: usize;

    fn splat(isa: Self::Isa, value: u16) -> Self;
    fn load(isa: Self::Isa, items: &[u16]) -> Self;
    fn store(self, items: &mut [u16]);
    fn minus(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    /// All ones in the lanes that are equal, else zero.
    fn equals(self, other: Self) -> Self;
    /// Which lanes of two vectors are all ones, as a bitmask. The others must be zero.
    fn ones(pair: [Self; 2]) -> u64;
    /// The least of all lanes.
    fn least(self) -> u16;
}

/// A [`Kernel`](super::vector::Kernel) that needs vectors.
pub(crate) trait WideKernel {
    type Output;

    fn run<I: Wide>(self, isa: I) -> Self::Output;
}
