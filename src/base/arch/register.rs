//! What the vector back ends share: loads, stores, bitwise operators and the test for features.

use bytemuck::{Pod, cast};

use crate::base::bits::OrBug;

/// The first `N` items as a register.
#[inline(always)]
pub(super) fn load<R: Pod, T: Pod, const N: usize>(items: &[T]) -> R {
    const { assert!(size_of::<R>() == size_of::<[T; N]>()) };
    items.first_chunk::<N>().none_is_bug().map_or(R::zeroed(), |items| cast(*items))
}

/// Overwrites the first `N` items.
#[inline(always)]
pub(super) fn store<R: Pod, T: Pod, const N: usize>(register: R, items: &mut [T]) {
    const { assert!(size_of::<R>() == size_of::<[T; N]>()) };
    if let Some(items) = items.first_chunk_mut::<N>().none_is_bug() {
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

/// Whether the processor has all the named x86 features.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_has {
    ($($feature:tt),+) => {{
        #[cfg(feature = "std")]
        let has = $(std::arch::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(feature = "std"))]
        let has = cfg!(all($(target_feature = $feature),+));
        has
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use x86_has;
