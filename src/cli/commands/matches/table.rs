//! Matches as lines of PAF, or as MUMmer lists them.

use std::io::{self, Write};

use clap::ValueEnum;

use super::row::Row;
use super::side::Record;
use crate::cli::io::output::Output;

/// The values of `--format`.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// PAF's twelve columns: 0-based, half-open, on the forward strands
    #[default]
    Paf,
    /// As `mummer -maxmatch -n -F -c` writes them: 1-based, under a header for each query strand
    Mummer,
    /// MUMmer's three columns for a reference of one record, which `mgaps` reads
    Mgaps,
}

pub struct Rows<'a> {
    format: Format,
    queries: &'a [Record],
    /// One or two. Each strand of each query record has a header, with or without matches.
    strands: usize,
    headers_written: usize,
    output: &'a mut Output,
}

impl<'a> Rows<'a> {
    pub fn new(
        format: Format,
        queries: &'a [Record],
        both_strands: bool,
        output: &'a mut Output,
    ) -> Self {
        Self { format, queries, strands: 1 + usize::from(both_strands), headers_written: 0, output }
    }

    /// Rows must come record by record of the query, the forward strand first.
    pub fn write(&mut self, row: &Row) -> io::Result<()> {
        match self.format {
            Format::Paf => self.paf(row),
            Format::Mummer | Format::Mgaps => self.mummer(row),
        }
    }

    /// All bytes that the output has taken.
    pub fn written(&self) -> u64 {
        self.output.written()
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.format {
            Format::Paf => Ok(()),
            _ => self.headers(self.queries.len() * self.strands),
        }
    }

    fn paf(&mut self, row: &Row) -> io::Result<()> {
        self.place(row.query, row.query_start, row.len)?;
        self.output.field(if row.is_reverse { b"-" } else { b"+" }, b'\t')?;
        self.place(row.reference, row.start, row.len)?;
        self.output.number(row.len, b'\t')?;
        self.output.number(row.len, b'\t')?;
        // The mapping quality that stands for none.
        self.output.field(b"255", b'\n')
    }

    fn place(&mut self, record: &Record, start: usize, len: usize) -> io::Result<()> {
        self.output.field(&record.name, b'\t')?;
        self.output.number(record.len, b'\t')?;
        self.output.number(start, b'\t')?;
        self.output.number(start + len, b'\t')
    }

    fn mummer(&mut self, row: &Row) -> io::Result<()> {
        self.headers(row.query_number * self.strands + usize::from(row.is_reverse) + 1)?;
        // With `-c`, a reverse match is named by the query's base that pairs with the reference's
        // first. `mgaps` needs it counted along the reverse strand.
        let query_start = match self.format {
            Format::Mummer if row.is_reverse => row.query_start + row.len,
            _ => row.start_on_strand() + 1,
        };
        let mut gap = 0;
        if self.format == Format::Mummer {
            self.output.write_all(b"  ")?;
            self.output.write_all(&row.reference.name)?;
            gap = 2;
        }
        for number in [row.start + 1, query_start, row.len] {
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(number).as_bytes();
            self.output.write_all(&[b' '; 10][digits.len().min(8)..8 + gap])?;
            self.output.write_all(digits)?;
            gap = 2;
        }
        self.output.write_all(b"\n")
    }

    /// Writes headers until there are `count`.
    fn headers(&mut self, count: usize) -> io::Result<()> {
        for header in self.headers_written..count {
            self.output.write_all(b"> ")?;
            self.output.write_all(&self.queries[header / self.strands].name)?;
            self.output.field(if header % self.strands == 1 { b" Reverse" } else { b"" }, b'\n')?;
        }
        self.headers_written = count;
        Ok(())
    }
}
