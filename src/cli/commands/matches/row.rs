//! A match with the records that hold it.

use super::side::Record;
use crate::matches::Match;

/// A match in the coordinates of records, with both starts on the forward strand.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub reference: &'a Record,
    pub start: usize,
    pub query: &'a Record,
    pub query_start: usize,
    pub len: usize,
    pub is_reverse: bool,
    /// Which of the query's records that are held it is.
    pub query_number: usize,
}

impl<'a> Row<'a> {
    /// The row of a located match between these records of the reference and of the query.
    #[inline]
    pub fn new(
        (found, is_reverse): (Match, bool),
        reference: &'a [Record],
        query: &'a [Record],
    ) -> Self {
        Self {
            reference: &reference[found.reference],
            start: found.reference_start,
            query: &query[found.query],
            query_start: found.query_start,
            len: found.len,
            is_reverse,
            query_number: found.query,
        }
    }

    /// Where it starts among all symbols of the reference, and of the query.
    pub fn offsets(&self) -> (u64, u64) {
        (self.reference.offset + self.start as u64, self.query.offset + self.query_start as u64)
    }

    /// Where it starts, counted along its strand of the query's record.
    pub fn start_on_strand(&self) -> usize {
        if self.is_reverse {
            self.query.len - self.query_start - self.len
        } else {
            self.query_start
        }
    }

    /// Of a file against itself, whether it is neither the diagonal nor the mirror image of a row
    /// that is. A palindrome is its own mirror image.
    pub fn is_repeat(&self) -> bool {
        let (first, second) = self.offsets();
        first < second || first == second && self.is_reverse
    }
}
