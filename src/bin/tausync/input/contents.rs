//! An open file or standard input, before its format is known.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Result, bail};

use super::decompress::Decompressed;
use super::regular::Regular;
use super::stream::{LOOK_AHEAD, Stream};
use super::{Lines, detect, is_stdin, label};
use crate::compression::Compression;

/// What a file holds, to be taken as bytes or as lines.
pub struct Contents {
    pub(super) regular: Option<Regular>,
    pub(super) stream: Stream,
    /// The compression that has been taken off.
    pub(super) compression: Option<Compression>,
    label: String,
    read: Vec<u8>,
}

impl Contents {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (regular, stream) = if is_stdin(path) {
            (Regular::stdin(), Stream::new(io::stdin()))
        } else {
            let file = File::open(path)?;
            (Regular::new(&file), Stream::new(file))
        };
        Ok(Self { regular, stream, compression: None, label: label(path), read: Vec::new() })
    }

    /// Decompresses the file if it is compressed.
    pub fn decompress(mut self) -> Result<Self> {
        let Some(kind) = Compression::of(self.stream.peek(Compression::MAGIC_LEN)?) else {
            return Ok(self);
        };
        let mut stream = Stream::new(Decompressed::new(self.stream, kind, self.label.clone()));
        match Compression::of(stream.peek(LOOK_AHEAD)?) {
            // Gzip of gzip is read as raw bytes, with a warning.
            Some(inner) if (kind, inner) != (Compression::Gzip, Compression::Gzip) => bail!(
                "it is compressed with {inner} and again with {kind}; pipe it through '{kind} -dc'"
            ),
            _ => Ok(Self { regular: None, stream, compression: Some(kind), ..self }),
        }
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
