//! The strands of the query's records, and the way back from a match to the records.

use anyhow::Result;
use tausync::matches::{Match, Strand};

use super::side::{Letters, Piece, Record, Side};
use crate::memory;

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

impl Row<'_> {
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

/// Record by record, the forward strand's pieces and then the reverse strand's, each in the order
/// of its strand.
pub struct Query<'a, const BITS: u32> {
    pub records: &'a [Record],
    pub strands: Vec<Strand<'a, BITS>>,
    /// Each strand's piece, and whether it is reversed.
    origins: Vec<(&'a Piece, bool)>,
    counts_backwards: bool,
}

impl<'a, const BITS: u32> Query<'a, BITS> {
    pub fn new<'s>(side: &'a Side<'s, BITS>, both_strands: bool) -> Result<Self>
    where
        Side<'s, BITS>: Letters<BITS>,
    {
        let records = side.pieces.chunk_by(|a, b| a.record == b.record);
        let origins = memory::collect(records.flat_map(|pieces| {
            let reversed = pieces.iter().rev().filter(|_| both_strands);
            pieces.iter().map(|piece| (piece, false)).chain(reversed.map(|piece| (piece, true)))
        }))?;
        let mut strands = Vec::new();
        strands.try_reserve_exact(origins.len())?;
        for &(piece, is_reverse) in &origins {
            strands.push(match is_reverse {
                true => side.reverse(piece)?,
                false => Strand::forward(side.text(piece)?),
            });
        }
        let counts_backwards = Side::<BITS>::COUNTS_BACKWARDS;
        Ok(Self { records: &side.records, strands, origins, counts_backwards })
    }

    #[inline]
    pub fn row(&self, found: Match, reference: &'a Side<BITS>) -> Row<'a> {
        let (home, (piece, is_reverse)) =
            (&reference.pieces[found.reference], self.origins[found.query]);
        let after = piece.len - found.query_start - found.len;
        let offset = if is_reverse && self.counts_backwards { after } else { found.query_start };
        Row {
            reference: &reference.records[home.record],
            start: home.start + found.reference_start,
            query: &self.records[piece.record],
            query_start: piece.start + offset,
            len: found.len,
            is_reverse,
            query_number: piece.record,
        }
    }
}
