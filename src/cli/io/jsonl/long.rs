//! A line that is too long for memory, and so lies in a file.
//!
//! What is long in it are its strings. They are checked a step at a time and taken out. The parser gets the rest,
//! which is the line's *outline*.

use std::fs::File;
use std::io::Write;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::line::{Fault, Fields, Line};
use super::string::{self, PADDING};
use crate::cli::io::input::BOM;
use crate::cli::io::slice::{Slice, fill};

/// The most bytes that are read at once.
const STEP: usize = 1 << 16;

/// An outline may always have so many bytes.
const LEAST_OUTLINE: usize = 1 << 20;

/// The places in a line that has a document.
pub struct Places {
    /// The document's string, without its quotes.
    pub raw: Range<u64>,
    /// The length of the decoded document.
    pub len: u64,
    /// The closing brace.
    pub end: u64,
}

/// It takes some whole characters of a string: as they are written, and decoded.
pub type EachPart<'a> = &'a mut dyn FnMut(&[u8], &[u8]) -> Result<()>;

/// The bytes of a string that the outline lacks.
struct Gap {
    /// Where they would start in the outline.
    at: usize,
    raw_len: u64,
    len: u64,
}

pub struct LongLine<'a> {
    file: &'a File,
    len: u64,
    /// About the most bytes that may be held.
    room: usize,
    /// A step of the line from `origin` on, and [`PADDING`] more. Line feeds follow its end.
    held: Vec<u8>,
    origin: Option<u64>,
    decoded: Vec<u8>,
}

impl<'a> LongLine<'a> {
    pub(super) fn new(file: &'a File, len: u64, room: usize) -> Self {
        let held = vec![0; room.min(STEP) + PADDING];
        Self { file, len, room, decoded: held.clone(), held, origin: None }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// Holds the byte `at`. It gives the range of `held` from there to the end of the step, or of the line.
    fn reach(&mut self, at: u64) -> Result<Range<usize>> {
        let step = (self.held.len() - PADDING) as u64;
        let origin = match self.origin {
            Some(origin) if (origin..origin + step).contains(&at) => origin,
            _ => {
                let count = fill(&mut Slice::new(self.file, at..self.len), &mut self.held)?;
                self.held[count..].fill(b'\n');
                *self.origin.insert(at)
            }
        };
        Ok((at - origin) as usize..(self.len - origin).min(step) as usize)
    }

    pub(super) fn copy(&mut self, mut range: Range<u64>, out: &mut dyn Write) -> Result<()> {
        while !range.is_empty() {
            let held = self.reach(range.start)?;
            let len = (range.end - range.start).min(held.len() as u64);
            out.write_all(&self.held[held][..len as usize])?;
            range.start += len;
        }
        Ok(())
    }

    /// Whether all of the line from `at` on passes `test`, which gets it in whole characters.
    fn is_all(&mut self, mut at: u64, test: impl Fn(&[u8]) -> bool) -> Result<bool> {
        while at < self.len {
            let Range { start, end } = self.reach(at)?;
            let end = end + string::rest_of_character(&self.held[end..]);
            if !test(&self.held[start..end]) {
                return Ok(false);
            }
            at += (end - start) as u64;
        }
        Ok(true)
    }

    pub(super) fn is_blank(&mut self) -> Result<bool> {
        let start = self.reach(0)?.start;
        let mark = if self.held[start..].starts_with(BOM) { BOM.len() } else { 0 };
        self.is_all(mark as u64, |bytes| bytes.trim_ascii_start().is_empty())
    }

    /// Gives `each` the string from `at` on in parts. It gives whether it has come
    /// to the closing quote; otherwise there is a fault within a step after those parts.
    pub(super) fn decode(&mut self, mut at: u64, each: EachPart<'_>) -> Result<bool> {
        loop {
            let held = self.reach(at)?;
            let raw = &self.held[held.start..];
            let Ok([read, written]) = string::decode_part(raw, &mut self.decoded, held.len())
            else {
                return Ok(false);
            };
            each(&raw[..read], &self.decoded[..written])?;
            if raw[read] == b'"' {
                return Ok(true);
            }
            at += read as u64;
        }
    }

    /// The line without those of its strings that have over `short` bytes. It may end soon after a fault.
    fn outline(&mut self, short: u64) -> Result<(Vec<u8>, Vec<Gap>)> {
        let (mut outline, mut gaps, mut at) = (Vec::new(), Vec::new(), 0);
        let most = self.room.max(LEAST_OUTLINE);
        while at < self.len {
            ensure!(
                outline.len() + size_of_val(&gaps[..]) <= most,
                "it has over {most} bytes outside its long strings; give more --memory"
            );
            let held = self.reach(at)?;
            let bytes = &self.held[held];
            let quote = memchr::memchr(b'"', bytes);
            let plain = &bytes[..quote.map_or(bytes.len(), |quote| quote + 1)];
            outline.extend_from_slice(plain);
            at += plain.len() as u64;
            if quote.is_none() {
                continue;
            }
            let mut gap = Gap { at: outline.len(), raw_len: 0, len: 0 };
            let is_sound = self.decode(at, &mut |raw, text| {
                gap.raw_len += raw.len() as u64;
                gap.len += text.len() as u64;
                Ok(())
            })?;
            let end = at + gap.raw_len + if is_sound { 1 } else { self.held.len() as u64 };
            if gap.raw_len > short {
                at += gap.raw_len;
                gaps.push(gap);
            }
            self.copy(at..end.min(self.len), &mut outline)?;
            if !is_sound {
                let next = self.reach(end.min(self.len))?.start;
                let rest = string::rest_of_character(&self.held[next..]);
                outline.extend_from_slice(&self.held[next..][..rest]);
                break;
            }
            at = end;
        }
        Ok((outline, gaps))
    }

    pub(super) fn parse(&mut self, fields: Fields<'_>) -> Result<Result<Places, Fault>> {
        if !self.is_all(0, |bytes| simdutf8::basic::from_utf8(bytes).is_ok())? {
            return Ok(Err(Fault::NotUtf8));
        }
        // An escape has up to six bytes for one, so no longer key can spell a field's name.
        let name = fields.text.len().max(fields.added.map_or(0, str::len));
        let (mut outline, gaps) = self.outline(6 * name.max(16) as u64)?;
        let len = outline.len();
        outline.extend([b'\n'; PADDING]);
        let before = |at: usize| gaps.iter().take_while(move |gap| gap.at < at);
        let in_line = |at: usize| at as u64 + before(at).map(|gap| gap.raw_len).sum::<u64>();
        Ok(match Line::new(&outline, len).parse(fields, &mut vec![0; outline.len()]) {
            Err(Fault::Syntax(error, at)) => Err(Fault::Syntax(error, in_line(at) as usize)),
            Err(fault) => Err(fault),
            Ok(object) => {
                let (start, gap) =
                    (in_line(object.raw.start), gaps.iter().find(|gap| gap.at == object.raw.start));
                let short = (object.raw.len() as u64, object.len as u64);
                let (raw_len, len) = gap.map_or(short, |gap| (gap.raw_len, gap.len));
                Ok(Places { raw: start..start + raw_len, len, end: in_line(object.end) })
            }
        })
    }
}
