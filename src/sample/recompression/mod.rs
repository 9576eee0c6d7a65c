//! Restricted recompression: a chain of ever sparser levels of phrase boundaries.
//!
//! An even round merges runs of equal short phrases. An odd round puts each short phrase on a
//! left or a right side, and merges each left phrase with a right one after it. The level `B_k`
//! is what `k` rounds leave. Whatever the cut, it depends on `alpha_k` symbols to each side, and
//! its phrases are short or periodic; the cut must also keep it within `4n / lambda_k`.
//!
//! The levels take one byte a position and a third of a byte for lists. Lean ones keep only lists.

mod boundaries;
mod build;
mod contexts;
mod depths;
mod entry;
mod greedy;
mod hashed;
mod lean;
mod levels;
mod long_runs;
mod options;
pub(crate) mod schedule;
#[cfg(vectors)]
mod shortlists;
mod sort;
mod tiers;

pub(crate) use boundaries::Boundaries;
pub use boundaries::Level;
pub(crate) use entry::Entry;
pub(crate) use hashed::{BlockPlan, ScratchPool};
pub(crate) use lean::LeanPass;
pub(crate) use levels::Levels;
pub use options::{Cut, Options};
pub(crate) use schedule::BLOCK_STAGES;
pub(crate) use tiers::Tier;
