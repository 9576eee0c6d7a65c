//! What a search reports while it runs.

use super::Block;

/// What [`find`](super::find) tells its caller, always on the caller's thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// Sampling the old file has come this far. The figure rises to the file's length.
    Sampled(usize),
    /// The old file is sampled. This comes once, before any block.
    Sets {
        /// The tau of the finest set.
        finest_tau: usize,
        /// The least length of the shared passages that are sure to be found.
        sure_len: usize,
        /// Whether finer sets were left out to keep the bound on memory.
        is_reduced: bool,
    },
    /// This many bytes of the new file are searched.
    Searched(usize),
    /// The next block.
    Block(Block),
}
