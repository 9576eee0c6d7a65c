//! The table sizes, and the baked tables of each.

use super::table::{FAST_CHUNK, TINY_CHUNK};

/// How many encoded bits one table look-up takes: [`Plain`], [`Tiny`] or [`Fast`].
///
/// Results are the same under each. Every table is a static of its own, so a program holds only
/// the tables of the operations and sizes that it uses.
pub trait TableSize: Baked + Copy {
    /// The encoded bits that index a table.
    const CHUNK: u32;
}

/// The baked tables. The trait cannot be named outside the crate, which seals [`TableSize`].
pub trait Baked {
    #[doc(hidden)]
    const SHAPES: &'static [u64] = &[];
    #[doc(hidden)]
    const DECREMENT: &'static [u64] = &[];
    #[doc(hidden)]
    const GATE: &'static [u64] = &[];
    /// For 2, 3 and 4 streams.
    #[doc(hidden)]
    const ZIP: [&'static [u64]; 3] = [&[]; 3];
}

/// No tables: one token at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Plain;

impl Baked for Plain {}

impl TableSize for Plain {
    const CHUNK: u32 = 0;
}

macro_rules! baked_size {
    ($(#[$doc:meta])* $size:ident, $chunk:expr, $module:ident, $file:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        pub struct $size;

        mod $module {
            include!(concat!(env!("OUT_DIR"), $file));
        }

        impl Baked for $size {
            const SHAPES: &'static [u64] = &$module::SHAPES;
            const DECREMENT: &'static [u64] = &$module::DECREMENT;
            const GATE: &'static [u64] = &$module::GATE;
            const ZIP: [&'static [u64]; 3] = [&$module::ZIP_2, &$module::ZIP_3, &$module::ZIP_4];
        }

        impl TableSize for $size {
            const CHUNK: u32 = $chunk;
        }
    };
}

baked_size! {
    /// A zero-run and 6 more bits a step. All the library's tables together fit in 4 KiB.
    Tiny, TINY_CHUNK, tiny, "/sparse_tiny.rs"
}

baked_size! {
    /// A zero-run and 12 more bits a step. Each of the library's tables takes 32 to 64 KiB.
    Fast, FAST_CHUNK, fast, "/sparse_fast.rs"
}
