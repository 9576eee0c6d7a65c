//! Writing a patch from the blocks that two files share.

pub mod bsdiff;
pub mod detools;
mod steps;
pub mod tsp;

pub use steps::Steps;
