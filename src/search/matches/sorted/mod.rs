//! Frequent strings of the reference, in the order of the suffixes that they start.
//!
//! In a satellite array, a piece of the query has a maximal match with each of thousands of copies,
//! and only the longest can be unique. If the copies are sorted, the two longest are among the two
//! on each side of the query's own place, which binary search finds.
//!
//! | Module | Sorts | When |
//! |---|---|---|
//! | `crowds` | the samples of each crowded context | at once |
//! | `groups` | equal L-mers that have no sample: those in runs, and all under a least length of 11 | when queries have met them often |

pub(super) mod crowds;
#[cfg(feature = "std")]
pub(super) mod groups;
pub(super) mod suffixes;
