//! Synchronizing sets: the rules that choose them, the index, and the check against the definition.

pub mod bitscan;
pub mod canonical;
pub(crate) mod index;
#[doc(hidden)]
pub mod one_pass;
pub(crate) mod recompression;
pub mod runs;
pub mod scan;
pub(crate) mod verify;
pub(crate) mod window;
