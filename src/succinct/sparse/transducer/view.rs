//! A transducer's table, cut into its sections.

use crate::succinct::sparse::TableSize;
use crate::succinct::sparse::table::entry::TableEntry;
use crate::succinct::sparse::table::layout::Layout;
use crate::succinct::sparse::table::{gamma, jumps};

/// A missing entry only sends the runner to the transducer's own step.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    chunks: &'a [[u64; 2]],
    pub(super) windows: &'a [[u64; 2]],
    zeros: &'a [[u64; 2]],
    jumps: &'a [u64],
    states: usize,
    /// Whether zeros leave every state as it is and give zeros.
    pub(super) idle: bool,
}

impl<'a> Table<'a> {
    pub(crate) const NONE: Self =
        Self { chunks: &[], windows: &[], zeros: &[], jumps: &[], states: 0, idle: false };

    /// The table in `words`, which its header describes.
    pub(crate) fn new(words: &'a [u64]) -> Self {
        let Some(&header) = words.first() else { return Self::NONE };
        let layout = Layout::from_header(header);
        let section = |start, end| words.get(start..end).unwrap_or_default();
        Self {
            chunks: section(layout.chunks_at(), layout.windows_at()).as_chunks().0,
            windows: section(layout.windows_at(), layout.zeros_at()).as_chunks().0,
            zeros: section(layout.zeros_at(), layout.jumps_at()).as_chunks().0,
            jumps: section(layout.jumps_at(), layout.samples_at()),
            states: layout.states,
            idle: header & Layout::IDLE != 0,
        }
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn chunk<S: TableSize>(&self, state: u32, index: usize) -> Option<TableEntry> {
        self.chunks
            .get(state as usize * gamma::chunk_count(S::CHUNK) + index)
            .copied()
            .map(TableEntry)
    }

    /// The entry for some of `count` zeros: all, if they are few and their output fits.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn zeros<S: TableSize>(&self, state: u32, count: u64) -> Option<TableEntry> {
        let row = Layout::small(S::CHUNK);
        let index = count.min(row as u64 - 1) as usize;
        self.zeros.get(state as usize * row + index).copied().map(TableEntry)
    }

    /// Takes up to `limit` zeros that give zeros. Returns their number and the state after them.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn jump(&self, state: u32, limit: u64) -> (u64, u32) {
        if self.idle { (limit, state) } else { jumps::jump(self.jumps, self.states, state, limit) }
    }
}
