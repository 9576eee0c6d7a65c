//! An open file or standard input, before its format is known.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::Result;

use super::regular::Regular;
use super::stream::{LOOK_AHEAD, Stream};
use super::{Lines, detect, is_stdin};

/// What a file holds, to be taken as bytes or as lines.
pub struct Contents {
    pub(super) regular: Option<Regular>,
    pub(super) stream: Stream,
    read: Vec<u8>,
}

impl Contents {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (regular, stream) = if is_stdin(path) {
            (None, Stream::new(io::stdin()))
        } else {
            let file = File::open(path)?;
            (Regular::new(&file), Stream::new(file))
        };
        Ok(Self { regular, stream, read: Vec::new() })
    }

    /// Decompresses the file if it is gzip, and says whether it was.
    pub fn gunzip(self) -> Result<(Self, bool)> {
        let (mut stream, gzip) = self.stream.gunzip()?;
        detect::refuse_compressed(stream.peek(LOOK_AHEAD)?)?;
        Ok((Self { regular: self.regular.filter(|_| !gzip), stream, read: self.read }, gzip))
    }

    /// The first bytes, which stay unread.
    pub fn head(&mut self) -> io::Result<&[u8]> {
        self.stream.peek(LOOK_AHEAD)
    }

    /// Whether the first bytes could be lines of text.
    pub fn is_text(&mut self) -> io::Result<bool> {
        Ok(detect::is_text(self.head()?))
    }

    pub fn bytes(&mut self) -> io::Result<&[u8]> {
        match &mut self.regular {
            Some(file) => file.bytes(),
            None => self.stream.read_to_end(&mut self.read).map(|_| &self.read[..]),
        }
    }

    pub fn lines(self) -> io::Result<Lines> {
        Lines::new(self.stream)
    }
}
