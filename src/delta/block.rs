//! The result of a delta.

/// A stretch of the new file that mostly equals one of the old.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Block {
    /// Where it starts in the new file.
    pub new_start: usize,
    /// Where it starts in the old file.
    pub old_start: usize,
    /// Its length in both, at least 1.
    pub len: usize,
}

impl Block {
    pub(super) fn new_end(self) -> usize {
        self.new_start + self.len
    }

    /// What it adds to a position in the new file, with wrapping, to give that in the old.
    pub(super) fn shift(self) -> usize {
        self.old_start.wrapping_sub(self.new_start)
    }
}
