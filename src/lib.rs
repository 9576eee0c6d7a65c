//! String synchronizing sets.

#![no_std]
// No input may make the library panic, and firmware links it with no panic path at all.
#![warn(
    clippy::expect_used,
    clippy::indexing_slicing,
    clippy::missing_errors_doc,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used
)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bits;
mod rule;

pub mod set;
pub mod sparse;
pub mod veb;

pub use bits::{NoRoom, Workspace};
pub use rule::Rule;
