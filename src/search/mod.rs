//! Exact questions about texts, answered from their samples.

pub mod lce;
pub mod matches;
