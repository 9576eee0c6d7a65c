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
        let stretch = |row: &Row| (row.offsets().0, row.len as u64);
        uncovered(&mut self.held, stretch).try_for_each(keep)?;
        self.held.clear();
        Ok(())
    }
}

/// Those of the `rows` whose `stretch`, a start and a length, no other covers. They come in the order of their starts.
pub fn uncovered<T>(
    rows: &mut [T],
    stretch: impl Fn(&T) -> (u64, u64) + Copy,
) -> impl Iterator<Item = &T> {
    // In this order, a row comes after all that cover it.
    rows.sort_unstable_by_key(|row| (stretch(row).0, Reverse(stretch(row).1)));
    let mut furthest = 0;
    rows.chunk_by(move |a, b| stretch(a) == stretch(b)).filter_map(move |alike| {
        let (start, len) = stretch(&alike[0]);
        let is_uncovered = alike.len() == 1 && start + len > furthest;
        furthest = furthest.max(start + len);
        is_uncovered.then_some(&alike[0])
    })
}
