//! A file as one line after another, in little memory however long they are.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::ops::Range;

use anyhow::{Context, Result};

use super::line::{Fault, Fields, Line};
use super::long::{EachPart, LongLine, Places};
use super::string::PADDING;
use crate::cli::io::slice::fill;

/// So many bytes are read at once, and stay in the processor's cache.
const STEP: usize = 1 << 18;

pub struct Lines<'a> {
    reader: &'a mut dyn Read,
    /// The longest line that is held in memory.
    longest: usize,
    /// It makes the `spill`, which takes any longer one.
    scratch: &'a dyn Fn() -> Result<File>,
    spill: Option<File>,
    /// It has [`PADDING`] bytes after those that are `unread`.
    buffer: Vec<u8>,
    unread: Range<usize>,
    decoded: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub fn new(
        reader: &'a mut dyn Read,
        longest: usize,
        scratch: &'a dyn Fn() -> Result<File>,
    ) -> Self {
        let (buffer, decoded) = (Vec::new(), Vec::new());
        Self { reader, longest, scratch, spill: None, buffer, unread: 0..0, decoded }
    }

    /// Moves the unread bytes to the front, and adds to them. It gives whether there were more.
    fn refill(&mut self) -> Result<bool> {
        let kept = self.unread.len();
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
        }
        // A small file needs no whole step.
        let end = kept + STEP.min(self.longest).min(2 * self.buffer.len() + 4096);
        grow(&mut self.buffer, end + PADDING)?;
        self.unread = 0..kept + fill(self.reader, &mut self.buffer[kept..end])?;
        self.buffer[self.unread.end..][..PADDING].fill(b'\n');
        Ok(self.unread.end > kept)
    }

    /// The number of unread bytes up to the end of a line, given that it is not among the first `known`.
    fn line_len(&self, known: usize) -> Option<usize> {
        memchr::memchr(b'\n', &self.buffer[self.unread.clone()][known..]).map(|at| known + at + 1)
    }

    /// Sends the rest of the line to `out`, but stops after about `most` bytes. It gives their count.
    pub fn pass(&mut self, most: u64, out: &mut dyn Write) -> Result<u64> {
        let mut count = 0;
        loop {
            let ending = self.line_len(0);
            let len = ending.unwrap_or(self.unread.len());
            out.write_all(&self.buffer[self.unread.start..][..len])
                .context("cannot write a long line to the work folder")?;
            (self.unread.start, count) = (self.unread.start + len, count + len as u64);
            if ending.is_some() || count >= most || !self.refill()? {
                return Ok(count);
            }
        }
    }

    pub fn next_line(&mut self) -> Result<Option<AnyLine<'_>>> {
        let mut known = 0;
        let len = loop {
            if let Some(len) = self.line_len(known) {
                break len;
            }
            known = self.unread.len();
            if known >= self.longest {
                let mut spill = self.spill.take().map_or_else(self.scratch, Ok)?;
                spill.rewind()?;
                let len = self.pass(u64::MAX, &mut spill)?;
                let line = LongLine::new(self.spill.insert(spill), len, self.longest);
                return Ok(Some(AnyLine::Long(line)));
            } else if !self.refill()? {
                break known;
            }
        };
        let line = Line::new(&self.buffer[self.unread.start..], len);
        self.unread.start += len;
        Ok((len > 0).then_some(AnyLine::Held(line, &mut self.decoded)))
    }
}

fn grow(bytes: &mut Vec<u8>, len: usize) -> Result<()> {
    if bytes.len() < len {
        bytes.try_reserve_exact(len - bytes.len())?;
        bytes.resize(len, 0);
    }
    Ok(())
}

/// A line, with its line feed.
pub enum AnyLine<'a> {
    /// With the room for its document.
    Held(Line<'a>, &'a mut Vec<u8>),
    Long(LongLine<'a>),
}

impl AnyLine<'_> {
    pub fn size(&self) -> u64 {
        match self {
            Self::Held(line, _) => line.bytes().len() as u64,
            Self::Long(line) => line.len(),
        }
    }

    pub fn is_blank(&mut self) -> Result<bool> {
        match self {
            Self::Held(line, _) => Ok(line.is_blank()),
            Self::Long(line) => line.is_blank(),
        }
    }

    pub fn copy(&mut self, range: Range<u64>, out: &mut dyn Write) -> Result<()> {
        match self {
            Self::Held(line, _) => {
                Ok(out.write_all(&line.bytes()[range.start as usize..range.end as usize])?)
            }
            Self::Long(line) => line.copy(range, out),
        }
    }

    pub fn parse(&mut self, fields: Fields<'_>) -> Result<Result<Places, Fault>> {
        match self {
            Self::Held(line, decoded) => {
                grow(decoded, line.bytes().len() + PADDING)?;
                Ok(line.parse(fields, decoded).map(|object| Places {
                    raw: object.raw.start as u64..object.raw.end as u64,
                    len: object.len as u64,
                    end: object.end as u64,
                }))
            }
            Self::Long(line) => line.parse(fields),
        }
    }

    /// Gives `each` the document that was parsed, in parts.
    pub fn each_part(
        &mut self,
        Places { raw, len, .. }: &Places,
        each: EachPart<'_>,
    ) -> Result<()> {
        match self {
            Self::Held(line, decoded) => {
                each(&line.bytes()[raw.start as usize..raw.end as usize], &decoded[..*len as usize])
            }
            Self::Long(line) => {
                line.decode(raw.start, each).map(|is_sound| debug_assert!(is_sound))
            }
        }
    }
}
