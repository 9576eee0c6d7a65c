//! Range minima in constant time: a sparse table over blocks.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::bits::{NoRoom, OrBug, Workspace};

/// With fewer than 64 rows, the table takes under two words a value.
const BLOCK: usize = 32;

#[derive(Clone)]
pub(super) struct RangeMinima {
    values: Vec<usize>,
    /// Entry `b` of row `r` is the least value in the `2^r` blocks from block `b`.
    rows: Vec<Vec<usize>>,
}

impl RangeMinima {
    pub(super) fn new(values: Vec<usize>) -> Result<Self, NoRoom> {
        let mut rows = Vec::new();
        let mut row = Workspace::collect(values.chunks_exact(BLOCK).map(least))?;
        while !row.is_empty() {
            let later = row.iter().skip(1 << rows.len());
            let next = Workspace::collect(row.iter().zip(later).map(|(&a, &b)| a.min(b)))?;
            Workspace::push(&mut rows, core::mem::replace(&mut row, next))?;
        }
        Ok(Self { values, rows })
    }

    pub(super) fn values(&self) -> &[usize] {
        &self.values
    }

    /// The least value in `range`, which is not empty.
    pub(super) fn least(&self, range: Range<usize>) -> usize {
        let scan = |range: Range<usize>| least(self.values.get(range).or_bug());
        let blocks = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        let Some(level) = blocks.len().checked_ilog2() else { return scan(range) };
        let span = |block| {
            let row = self.rows.get(level as usize);
            row.and_then(|row| row.get(block).copied()).none_is_bug().unwrap_or(usize::MAX)
        };
        let edges =
            scan(range.start..blocks.start * BLOCK).min(scan(blocks.end * BLOCK..range.end));
        edges.min(span(blocks.start)).min(span(blocks.end - (1 << level)))
    }

    /// The words held on the heap.
    pub(super) fn words(&self) -> usize {
        let rows = self.rows.iter().map(Vec::capacity).sum::<usize>();
        self.values.capacity() + rows + 3 * self.rows.capacity()
    }
}

fn least(values: &[usize]) -> usize {
    values.iter().copied().fold(usize::MAX, usize::min)
}
