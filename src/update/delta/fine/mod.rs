//! Short matches, from one synchronizing set with a small tau, in the gaps between coarse seeds.
//!
//! They carry a search through code and tables in which an address changes every few bytes.

pub(super) mod seeds;
mod set;

pub(super) use set::FineSet;
