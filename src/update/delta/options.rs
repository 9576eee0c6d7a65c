//! The limits of a search for blocks.

/// What a search for blocks may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Options {
    pub(super) memory: usize,
    pub(super) threads: usize,
}

impl Options {
    /// One thread, and 1 GiB.
    pub const fn new() -> Self {
        Self { memory: 1 << 30, threads: 1 }
    }

    /// Bounds the bytes that the search takes beside the two files. It leaves out its finest sets
    /// to fit, and then misses shorter matches.
    pub const fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Lets it use up to `threads` threads, with the `parallel` feature; 0 counts as 1. The blocks
    /// do not depend on it.
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
