//! Exact questions about texts, answered from their samples.

pub mod lce;
pub mod matches;
#[cfg(feature = "std")]
pub mod repeats;
