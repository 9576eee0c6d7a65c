//! What the vector back ends share: moving registers to and from slices, and bitwise operators.

use bytemuck::{Pod, cast};

/// The first `N` items as a register, or zeros if there are fewer.
#[inline(always)]
pub(super) fn load<R: Pod, T: Pod, const N: usize>(items: &[T]) -> R {
    const { assert!(size_of::<R>() == size_of::<[T; N]>()) };
    items.first_chunk::<N>().map_or(R::zeroed(), |items| cast(*items))
}

/// Overwrites the first `N` items, if there are that many.
#[inline(always)]
pub(super) fn store<R: Pod, T: Pod, const N: usize>(register: R, items: &mut [T]) {
    const { assert!(size_of::<R>() == size_of::<[T; N]>()) };
    if let Some(items) = items.first_chunk_mut::<N>() {
        *items = cast(register);
    }
}

/// Implements `Vector` for a newtype around a register, from its three bitwise intrinsics.
macro_rules! vector {
    ($name:ident, $isa:ident, $and:ident, $or:ident, $xor:ident, $ones:expr) => {
        impl super::vector::Vector for $name {
            type Isa = $isa;
        }
        vector!(@binary $name, BitAnd, bitand, $and);
        vector!(@binary $name, BitOr, bitor, $or);
        vector!(@binary $name, BitXor, bitxor, $xor);
        impl core::ops::Not for $name {
            type Output = Self;

            #[inline(always)]
            fn not(self) -> Self {
                // SAFETY: the vector exists, so the processor has its instructions.
                self ^ Self(unsafe { $ones })
            }
        }
    };
    (@binary $name:ident, $operator:ident, $method:ident, $intrinsic:ident) => {
        impl core::ops::$operator for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: the vector exists, so the processor has its instructions.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    };
}
pub(super) use vector;
