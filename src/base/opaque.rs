//! `Debug` and `defmt::Format` for types whose fields would tell a reader nothing.

/// Implements both for a type that is generic over a text.
macro_rules! opaque {
    ($name:ident) => {
        $crate::base::opaque::opaque!($name<BITS, WORD>);
    };
    ($name:ident<$($width:ident),+>) => {
        impl<$(const $width: u32),+> core::fmt::Debug for $name<'_, $($width),+> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }

        #[cfg(feature = "defmt")]
        impl<$(const $width: u32),+> defmt::Format for $name<'_, $($width),+> {
            fn format(&self, f: defmt::Formatter<'_>) {
                defmt::write!(f, "{=str} {{ .. }}", stringify!($name));
            }
        }
    };
}
pub(crate) use opaque;
