//! The documents in a row, so that one number names a byte of any.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::bits::{NoRoom, OrBug, Workspace, clamp};
use crate::base::error::Error;

/// This leaves a sample some bits for its hash.
const MOST_BYTES: u64 = 1 << 44;

/// A range of bytes in a document, which repeated windows cover. It is half-open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Repeat {
    /// The document's index.
    pub document: usize,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

/// The documents that are only compared with, and then those that are searched. Positions count through all.
pub(super) struct Corpus<'a> {
    against: &'a [&'a [u8]],
    searched: &'a [&'a [u8]],
    /// The position of each document, and then the length of all.
    starts: Vec<u64>,
    /// For each stretch of `2^stretch_bits` positions, the last document that starts at or before its first.
    directory: Vec<usize>,
    stretch_bits: u32,
}

impl<'a> Corpus<'a> {
    pub(super) fn new(against: &'a [&'a [u8]], searched: &'a [&'a [u8]]) -> Result<Self, Error> {
        let (mut starts, mut len) = (Vec::new(), 0u64);
        Workspace::reserve(&mut starts, against.len() + searched.len() + 1)?;
        starts.push(0);
        for document in against.iter().chain(searched) {
            len = len.saturating_add(document.len() as u64);
            starts.push(len);
        }
        if len > MOST_BYTES {
            return Err(Error::TooLong { len: clamp(len), max: clamp(MOST_BYTES) });
        }
        let (stretch_bits, mut document) = ((len / starts.len() as u64 + 1).ilog2(), 0);
        let directory =
            Workspace::collect((0..(len >> stretch_bits) as usize + 2).map(|stretch| {
                while starts
                    .get(document + 1)
                    .is_some_and(|&next| next <= (stretch as u64) << stretch_bits)
                {
                    document += 1;
                }
                document
            }))?;
        Ok(Self { against, searched, starts, directory, stretch_bits })
    }

    pub(super) fn len(&self) -> u64 {
        self.starts.last().copied().or_bug()
    }

    /// The position of the first document that is searched.
    pub(super) fn boundary(&self) -> u64 {
        self.starts.get(self.against.len()).copied().or_bug()
    }

    /// The index of the document that holds `position`.
    #[inline(always)]
    fn index_at(&self, position: u64) -> usize {
        debug_assert!(position < self.len());
        let stretch = (position >> self.stretch_bits) as usize;
        let [first, last] =
            [stretch, stretch + 1].map(|at| self.directory.get(at).copied().or_bug());
        first
            + self
                .starts
                .get(first + 1..last + 1)
                .or_bug()
                .partition_point(|&start| start <= position)
    }

    /// A document, and its position.
    #[inline(always)]
    fn get(&self, index: usize) -> (&'a [u8], u64) {
        let document =
            self.against.get(index).or_else(|| self.searched.get(index - self.against.len()));
        (document.copied().or_bug(), self.starts.get(index).copied().or_bug())
    }

    /// The document that holds `position`, and the offset in it.
    #[inline(always)]
    pub(super) fn locate(&self, position: u64) -> (&'a [u8], usize) {
        let (document, start) = self.get(self.index_at(position));
        (document, (position - start) as usize)
    }

    /// The documents that hold any of the `positions`, each with its own position.
    pub(super) fn within(&self, positions: Range<u64>) -> impl Iterator<Item = (&'a [u8], u64)> {
        (self.index_at(positions.start)..=self.index_at(positions.end - 1))
            .map(|index| self.get(index))
    }

    /// Joins windows of `len` bytes to ranges. Each item is the first and the last position of some that overlap,
    /// and the items rise.
    pub(super) fn ranges(
        &self,
        windows: impl Iterator<Item = [u64; 2]>,
        len: usize,
    ) -> Result<Vec<Repeat>, NoRoom> {
        let mut ranges = Vec::<Repeat>::new();
        for [first, last] in windows {
            let index = self.index_at(first);
            let (document, (_, origin)) = (index - self.against.len(), self.get(index));
            let (start, end) = ((first - origin) as usize, (last - origin) as usize + len);
            match ranges.last_mut() {
                Some(range) if range.document == document && range.end >= start => range.end = end,
                _ => Workspace::push(&mut ranges, Repeat { document, start, end })?,
            }
        }
        Ok(ranges)
    }
}
