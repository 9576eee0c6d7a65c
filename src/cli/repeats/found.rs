//! What a search has found, wherever its ranges lie.

use anyhow::Result;
use bytemuck::Pod;

use super::array::Pile;
use super::documents::{Reader, Tally};
use super::host::Host;
use super::spans::{Span, Spans};
use super::summary::{Repeated, Summary};
use super::work::Work;
use crate::cli::io::corpus::printable;
use crate::cli::io::output::Output;

pub struct Found<'a> {
    pub(super) work: &'a Work,
    pub(super) host: &'a dyn Host,
    /// One for each file of the corpus.
    pub(super) tallies: &'a [Tally],
    /// It gives the ranges of the corpus's file with this number.
    pub(super) spans: &'a dyn Fn(usize) -> Result<Spans<'a>>,
    /// The bytes of the budget that are still free.
    pub(super) room: usize,
}

impl<'a> Found<'a> {
    pub(super) fn spans(&self, file: usize) -> Result<Spans<'a>> {
        (self.spans)(file)
    }

    pub(super) fn reader(&self) -> Reader<'a> {
        Reader::new(self.work, self.host, self.room / 2)
    }

    /// One of at most four.
    pub(super) fn pile<T: Pod>(&self) -> Pile<'a, T> {
        Pile::new(&self.work.scratch, self.room / 8)
    }

    /// Gives `each` the name of the file and the range of all rows, in order.
    pub fn rows(&self, mut each: impl FnMut(&str, Span) -> Result<()>) -> Result<Summary> {
        let (files, mut repeated) = (self.work.corpus(), Repeated::default());
        for (number, file) in files.iter().enumerate() {
            let (name, mut spans) = (printable(&file.path), self.spans(number)?);
            while let Some(span) = spans.take()? {
                self.host.advance(0).and_then(|()| each(&name, span))?;
            }
            repeated.add(&spans.repeated);
        }
        Ok(Summary::new(self.work.query.min_len, files, self.tallies, repeated))
    }

    /// Writes the rows, with tabs between their fields.
    pub fn write_rows(&self, out: &mut Output) -> Result<Summary> {
        self.rows(|name, span| {
            out.field(name.as_bytes(), b'\t')?;
            out.number(span.document, b'\t')?;
            out.number(span.start, b'\t')?;
            Ok(out.number(span.end, b'\n')?)
        })
    }
}
