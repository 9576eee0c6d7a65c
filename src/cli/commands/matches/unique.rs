//! Of the matches whose string occurs once in the reference, those whose string occurs once in the
//! query too.
//!
//! A second occurrence in the query makes a match that covers this one's stretch of the reference,
//! and that match is unique in the reference as well.

use std::cmp::Reverse;

use anyhow::Result;
use clap::ValueEnum;

use super::row::Row;
use crate::cli::memory;

/// The values of `--unique`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Unique {
    /// Once in the reference, as `mummer -mumreference`
    Reference,
    /// Also once in its strand of the query's record, as `mummer -mum`
    Both,
}

/// Takes the rows that are unique in the reference, one strand of a record after the other.
#[derive(Default)]
pub struct OnceInQuery<'a> {
    /// The rows of the current strand.
    held: Vec<Row<'a>>,
}

type RowSink<'s, 'a> = &'s mut dyn FnMut(&Row<'a>) -> Result<()>;

impl<'a> OnceInQuery<'a> {
    pub fn push(&mut self, row: Row<'a>, keep: RowSink<'_, 'a>) -> Result<()> {
        let strand = |row: &Row| (row.query_number, row.is_reverse);
        if self.held.last().is_some_and(|last| strand(last) != strand(&row)) {
            self.end_strand(keep)?;
        }
        Ok(memory::push(&mut self.held, row)?)
    }

    pub fn end_strand(&mut self, keep: RowSink<'_, 'a>) -> Result<()> {
        // In this order, a row comes after all that cover it.
        let stretch = |row: &Row| (row.offsets().0, Reverse(row.len));
        self.held.sort_unstable_by_key(stretch);
        let mut furthest = 0;
        for alike in self.held.chunk_by(|a, b| stretch(a) == stretch(b)) {
            let end = alike[0].offsets().0 + alike[0].len as u64;
            if alike.len() == 1 && end > furthest {
                keep(&alike[0])?;
            }
            furthest = furthest.max(end);
        }
        self.held.clear();
        Ok(())
    }
}
