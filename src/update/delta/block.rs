//! The result of a delta.

use core::ops::Range;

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
    /// The block with these fields, for one that has been kept elsewhere.
    pub const fn new(new_start: usize, old_start: usize, len: usize) -> Self {
        Self { new_start, old_start, len }
    }

    /// The bytes of the new file in `range`, copied with this `shift`.
    pub(super) fn shifted(range: Range<usize>, shift: usize) -> Self {
        debug_assert!(range.start <= range.end);
        Self::new(range.start, range.start.wrapping_add(shift), range.end - range.start)
    }

    pub(super) fn new_end(self) -> usize {
        self.new_start + self.len
    }

    /// What it adds to a position in the new file, with wrapping, to give that in the old.
    pub(super) fn shift(self) -> usize {
        self.old_start.wrapping_sub(self.new_start)
    }

    /// The part that lies in `range` of the new file, if any does.
    pub(super) fn within(self, range: &Range<usize>) -> Option<Self> {
        let part = self.new_start.max(range.start)..self.new_end().min(range.end);
        (part.start < part.end).then(|| Self::shifted(part, self.shift()))
    }
}

/// How far apart two shifts are.
pub(super) fn distance(a: usize, b: usize) -> usize {
    (a.wrapping_sub(b) as isize).unsigned_abs()
}
