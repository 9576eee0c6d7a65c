//! Texts from files and pipes: raw bytes as one record, or the records of FASTA and FASTQ.
//!
//! In a sequence, letters are upper-cased, and A, C, G and T become the symbols 0 to 3, as in the
//! library's `Dna`. Every other letter keeps its ASCII value.

mod ahead;
mod bases;
mod contents;
mod cut;
mod decoder;
mod decompress;
mod detect;
mod foreign;
mod lines;
mod names;
mod path;
mod regular;
mod sequences;
mod stream;
mod window;

use std::ffi::OsStr;
use std::io::{self, BufRead};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

pub use contents::Contents;
pub use cut::{MOST_MAPPED, check_uncut, exit_if_cut};
pub use detect::{Format, decoded, format as detect_format, is_named_as_sequences, is_text};
pub use lines::{Lines, number, quoted, trimmed_lines};
pub use names::Repeats;
#[cfg(windows)]
pub use path::is_device;
pub use path::{can_reopen, is_stdin, label};
pub use regular::Regular;
pub use regular::is_block_device;
use sequences::Sequences;
pub use sequences::{UNNAMED, is_ambiguous, letter};
pub use stream::BOM;
use stream::{LOOK_AHEAD, Stream};
pub use window::Window;

use super::compression::Compression;
use crate::cli::memory::is_exhausted;

/// A whole text.
pub struct Record<'a> {
    /// Empty for raw input.
    pub name: &'a [u8],
    /// One symbol a byte.
    pub text: &'a [u8],
    /// No record of any name follows.
    pub is_last: bool,
}

enum Source {
    File(Regular),
    Bytes(Stream),
    Sequences(Sequences),
}

/// A reader of records, which it gives whole or in windows.
pub struct Input {
    source: Source,
    label: String,
    /// Never `Auto`.
    format: Format,
    guessed: bool,
    /// It was taken for raw bytes, but is empty or all blank lines, as a sequence file may be too.
    is_blank: bool,
    compression: Option<Compression>,
    only: Option<Vec<u8>>,
    repeats: Option<Repeats>,
    records: u64,
    /// Symbols of the current record from position `origin` on, unless the source is a file.
    held: Vec<u8>,
    origin: u64,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, format: Format) -> Result<Self> {
        let open = || Self::new(Contents::open(path)?, path, format);
        open().with_context(|| label(path))
    }

    /// Reads the `contents` of the file at `path`.
    pub fn new(mut contents: Contents, path: &Path, asked: Format) -> Result<Self> {
        if asked != Format::Raw {
            // An error after this one is about compression, which the first bytes may only mimic.
            contents.head()?;
            contents = (contents.decompress())
                .map_err(|error| anyhow!("{error} (--input raw takes the bytes as they are)"))?;
        }
        Self::of_decompressed(contents, path, asked)
    }

    /// Reads FASTA or FASTQ from `contents` that are decompressed already.
    pub fn of_sequences(contents: Contents, path: &Path, is_fastq: bool) -> Result<Self> {
        Self::of_decompressed(contents, path, if is_fastq { Format::Fastq } else { Format::Fasta })
    }

    fn of_decompressed(mut contents: Contents, path: &Path, asked: Format) -> Result<Self> {
        let (label, compression) = (label(path), contents.compression);
        let format =
            if asked == Format::Auto { detect::format(path, contents.head()?)? } else { asked };
        let is_blank = asked == Format::Auto && format == Format::Raw && {
            let head = contents.head()?;
            head.len() < LOOK_AHEAD && trimmed_lines(head).next().is_none()
        };
        let source = match format {
            Format::Raw => contents.regular.map_or(Source::Bytes(contents.stream), Source::File),
            _ => Source::Sequences(Sequences::new(
                contents.lines()?,
                format == Format::Fastq,
                label.clone(),
            )),
        };
        Ok(Self {
            source,
            label,
            format,
            guessed: asked == Format::Auto,
            is_blank,
            compression,
            only: None,
            repeats: None,
            records: 0,
            held: Vec::new(),
            origin: 0,
        })
    }

    /// Passes over all records but those called `name`, if one is given. That there is none is
    /// an error at the end of the input.
    pub fn only(mut self, name: Option<&OsStr>) -> Result<Self> {
        ensure!(
            name.is_none() || self.is_sequences(),
            "{} is read as raw bytes, which have no records; leave out --record",
            self.label
        );
        self.only = name.map(|name| name.as_encoded_bytes().to_vec());
        Ok(self)
    }

    /// Lets another thread decompress the input, if it is compressed.
    pub fn decompress_ahead(&mut self) {
        match &mut self.source {
            _ if self.compression.is_none() => {}
            Source::File(_) => {}
            Source::Bytes(stream) => stream.read_ahead(),
            Source::Sequences(sequences) => sequences.read_ahead(),
        }
    }

    /// Warns if two of the records that are given share a name.
    pub fn watch_names(&mut self) {
        self.repeats = match self.format {
            Format::Fasta => Some(Repeats::bounded(self.label.clone())),
            Format::Fastq => Some(Repeats::of_reads(self.label.clone())),
            _ => None,
        };
    }

    /// [`watch_names`](Self::watch_names), for a caller that holds all names anyway.
    pub fn watch_all_names(&mut self) {
        self.repeats = Some(Repeats::exact(self.label.clone()));
    }

    /// Gives U the symbol of T, in sequences.
    pub fn read_u_as_t(&mut self) {
        if let Source::Sequences(sequences) = &mut self.source {
            sequences.read_u_as_t();
        }
    }

    /// For an option that needs sequences: takes a blank input for a FASTA file with no records.
    pub fn prefer_sequences(&mut self) -> Result<()> {
        if self.is_blank {
            let lines = Lines::new(Stream::new(io::empty()))?;
            self.source = Source::Sequences(Sequences::new(lines, false, self.label.clone()));
            self.format = Format::Fasta;
        }
        Ok(())
    }

    /// Prepares for `--canonical` and `--skip-ambiguous`, which raw bytes cannot have.
    pub fn expect_bases(&mut self, is_canonical: bool, skips_ambiguous: bool) -> Result<()> {
        if !(is_canonical || skips_ambiguous) {
            return Ok(());
        }
        self.prefer_sequences()?;
        ensure!(
            self.is_sequences(),
            "{} is read as raw bytes, which have no bases; give FASTA or FASTQ, or leave out {}",
            self.label,
            if is_canonical { "--canonical" } else { "--skip-ambiguous" }
        );
        if is_canonical {
            self.read_u_as_t();
        }
        Ok(())
    }

    pub fn is_sequences(&self) -> bool {
        self.format != Format::Raw
    }

    /// How the input is read, for a summary.
    pub fn description(&self) -> String {
        let format = match self.format {
            Format::Fasta => "FASTA",
            Format::Fastq => "FASTQ",
            _ => "raw",
        };
        self.compression.map_or_else(|| format.into(), |kind| format!("{format} from {kind}"))
    }

    /// The number of symbols, where that is known without reading them.
    pub fn known_len(&self) -> Option<u64> {
        if let Source::File(file) = &self.source { Some(file.len()) } else { None }
    }

    /// The next record, whole.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        if !self.advance()? {
            return Ok(None);
        }
        self.fill(0, usize::MAX).map_err(|error| self.explain(error))?;
        let label = || self.label.clone();
        Ok(Some(match &mut self.source {
            Source::File(file) => {
                Record { name: b"", text: file.bytes().with_context(label)?, is_last: true }
            }
            Source::Bytes(_) => Record { name: b"", text: &self.held, is_last: true },
            Source::Sequences(sequences) => {
                let is_last = !sequences.has_next().with_context(label)?;
                Record { name: sequences.name(), text: &self.held, is_last }
            }
        }))
    }

    /// Takes the text that [`next_record`](Self::next_record) has given for a sequence.
    pub fn take_sequence(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.held)
    }

    /// Moves to the start of the next record, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let found = self.try_advance().map_err(|error| self.explain(error))?;
        if let (Some(name), 0) = (&self.only, self.records) {
            bail!("{}: no record is named {}", self.label, quoted(name));
        }
        Ok(found)
    }

    fn try_advance(&mut self) -> Result<bool> {
        let mut found = self.records == 0;
        if let Source::Sequences(sequences) = &mut self.source {
            found = loop {
                self.held.clear();
                if sequences.read(&mut self.held)? {
                    continue;
                } else if !sequences.start_record()? {
                    break false;
                } else if self.only.as_ref().is_none_or(|name| name == sequences.name()) {
                    self.repeats.iter_mut().for_each(|repeats| repeats.add(sequences.name()));
                    break true;
                }
            };
        }
        (self.origin, self.records) = (0, self.records + u64::from(found));
        Ok(found)
    }

    /// The current record's name; empty for raw input.
    pub fn name(&self) -> &[u8] {
        if let Source::Sequences(sequences) = &self.source { sequences.name() } else { b"" }
    }

    /// The current record's `len` symbols from `start`, or as many as it has. Within a record
    /// `start` must never decrease, and memory follows `len`.
    pub fn window(&mut self, start: u64, len: usize) -> Result<Window<'_>> {
        self.fill(start, len).map_err(|error| self.explain(error))?;
        Ok(match &self.source {
            Source::File(file) => {
                let len = file.len().saturating_sub(start).min(len as u64) as usize;
                Window::Unread { file, label: &self.label, start, len }
            }
            _ => Window::Held(&self.held[..len.min(self.held.len())]),
        })
    }

    /// Holds at least the symbols of a window, unless the source is a file.
    fn fill(&mut self, start: u64, len: usize) -> Result<()> {
        loop {
            if self.origin < start {
                let passed = (start - self.origin).min(self.held.len() as u64);
                self.held.drain(..passed as usize);
                self.origin += passed;
            }
            if self.origin == start && self.held.len() >= len {
                return Ok(());
            }
            // No source gives more at a time.
            self.held.try_reserve(LOOK_AHEAD)?;
            let more = match &mut self.source {
                Source::File(_) => false,
                Source::Sequences(sequences) => sequences.read(&mut self.held)?,
                Source::Bytes(stream) => {
                    let count = stream.fill_buf()?.len();
                    self.held.extend_from_slice(stream.take_buffered(count));
                    count > 0
                }
            };
            if !more {
                return Ok(());
            }
        }
    }

    /// A syntax error may come of damage that a checksum has yet to show, and in the first record
    /// of a format that was guessed wrongly.
    fn explain(&self, mut error: anyhow::Error) -> anyhow::Error {
        if self.is_sequences() && !error.is::<io::Error>() && !error.chain().any(is_exhausted) {
            if let Some(kind) = self.compression {
                error = anyhow!("{error}; '{kind} -t' tells whether the {kind} data is damaged");
            }
            if self.guessed && self.records <= 1 {
                error = anyhow!("{error} (if this is no sequence file, give --input raw)");
            }
        }
        error.context(self.label.clone())
    }
}
