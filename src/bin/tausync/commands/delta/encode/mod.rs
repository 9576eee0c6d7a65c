//! Writing a patch from the blocks that two files share.

pub mod bsdiff;
pub mod detools;
mod steps;

pub use steps::Steps;
