//! FASTA and FASTQ, parsed in pieces of bounded size.

use anyhow::{Result, bail, ensure};

use super::bases::plain_bases;
use super::lines::{Lines, MAX_LINE, quoted};
use crate::cli::io::report::warn;
use crate::{Error, sequence};

/// The name of a text that has none.
pub const UNNAMED: &[u8] = b".";

/// The upper-case letter of a sequence's `symbol`.
pub fn letter(symbol: u8) -> u8 {
    b"ACGT".get(usize::from(symbol)).copied().unwrap_or(symbol)
}

/// Whether a sequence's `symbol` is anything but A, C, G or T.
pub fn is_ambiguous(symbol: u8) -> bool {
    symbol > 3
}

/// A parser of FASTA or FASTQ.
pub struct Sequences {
    lines: Lines,
    fastq: bool,
    u_is_t: bool,
    name: Vec<u8>,
    /// The symbols that the current record has given, or `None` between records.
    len: Option<u64>,
    in_line: bool,
    /// No record has started yet.
    at_start: bool,
    /// The file, until a `+` line that names another read has had its warning.
    label: Option<String>,
}

impl Sequences {
    pub fn new(lines: Lines, fastq: bool, label: String) -> Self {
        let (u_is_t, name, label) = (false, Vec::new(), Some(label));
        Self { lines, fastq, u_is_t, name, len: None, in_line: false, at_start: true, label }
    }

    pub fn read_ahead(&mut self) {
        self.lines.stream().read_ahead();
    }

    pub fn read_u_as_t(&mut self) {
        self.u_is_t = true;
    }

    /// The current record's header, up to the first space or tab.
    pub fn name(&self) -> &[u8] {
        if self.name.is_empty() { UNNAMED } else { &self.name }
    }

    /// Between records, whether there is another.
    pub fn has_next(&mut self) -> Result<bool> {
        Ok(self.start_line()?.is_some())
    }

    /// Between records, reads the next header, if there is one.
    pub fn start_record(&mut self) -> Result<bool> {
        let Some(first) = self.start_line()? else { return Ok(false) };
        let (marker, format) = if self.fastq { ('@', "FASTQ") } else { ('>', "FASTA") };
        let line = self.lines.number();
        if char::from(first) != marker {
            let found = quoted(self.lines.piece()?.unwrap_or_default());
            bail!("line {line}: expected a {format} header starting with '{marker}', not {found}");
        }
        read_name(&mut self.lines, &mut self.name)?;
        self.at_start = false;
        self.len = Some(0);
        Ok(true)
    }

    /// Appends a piece of the current record to `out`, or gives `false` at the record's end.
    #[inline]
    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        while let Some(len) = self.len {
            let line = self.lines.number();
            if !self.in_line {
                self.start_sequence_line(len)?;
            } else if let (count @ 1.., ends) = plain_bases(self.lines.buffered(), out) {
                self.lines.pass(count + ends, ends as u64);
                self.len = Some(len + count as u64);
                return Ok(true);
            } else if let Some(piece) = self.lines.piece()? {
                let before = out.len();
                let outcome = sequence::translate(piece, self.u_is_t, out);
                if let Err(Error::BadSymbol { position, .. }) = outcome {
                    let byte = piece[position];
                    bail!(
                        "line {line}: '{}' cannot be part of the {} sequence {}; expected \
                         letters, '*', '-' or '.'{}",
                        byte.escape_ascii(),
                        if self.fastq { "FASTQ" } else { "FASTA" },
                        quoted(self.name()),
                        if self.fastq { ", and then a '+' line" } else { "" },
                    );
                }
                outcome?;
                self.len = Some(len + (out.len() - before) as u64);
                return Ok(true);
            } else {
                self.in_line = false;
            }
        }
        Ok(false)
    }

    /// Moves to the next line that is no comment, and shows its first byte.
    #[inline]
    fn start_line(&mut self) -> Result<Option<u8>> {
        loop {
            match self.lines.start_line()? {
                Some(b';' | b'#') if !self.fastq => self.lines.skip_line()?,
                Some(b'#') if self.at_start => self.lines.skip_line()?,
                first => return Ok(first),
            }
        }
    }

    /// Enters the next line of a sequence of `len` symbols so far, or ends the record.
    #[inline]
    fn start_sequence_line(&mut self, len: u64) -> Result<()> {
        match (self.start_line()?, self.fastq) {
            (None | Some(b'>'), false) => self.len = None,
            (Some(b'+'), true) => {
                self.skip_qualities(len)?;
                self.len = None;
            }
            (None, true) => bail!(
                "the FASTQ record {} is truncated: expected a '+' line and quality values",
                quoted(self.name())
            ),
            _ => self.in_line = true,
        }
        Ok(())
    }

    /// Passes over a `+` line, which may repeat the header. Another name there is a sign that
    /// lines were lost or mixed.
    #[inline]
    fn check_plus_line(&mut self) -> Result<()> {
        let rest = self.lines.buffered().get(1..).unwrap_or_default();
        let is_in_order = matches!(rest, [b'\n' | b'\r', ..])
            || rest
                .strip_prefix(&self.name[..])
                .and_then(<[u8]>::first)
                .is_some_and(u8::is_ascii_whitespace);
        if is_in_order || self.label.is_none() {
            return Ok(self.lines.skip_line()?);
        }
        let (line, mut other) = (self.lines.number(), Vec::new());
        read_name(&mut self.lines, &mut other)?;
        if let Some(label) = self.label.take_if(|_| !other.is_empty() && other != self.name) {
            warn(format_args!(
                "{label}: line {line}: the '+' line of the read {} names {}; expected the same \
                 name or none, so lines may be lost or mixed",
                quoted(self.name()),
                quoted(&other)
            ));
        }
        Ok(())
    }

    /// A quality line may start with `@` or `+`, so only the count says where they end.
    fn skip_qualities(&mut self, len: u64) -> Result<()> {
        let line = self.lines.number();
        self.check_plus_line()?;
        let mut count = 0;
        while count < len && self.lines.start_line()?.is_some() {
            while let Some(piece) = self.lines.piece()? {
                count += count_where(piece, |byte| byte.is_ascii_graphic());
            }
        }
        ensure!(
            count == len,
            "line {line}: the FASTQ record {} has {len} letters, but {} quality values follow \
             this '+'; expected one for each letter",
            quoted(self.name()),
            if count < len { format!("only {count}") } else { "more or fewer".into() },
        );
        Ok(())
    }
}

/// Reads a line that starts with a marker, and keeps the word after that as `name`.
#[inline]
fn read_name(lines: &mut Lines, name: &mut Vec<u8>) -> Result<()> {
    let line = lines.number();
    name.clear();
    let mut skip = 1;
    while let Some(piece) = lines.piece()? {
        let piece = &piece[std::mem::take(&mut skip)..];
        let piece = if name.is_empty() { piece.trim_ascii_start() } else { piece };
        let end = memchr::memchr2(b' ', b'\t', piece);
        name.extend_from_slice(&piece[..end.unwrap_or(piece.len())]);
        ensure!(name.len() <= MAX_LINE, "line {line}: a name has over {MAX_LINE} bytes");
        if end.is_some() {
            lines.skip_line()?;
        }
    }
    // Text that was pasted from a web page has no-break spaces.
    if !name.is_ascii()
        && let Some(end) = name.windows(2).position(|pair| pair == "\u{a0}".as_bytes())
    {
        name.truncate(end);
    }
    Ok(())
}

/// The number of `bytes` that are wanted.
#[inline]
fn count_where(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> u64 {
    // Sums that fit a byte are taken a whole vector at a time.
    let count = |part: &[u8]| part.iter().map(|&byte| u8::from(is_wanted(byte))).sum::<u8>();
    bytes.chunks(192).map(|part| u64::from(count(part))).sum()
}
