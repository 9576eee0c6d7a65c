//! The integer types in which callers hold positions.

/// `u32`, `u64` or `usize`: whichever a sampler gave. No other type can implement it.
pub trait Position: Copy + Ord + Convert {}

/// The conversions. Users cannot name this trait, which keeps [`Position`] to our three types.
pub trait Convert {
    const GREATEST: u64;

    fn widen(self) -> u64;

    /// Keeps the low bits of a `position` above [`GREATEST`](Self::GREATEST).
    fn narrow(position: u64) -> Self;
}

macro_rules! position {
    ($($type:ty),*) => {$(
        impl Position for $type {}

        impl Convert for $type {
            const GREATEST: u64 = Self::MAX as u64;

            #[inline]
            fn widen(self) -> u64 {
                self as u64
            }

            #[inline]
            fn narrow(position: u64) -> Self {
                position as Self
            }
        }
    )*};
}
position!(u32, u64, usize);
