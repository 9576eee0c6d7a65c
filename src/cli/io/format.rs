//! The formats that sets are written in.

use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use super::compression::{self, Compression};
use super::input::UNNAMED;
use super::output::Output;
use crate::canonical::{Key, Strand};
use crate::set::{self, FileWriter, Set};
use crate::{Rule, Workspace, sparse};

/// The values of `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One 0-based position a line
    List,
    /// Record name, start and end of each context, tab-separated
    Bed,
    /// One bit a symbol: position i is bit i % 8 of byte i / 8
    Bitmask,
    /// 5-byte little-endian integers
    U40,
    /// The stored set that info, dump and query read
    Tsy,
}

impl Format {
    /// The format that was `asked` for, else the one that the extension of `path` names before any
    /// `.gz`, else the input's default.
    pub fn choose(asked: Option<Self>, path: Option<&Path>, sequences: bool) -> Result<Self> {
        let named = || Self::from_str(&compression::inner_extension(path?)?, true).ok();
        let format = asked.or_else(named).unwrap_or(if sequences { Self::Bed } else { Self::List });
        ensure!(
            format != Self::Tsy || path.and_then(Compression::named).is_none(),
            "tsy is not written compressed, since it is made to be mapped; end the name after -o \
             in .tsy"
        );
        Ok(format)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::List | Self::Bed)
    }

    /// Refuses a format that cannot tell records apart.
    pub fn allow_several_records(self) -> Result<()> {
        ensure!(
            matches!(self, Self::Bed | Self::Tsy),
            "there are several records, and list, bitmask and u40 hold one; use the format bed or \
             tsy, or choose a record with --record NAME"
        );
        Ok(())
    }
}

/// The most bytes of [`key_columns`].
pub const KEY_COLUMNS: usize = 26;

/// The end of a seed's line. BED has the key as its name, and needs a score before the strand.
#[inline]
pub fn key_columns(key: Key, format: Format) -> heapless::Vec<u8, KEY_COLUMNS> {
    let strand = match key.strand {
        Strand::Forward => b"\t+\n",
        Strand::Reverse => b"\t-\n",
        Strand::Both => b"\t.\n",
    };
    let (mut columns, mut digits) = (heapless::Vec::new(), itoa::Buffer::new());
    let score: &[u8] = if format == Format::Bed { b"\t0" } else { b"" };
    for part in [b"\t", digits.format(key.hash).as_bytes(), score, strand] {
        columns.extend_from_slice(part).expect("a key has up to 20 digits");
    }
    columns
}

/// What is known of a record at its end.
#[derive(Clone, Copy)]
pub struct Ending {
    /// The text's length, or the end of the range that was sampled.
    pub len: u64,
    /// Only the tsy format reads this.
    pub digest: u64,
    pub rule: Rule,
}

/// What a [`Writer`] must know before the first record.
#[derive(Clone, Copy)]
pub struct Layout {
    pub format: Format,
    pub sequences: bool,
    /// Several values of tau share the output, so a list gets a column for tau.
    pub shared: bool,
    /// The first position that a bitmask covers, a multiple of 8.
    pub start: u64,
}

type Sink<'a> = Box<dyn FnMut(&[u8]) -> io::Result<()> + 'a>;

enum State<'a> {
    List {
        output: &'a mut Output,
        shared: bool,
    },
    Bed(&'a mut Output),
    /// `byte` holds the bits of the byte at `index`, which is the first not yet written.
    Bitmask {
        output: &'a mut Output,
        index: u64,
        byte: u8,
    },
    U40(&'a mut Output),
    Tsy {
        file: FileWriter<Sink<'a>>,
        mask: sparse::Writer<'static>,
    },
}

/// Writes the sets of records to one output, as their positions come.
pub struct Writer<'a> {
    state: State<'a>,
    name: Vec<u8>,
}

impl<'a> Writer<'a> {
    /// A writer whose header, if the format has one, states `tau`.
    pub fn new(output: &'a mut Output, layout: Layout, tau: u64) -> Result<Self> {
        ensure!(
            layout.format.is_text() || !output.is_terminal(),
            "this format is binary and the output is a terminal; give -o FILE, or a pipe"
        );
        let state = match layout.format {
            Format::List => State::List { output, shared: layout.shared },
            Format::Bed => State::Bed(output),
            Format::Bitmask => State::Bitmask { output, index: layout.start / 8, byte: 0 },
            Format::U40 => State::U40(output),
            Format::Tsy => {
                let input = if layout.sequences { set::Input::Sequences } else { set::Input::Raw };
                let sink: Sink = Box::new(|bytes| output.write_all(bytes));
                let file = FileWriter::new(NonZeroU64::try_from(tau)?, input, sink)?;
                State::Tsy { file, mask: sparse::Writer::heap() }
            }
        };
        Ok(Self { state, name: Vec::new() })
    }

    /// Starts a record.
    pub fn begin(&mut self, name: &[u8]) {
        let needs_name = name.is_empty() && matches!(self.state, State::Bed(_));
        (if needs_name { UNNAMED } else { name }).clone_into(&mut self.name);
    }

    /// Writes a position, which is greater than the record's last one for this `tau`. Only text takes a `key`.
    #[inline]
    pub fn push(&mut self, tau: u64, position: u64, key: Option<Key>) -> Result<()> {
        let end_line = |output: &mut Output, last: u64, format| match key {
            None => output.number(last, b'\n'),
            Some(key) => {
                output.write_all(itoa::Buffer::new().format(last).as_bytes())?;
                output.write_all(&key_columns(key, format))
            }
        };
        match &mut self.state {
            State::List { output, shared } => {
                if *shared {
                    output.number(tau, b'\t')?;
                }
                end_line(output, position, Format::List)?;
            }
            State::Bed(output) => {
                output.field(&self.name, b'\t')?;
                output.number(position, b'\t')?;
                end_line(output, position + 2 * tau, Format::Bed)?;
            }
            State::Bitmask { output, index, byte } => {
                write_mask(output, index, byte, position / 8)?;
                *byte |= 1 << (position % 8);
            }
            State::U40(output) => {
                ensure!(position < 1 << 40, "position {position} is too large for u40; use list");
                output.write_all(&position.to_le_bytes()[..5])?;
            }
            State::Tsy { mask, .. } => {
                mask.zeros(position - mask.len())?;
                mask.push(1)?;
            }
        }
        Ok(())
    }

    /// Writes lines that [`push`](Self::push) would have written, in a text format.
    pub fn push_lines(&mut self, lines: &[u8]) -> io::Result<()> {
        match &mut self.state {
            State::List { output, .. } | State::Bed(output) => output.write_all(lines),
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    /// Says that no position below `decided` is to come, and passes on what has been written.
    pub fn flush(&mut self, decided: u64) -> io::Result<()> {
        match &mut self.state {
            State::List { output, .. } | State::Bed(output) | State::U40(output) => output.flush(),
            State::Bitmask { output, index, byte } => {
                write_mask(output, index, byte, decided / 8)?;
                output.flush()
            }
            State::Tsy { .. } => Ok(()),
        }
    }

    /// Ends a record.
    pub fn end(&mut self, ending: Ending) -> Result<()> {
        match &mut self.state {
            State::Bitmask { output, index, byte } => {
                write_mask(output, index, byte, ending.len.div_ceil(8))?;
            }
            State::Tsy { mask, .. } => {
                mask.zeros(ending.len - mask.len())?;
                let encoded = std::mem::replace(mask, sparse::Writer::heap()).finish()?;
                self.end_encoded(encoded.encoding(), ending)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Ends a record of a stored set with its whole `mask`, and counts the positions.
    pub fn end_encoded(&mut self, mask: sparse::Encoding<'_>, ending: Ending) -> Result<u64> {
        let State::Tsy { file, .. } = &mut self.state else { bail!("only tsy takes an encoding") };
        let set = Set::new(mask, &mut Workspace::heap())?;
        file.push(&self.name, ending.len, ending.digest, ending.rule, &set)?;
        Ok(set.len())
    }

    /// Ends the last record's file.
    pub fn finish(self) -> io::Result<()> {
        if let State::Tsy { file, .. } = self.state {
            file.finish()?;
        }
        Ok(())
    }
}

/// Writes a mask's bytes from `index` up to `end`: `byte`, and then zeros.
fn write_mask(output: &mut Output, index: &mut u64, byte: &mut u8, end: u64) -> io::Result<()> {
    const ZEROS: &[u8] = &[0; 4096];
    if *index < end {
        output.write_all(&[std::mem::take(byte)])?;
        *index += 1;
    }
    while *index < end {
        let count = (end - *index).min(ZEROS.len() as u64);
        output.write_all(&ZEROS[..count as usize])?;
        *index += count;
    }
    Ok(())
}
