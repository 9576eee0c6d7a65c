//! A file as batches of whole lines, so that threads can parse them side by side.

use std::io::{self, BufRead};

use super::line::Line;
use super::string::PADDING;

/// A batch has about so many bytes, which stay in the processor's cache. Fuzzers must meet the seams.
const BATCH: usize = if cfg!(fuzzing) { 48 } else { 1 << 18 };

/// Whole lines, and then [`PADDING`] line feeds that are not the file's.
pub struct Batch(Vec<u8>);

impl Batch {
    /// The file's bytes in it.
    pub fn size(&self) -> usize {
        self.0.len() - PADDING
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let bytes = Some(&rest[..rest.len() - PADDING]).filter(|bytes| !bytes.is_empty())?;
            let line =
                Line::new(rest, memchr::memchr(b'\n', bytes).map_or(bytes.len(), |at| at + 1));
            rest = &rest[line.bytes().len()..];
            Some(line)
        })
    }
}

pub struct Batches<R> {
    /// `None` after the end, or an error.
    reader: Option<R>,
    longest: usize,
}

impl<R: BufRead> Batches<R> {
    /// A line of much over `longest` bytes is an error, as if memory were exhausted.
    pub fn new(reader: R, longest: usize) -> Self {
        Self { reader: Some(reader), longest }
    }

    fn read(&mut self) -> io::Result<Option<Batch>> {
        let (Some(mut reader), mut bytes) = (self.reader.take(), Vec::new()) else {
            return Ok(None);
        };
        loop {
            let more = reader.fill_buf()?;
            let end =
                if bytes.len() + more.len() < BATCH { None } else { memchr::memrchr(b'\n', more) };
            let taken = end.map_or(more.len(), |at| at + 1);
            if bytes.len().saturating_sub(BATCH) > self.longest {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            bytes.try_reserve(taken + PADDING)?;
            bytes.extend_from_slice(&more[..taken]);
            reader.consume(taken);
            if end.is_some() || taken == 0 {
                self.reader = end.map(|_| reader);
                let is_empty = bytes.is_empty();
                bytes.extend([b'\n'; PADDING]);
                return Ok((!is_empty).then_some(Batch(bytes)));
            }
        }
    }
}

impl<R: BufRead> Iterator for Batches<R> {
    type Item = io::Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
