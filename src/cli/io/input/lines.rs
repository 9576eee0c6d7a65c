//! Lines of text, however they were saved: LF, CRLF or CR, byte-order marks, UTF-16.

use std::io::{self, BufRead};

use anyhow::{Context, Result, bail};

use super::stream::{BOM, Stream};

/// The longest line that is held whole, and the longest name of a record.
pub const MAX_LINE: usize = 1 << 20;

/// A reader of the lines that are not blank. Long lines can be taken in pieces.
pub struct Lines {
    stream: Stream,
    number: u64,
    /// The last byte was a CR, so an LF that follows ends no further line.
    after_cr: bool,
    line: Vec<u8>,
}

impl Lines {
    pub(super) fn new(stream: Stream) -> io::Result<Self> {
        Ok(Self { stream: stream.decode()?, number: 1, after_cr: false, line: Vec::new() })
    }

    /// The lines of standard input.
    pub fn stdin() -> Result<Self> {
        Self::new(Stream::new(io::stdin())).context("standard input")
    }

    pub(super) fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// The number of the current line, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether the next line may have to be waited for.
    fn may_wait(&self) -> bool {
        let rest = self.stream.buffered().trim_ascii_start();
        !rest.iter().any(|&byte| byte == b'\n' || byte == b'\r')
    }

    /// The next line that is not blank, trimmed, and its number.
    pub fn next_line(&mut self) -> Result<Option<(u64, &[u8])>> {
        if self.start_line()?.is_none() {
            return Ok(None);
        }
        self.line.clear();
        while let Some(piece) = piece(&mut self.stream)? {
            self.line.extend_from_slice(piece);
            if self.line.len() > MAX_LINE {
                bail!("line {} has over {MAX_LINE} bytes; expected short lines", self.number);
            }
        }
        Ok(Some((self.number, self.line.trim_ascii_end())))
    }

    /// The next question of a dialogue, and its number. `#` starts a comment line. `flush` sends the
    /// answers so far, and is called before any wait.
    pub fn next_question(
        &mut self,
        mut flush: impl FnMut() -> io::Result<()>,
    ) -> Result<Option<(u64, &[u8])>> {
        loop {
            if self.may_wait() {
                flush()?;
            }
            match self.next_line().context("standard input")? {
                None => return Ok(None),
                Some((_, [b'#', ..])) => {}
                Some(_) => return Ok(Some((self.number, self.line.trim_ascii_end()))),
            }
        }
    }

    /// From the end of a line, moves to the next byte that is not blank, and shows it.
    #[inline]
    pub(super) fn start_line(&mut self) -> io::Result<Option<u8>> {
        loop {
            let Some(&byte) = self.stream.peek(1)?.first() else { return Ok(None) };
            match byte {
                b'\n' | b'\r' | b' ' | b'\t' => {
                    self.number += u64::from(byte == b'\r' || byte == b'\n' && !self.after_cr);
                    self.stream.consume(1);
                }
                // Joined files have a mark at the start of each.
                0xef if self.stream.starts_with(BOM)? => self.stream.consume(BOM.len()),
                _ => {
                    self.after_cr = false;
                    return Ok(Some(byte));
                }
            }
            self.after_cr = byte == b'\r';
        }
    }

    /// The bytes that come next and can be had without waiting, line ends included.
    #[inline]
    pub(super) fn buffered(&self) -> &[u8] {
        self.stream.buffered()
    }

    /// Inside a line, moves past `len` of the buffered bytes, which hold `ends` line feeds.
    #[inline]
    pub(super) fn pass(&mut self, len: usize, ends: u64) {
        self.stream.consume(len);
        self.number += ends;
    }

    /// The next bytes of the current line, or `None` at its end.
    #[inline]
    pub(super) fn piece(&mut self) -> io::Result<Option<&[u8]>> {
        piece(&mut self.stream)
    }

    /// Moves to the end of the current line.
    pub(super) fn skip_line(&mut self) -> io::Result<()> {
        while self.piece()?.is_some() {}
        Ok(())
    }
}

#[inline]
fn piece(stream: &mut Stream) -> io::Result<Option<&[u8]>> {
    let bytes = stream.fill_buf()?;
    if matches!(bytes, [] | [b'\n' | b'\r', ..]) {
        return Ok(None);
    }
    let len = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
    Ok(Some(stream.take_buffered(len)))
}

/// Parses a whole number from 0 to `u64::MAX`.
pub fn number(field: &[u8]) -> Result<u64> {
    match str::from_utf8(field).ok().and_then(|field| field.parse().ok()) {
        Some(number) => Ok(number),
        None if !field.is_empty() && field.iter().all(u8::is_ascii_digit) => {
            bail!("the number {} is too large; the limit is {}", quoted(field), u64::MAX)
        }
        None => bail!("{} is not a number; expected decimal digits only", quoted(field)),
    }
}

/// The start of `bytes` in quotes, safe to show on a terminal.
pub fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    format!("'{}{}'", shown.escape_debug(), if bytes.len() > SHOWN { "..." } else { "" })
}

/// The lines of `text` that are not blank, trimmed.
pub fn trimmed_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|&byte| byte == b'\n' || byte == b'\r')
        .map(|line| line.strip_prefix(BOM).unwrap_or(line).trim_ascii())
        .filter(|line| !line.is_empty())
}
