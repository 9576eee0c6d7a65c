//! A thread's memory for documents, in large blocks.

use std::io;
use std::ops::Range;

use memmap2::MmapMut;

use crate::cli::memory::huge_block;

/// The first block is small, and each is four times the one before up to the largest.
const FIRST_BLOCK: usize = 1 << 20;
const LARGEST_BLOCK: usize = 1 << 26;

/// Bytes in one of several stores.
pub(super) struct Span {
    store: usize,
    block: usize,
    bytes: Range<usize>,
}

impl Span {
    pub(super) fn of<'a>(&self, stores: &'a [Store]) -> &'a [u8] {
        &stores[self.store].blocks[self.block][self.bytes.clone()]
    }
}

pub(super) struct Store {
    /// Its index among the stores.
    number: usize,
    blocks: Vec<MmapMut>,
    /// The bytes of the last block that are kept.
    used: usize,
}

impl Store {
    pub(super) fn new(number: usize) -> Self {
        Self { number, blocks: Vec::new(), used: 0 }
    }

    /// The next `len` bytes, which are not kept yet.
    pub(super) fn room(&mut self, len: usize) -> io::Result<&mut [u8]> {
        let last = self.blocks.last().map(|block| block.len());
        if last.is_none_or(|size| size - self.used < len) {
            let size = last.map_or(FIRST_BLOCK, |size| LARGEST_BLOCK.min(size.saturating_mul(4)));
            self.blocks.push(huge_block(size.max(len))?);
            self.used = 0;
        }
        Ok(&mut self.blocks.last_mut().expect("there is a block")[self.used..][..len])
    }

    /// Keeps the first `len` bytes of the last [`room`](Self::room).
    pub(super) fn keep(&mut self, len: usize) -> Span {
        self.used += len;
        Span { store: self.number, block: self.blocks.len() - 1, bytes: self.used - len..self.used }
    }
}
