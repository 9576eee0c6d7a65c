//! The documents of a part of a file, as they come, in little memory.

use std::io::{self, Read};
use std::ops::Range;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::host::{Host, Table};
use super::work::Work;
use crate::cli::io::corpus::{File, Kind, each_stretch_of_records};
use crate::cli::io::jsonl::Lines;
use crate::cli::io::slice::fill;

/// The bytes of a raw file that are read at once.
const STEP: u64 = 1 << 18;

/// All of a file.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// Some bytes of a document.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    /// It counts from the start of the part.
    pub document: u64,
    pub offset: u64,
    pub bytes: &'a [u8],
}

pub type Sink<'a> = &'a mut dyn FnMut(Chunk<'_>) -> Result<()>;

/// What a file holds, or a part of one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tally {
    /// With an empty one for each bad line.
    pub documents: u64,
    pub bytes: u64,
    /// The documents that are not empty, and have no window.
    pub short: u64,
    pub lines: u64,
    pub bad_lines: u64,
    /// The number of the first bad line, from 1, and what is wrong with it.
    pub first_bad: Option<Box<(u64, String)>>,
}

impl Tally {
    pub fn add_document(&mut self, len: u64, min_len: usize) {
        self.documents += 1;
        self.bytes += len;
        self.short += u64::from((1..min_len as u64).contains(&len));
    }

    /// Adds the `next` part of the same file.
    pub fn add(&mut self, next: &Self) {
        if let (None, Some((line, fault))) = (&self.first_bad, next.first_bad.as_deref()) {
            self.first_bad = Some(Box::new((self.lines + line, fault.clone())));
        }
        self.documents += next.documents;
        self.bytes += next.bytes;
        self.short += next.short;
        self.lines += next.lines;
        self.bad_lines += next.bad_lines;
    }
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub work: &'a Work,
    pub host: &'a dyn Host,
    /// A longer line goes through a work file.
    pub longest_line: usize,
}

impl<'a> Reader<'a> {
    /// One that takes an eighth of `room`.
    pub fn new(work: &'a Work, host: &'a dyn Host, room: usize) -> Self {
        Self { work, host, longest_line: (room / 16).max(16) }
    }

    /// Gives `sink` the documents in a `part` of a file. That is some row groups of Parquet, or the lines that start at
    /// some bytes of JSONL, or the windows that do of a raw file. The last part ends at `u64::MAX`.
    pub fn read(self, number: usize, part: Range<u64>, sink: Sink<'_>) -> Result<Tally> {
        let (file, mut tally) = (&self.work.files[number], Tally::default());
        let sink = &mut |chunk: Chunk<'_>| self.host.advance(chunk.bytes.len()).and(sink(chunk));
        file.check_unchanged().with_context(|| file.label())?;
        match file.kind {
            Kind::Fasta | Kind::Fastq => self.records(file, &mut tally, sink),
            Kind::Jsonl => self.lines(number, part, &mut tally, sink).with_context(|| file.label()),
            Kind::Parquet => {
                self.rows(number, part, &mut tally, sink).with_context(|| file.label())
            }
            Kind::Raw | Kind::Auto => {
                self.raw(file, part, &mut tally, sink).with_context(|| file.label())
            }
        }?;
        Ok(tally)
    }

    pub fn table(self, number: usize) -> Result<Box<dyn Table + 'a>> {
        let tables = self.host.tables().expect("otherwise no file is taken for Parquet");
        tables.open(&self.work.files[number].path, self.work.fields(number))
    }

    fn raw(self, file: &File, part: Range<u64>, tally: &mut Tally, sink: Sink<'_>) -> Result<()> {
        let min_len = self.work.query.min_len;
        let len = (part.end - part.start).saturating_add(min_len as u64 - 1);
        let mut reader = file.read_from(part.start)?.take(len);
        let (mut buffer, mut offset) =
            (vec![0; file.stamp.size.clamp(4096, STEP) as usize], part.start);
        while let count @ 1.. = fill(&mut reader, &mut buffer)? {
            sink(Chunk { document: 0, offset, bytes: &buffer[..count] })?;
            offset += count as u64;
        }
        if part.end == WHOLE.end {
            tally.add_document(offset, min_len);
        }
        Ok(())
    }

    fn records(self, file: &File, tally: &mut Tally, sink: Sink<'_>) -> Result<()> {
        let mut offset = 0;
        each_stretch_of_records(file, |bytes, is_last| {
            sink(Chunk { document: tally.documents, offset, bytes })?;
            offset += bytes.len() as u64;
            if is_last {
                tally.add_document(std::mem::take(&mut offset), self.work.query.min_len);
            }
            Ok(())
        })
    }

    fn rows(
        self,
        number: usize,
        part: Range<u64>,
        tally: &mut Tally,
        sink: Sink<'_>,
    ) -> Result<()> {
        let mut table = self.table(number)?;
        let end = part.end.min(table.sizes()?.len() as u64);
        (part.start..end).try_for_each(|group| {
            table.read(group as usize, &mut |bytes| {
                sink(Chunk { document: tally.documents, offset: 0, bytes })?;
                tally.add_document(bytes.len() as u64, self.work.query.min_len);
                Ok(())
            })
        })
    }

    fn lines(
        self,
        number: usize,
        part: Range<u64>,
        tally: &mut Tally,
        sink: Sink<'_>,
    ) -> Result<()> {
        let (file, query) = (&self.work.files[number], &self.work.query);
        let (mut at, scratch) = (part.start.saturating_sub(1), || self.work.scratch.file());
        let mut reader = file.read_from(at)?;
        let mut lines = Lines::new(&mut reader, self.longest_line, &scratch);
        if part.start > 0 {
            at += lines.pass(part.end - at, &mut io::sink())?;
        }
        let start = at;
        while at < part.end
            && let Some(mut line) = lines.next_line()?
        {
            (at, tally.lines) = (at + line.size(), tally.lines + 1);
            if line.is_blank()? {
                continue;
            }
            let number_in_file = || Ok(lines_before(file, start)? + tally.lines);
            let parsed = line.parse(self.work.fields(number)).with_context(|| {
                number_in_file().map_or("a line".into(), |number| format!("line {number}"))
            })?;
            let mut offset = 0;
            match parsed {
                Ok(places) => line.each_part(&places, &mut |_, bytes| {
                    sink(Chunk { document: tally.documents, offset, bytes })?;
                    offset += bytes.len() as u64;
                    Ok(())
                })?,
                Err(fault) => {
                    fault.check(query.skips_bad, number_in_file)?;
                    tally.bad_lines += 1;
                    tally.first_bad.get_or_insert_with(|| (tally.lines, fault.to_string()).into());
                }
            }
            tally.add_document(offset, query.min_len);
        }
        Ok(())
    }
}

/// The number of lines that end before the byte `end`.
fn lines_before(file: &File, end: u64) -> Result<u64> {
    let (mut reader, mut buffer) = (file.read_from(0)?.take(end), vec![0; STEP as usize]);
    let mut lines = 0;
    while let count @ 1.. = fill(&mut reader, &mut buffer)? {
        lines += memchr::memchr_iter(b'\n', &buffer[..count]).count() as u64;
    }
    Ok(lines)
}
