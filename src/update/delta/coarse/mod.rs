//! Long exact matches, from synchronizing sets with a tau of 64 or more.
//!
//! A context of hundreds of bytes is rare even where all short ones are common, and a set of such
//! samples is small. The coarsest set goes first, and each finer one searches only the gaps.

mod samples;
pub(super) mod seeds;
mod set;

pub(super) use samples::{MOST_DENSE, Sampler};
pub(super) use set::{CoarseSet, sample_old};
