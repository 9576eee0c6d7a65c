//! The matches whose string occurs only once.
//!
//! A second occurrence in the reference lies in another maximal match, which covers this one's
//! stretch of the query. Likewise, a second one in the query makes a match that covers its stretch
//! of the reference, and that match is unique in the reference if this one is.

use anyhow::Result;
use clap::ValueEnum;

use super::query::Row;
use crate::memory;

/// The values of `--unique`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Unique {
    /// Once in the reference, as `mummer -mumreference`
    Reference,
    /// Also once in its strand of the query's record, as `mummer -mum`
    Both,
}

/// Of stretches that come in the order of their starts, finds those that no other covers.
#[derive(Default)]
struct Uncovered<'a> {
    /// The start of the stretch that ends last, and its end.
    start: u64,
    end: u64,
    /// Its row, unless a second has the same stretch.
    row: Option<Row<'a>>,
}

impl<'a> Uncovered<'a> {
    /// Takes the next row, and may give an earlier one that is now sure to be uncovered.
    fn push(&mut self, start: u64, row: Row<'a>) -> Option<Row<'a>> {
        let end = start + row.len as u64;
        if (start, end) == (self.start, self.end) {
            self.row = None;
        }
        if end <= self.end {
            return None;
        }
        let last = std::mem::replace(self, Self { start, end, row: Some(row) });
        last.row.filter(|_| last.start < start)
    }
}

/// Takes all matches, strand by strand and in the order of their starts there.
pub struct Filter<'a> {
    unique: Unique,
    /// The record and strand of the last row.
    strand: (usize, bool),
    in_query: Uncovered<'a>,
    /// The strand's rows that are unique in the reference.
    held: Vec<Row<'a>>,
}

type Sink<'s, 'a> = &'s mut dyn FnMut(&Row<'a>) -> Result<()>;

impl<'a> Filter<'a> {
    pub fn new(unique: Unique) -> Self {
        Self { unique, strand: (0, false), in_query: Uncovered::default(), held: Vec::new() }
    }

    pub fn push(&mut self, row: Row<'a>, keep: Sink<'_, 'a>) -> Result<()> {
        if self.strand != (row.query_number, row.is_reverse) {
            self.end_strand(keep)?;
            self.strand = (row.query_number, row.is_reverse);
        }
        let uncovered = self.in_query.push(row.start_on_strand() as u64, row);
        self.pass(uncovered, keep)
    }

    fn pass(&mut self, row: Option<Row<'a>>, keep: Sink<'_, 'a>) -> Result<()> {
        match (row, self.unique) {
            (None, _) => Ok(()),
            (Some(row), Unique::Reference) => keep(&row),
            (Some(row), Unique::Both) => Ok(memory::push(&mut self.held, row)?),
        }
    }

    pub fn end_strand(&mut self, keep: Sink<'_, 'a>) -> Result<()> {
        let last = std::mem::take(&mut self.in_query).row;
        self.pass(last, keep)?;
        self.held.sort_unstable_by_key(|row| row.offsets().0);
        let mut in_reference = Uncovered::default();
        for row in self.held.drain(..) {
            in_reference.push(row.offsets().0, row).iter().try_for_each(&mut *keep)?;
        }
        in_reference.row.iter().try_for_each(keep)
    }
}
