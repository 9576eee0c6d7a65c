//! Writing a patch from the blocks that two files share.

pub(super) mod bsdiff;
pub(super) mod detools;
mod steps;
pub(super) mod tsp;

pub(super) use steps::Steps;
