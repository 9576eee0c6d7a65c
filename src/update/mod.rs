//! Sending and storing only what has changed: deltas, patches and chunks.

pub mod chunk;
#[cfg(feature = "alloc")]
pub mod delta;
#[cfg(feature = "patch")]
pub mod patch;
pub mod tsp;
