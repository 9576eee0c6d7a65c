//! The repeated ranges of one file, as they come.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};

use super::documents::Chunk;
use super::summary::Repeated;
use crate::cli::memory::push;
use crate::repeats::Repeat;

/// A range in a document of a file.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Span {
    pub document: u64,
    pub start: u64,
    pub end: u64,
}

pub struct Spans<'a> {
    /// They are sorted. Where a long document was searched in parts, they may meet or overlap.
    source: Box<dyn Iterator<Item = Result<Span>> + 'a>,
    /// The next whole one, and the start of the one after it.
    next: Option<Span>,
    after: Option<Span>,
    /// The figures of all up to the next.
    pub repeated: Repeated,
}

impl<'a> Spans<'a> {
    pub fn new(mut source: Box<dyn Iterator<Item = Result<Span>> + 'a>) -> Result<Self> {
        let after = source.next().transpose()?;
        let mut spans = Self { source, next: None, after, repeated: Repeated::default() };
        spans.take()?;
        Ok(spans)
    }

    pub fn peek(&self) -> Option<Span> {
        self.next
    }

    pub fn take(&mut self) -> Result<Option<Span>> {
        let taken = std::mem::replace(&mut self.next, self.after);
        if let Some(next) = &mut self.next {
            loop {
                self.after = self.source.next().transpose()?;
                match self.after {
                    Some(after) if after.document == next.document && after.start <= next.end => {
                        next.end = next.end.max(after.end)
                    }
                    _ => break,
                }
            }
            let is_first = taken.is_none_or(|taken| taken.document != next.document);
            self.repeated.add_range(next.end - next.start, is_first);
        }
        Ok(taken)
    }

    /// Sets `parts` to those of the ranges that lie in `chunk`, counted from its start. It takes the ranges that end
    /// there.
    pub fn take_within(&mut self, chunk: Chunk<'_>, parts: &mut Vec<Repeat>) -> Result<()> {
        let end = chunk.offset + chunk.bytes.len() as u64;
        let local = |at: u64| (at.clamp(chunk.offset, end) - chunk.offset) as usize;
        parts.clear();
        while let Some(span) =
            self.next.filter(|span| span.document == chunk.document && span.start < end)
        {
            push(parts, Repeat { document: 0, start: local(span.start), end: local(span.end) })?;
            if span.end > end {
                break;
            }
            self.take()?;
        }
        Ok(())
    }
}
