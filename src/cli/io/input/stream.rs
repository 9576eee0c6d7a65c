//! Buffered bytes with look-ahead, and the decoding of UTF-16.

use std::io::{self, BufRead, ErrorKind, Read};

use super::ahead::{Reader, read_ahead};

/// The most bytes that [`Stream::peek`] can show.
/// A fuzzer's inputs are short, and must outgrow it to meet the seams between reads.
pub const LOOK_AHEAD: usize = if cfg!(fuzzing) { 32 } else { 1 << 16 };

/// The UTF-8 byte-order mark.
pub const BOM: &[u8] = "\u{feff}".as_bytes();

/// A buffered reader that can look ahead.
pub struct Stream {
    reader: Reader,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    /// A terminal gives its end only once, so it is remembered.
    ended: bool,
}

impl Stream {
    pub fn new(reader: impl Read + Send + 'static) -> Self {
        let buffer = vec![0; LOOK_AHEAD].into();
        Self { reader: Box::new(reader), buffer, start: 0, end: 0, ended: false }
    }

    /// From now on, another thread reads ahead.
    pub fn read_ahead(&mut self) {
        if !self.ended {
            self.reader =
                read_ahead(std::mem::replace(&mut self.reader, Box::new(io::empty())), LOOK_AHEAD);
        }
    }

    /// The bytes that can be had without waiting.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Consumes `len` of the buffered bytes.
    #[inline]
    pub fn take_buffered(&mut self, len: usize) -> &[u8] {
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }

    /// The next bytes: at least `len <= LOOK_AHEAD` of them, unless the stream ends first.
    #[inline]
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.end - self.start < len {
            self.refill(len)?;
        }
        Ok(self.buffered())
    }

    fn refill(&mut self, len: usize) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < len && !self.ended {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(count) => (self.end, self.ended) = (self.end + count, count == 0),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Whether `prefix` comes next. It waits for no byte beyond the first that differs.
    #[inline]
    pub fn starts_with(&mut self, prefix: &[u8]) -> io::Result<bool> {
        for (at, byte) in prefix.iter().enumerate() {
            if self.peek(at + 1)?.get(at) != Some(byte) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Turns the stream into UTF-8 if it is UTF-16.
    pub fn decode(mut self) -> io::Result<Self> {
        Ok(match utf16_order(self.peek(2)?) {
            Some(unit) => Self::new(Utf16 { stream: self, unit, decoded: Default::default() }),
            None => self,
        })
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.peek(1)?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Stream {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

/// Reads a UTF-16 code unit in one byte order.
pub type Unit = fn([u8; 2]) -> u16;

/// The byte order of text that starts with a UTF-16 byte-order mark or ASCII character.
pub fn utf16_order(head: &[u8]) -> Option<Unit> {
    match head {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// The whole code units of `bytes` as UTF-8. A lone surrogate becomes U+FFFD.
pub fn utf16_to_utf8(bytes: &[u8], unit: Unit) -> Vec<u8> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

struct Utf16 {
    stream: Stream,
    unit: Unit,
    decoded: io::Cursor<Vec<u8>>,
}

impl Read for Utf16 {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            let opens_pair = |bytes: Option<&[u8; 2]>| {
                bytes.is_some_and(|&bytes| (0xd800..0xdc00).contains(&(self.unit)(bytes)))
            };
            let least = if opens_pair(self.stream.peek(2)?.first_chunk()) { 4 } else { 2 };
            let bytes = self.stream.peek(least)?;
            if bytes.len() == 1 {
                return Err(io::Error::other("the UTF-16 text is truncated inside a character"));
            }
            let mut len = bytes.len() / 2 * 2;
            if len > 2 && opens_pair(bytes[..len].last_chunk()) {
                len -= 2;
            }
            self.decoded = io::Cursor::new(utf16_to_utf8(&bytes[..len], self.unit));
            self.stream.consume(len);
        }
        self.decoded.read(out)
    }
}
