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

mod arch;
mod bits;
mod error;
mod recompression;
mod rule;
mod sync;
mod text;
mod violation;

#[cfg(feature = "alloc")]
pub mod lce;
#[cfg(feature = "alloc")]
pub mod matches;
pub mod runs;
pub mod set;
pub mod sparse;
pub mod veb;

pub use arch::Backend;
pub use bits::{NoRoom, Workspace};
pub use error::Error;
pub use recompression::schedule::MAX_LEN;
pub use recompression::{Cut, Level, Options};
pub use rule::Rule;
pub use sync::{
    Index, Method, Positions, SyncSet, encoded, scan, verify, verify_workspace_words,
    workspace_words,
};
pub use text::{Bytes, Dna, Text};
pub use violation::Violation;
