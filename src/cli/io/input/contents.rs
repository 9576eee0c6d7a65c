//! An open file or standard input, before its format is known.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::decompress::Decompressed;
use super::detect;
use super::lines::Lines;
use super::path::{is_stdin, label, open};
use super::regular::Regular;
use super::stream::{LOOK_AHEAD, Stream};
use crate::cli::io::compression::{Compression, Packing};
use crate::cli::io::report::warn;
use crate::update::patch::spool::{Kept, Spool};

/// What a file holds, to be taken as bytes or as lines.
pub struct Contents {
    pub(super) regular: Option<Regular>,
    pub(super) stream: Stream,
    /// The compression that has been taken off.
    pub(super) compression: Option<Compression>,
    path: PathBuf,
    /// All bytes of a pipe, once they have been asked for.
    read: Option<Kept>,
}

impl Contents {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (regular, stream) = if is_stdin(path) {
            (Regular::stdin(label(path)), Stream::new(io::stdin()))
        } else {
            let file = open(path)?;
            (Regular::new(&file, label(path)), Stream::new(file))
        };
        Ok(Self { regular, stream, compression: None, path: path.into(), read: None })
    }

    /// What `reader` gives, as if it were a pipe at `path`.
    pub fn of_reader(reader: impl io::Read + Send + 'static, path: &Path) -> Self {
        Self {
            regular: None,
            stream: Stream::new(reader),
            compression: None,
            path: path.into(),
            read: None,
        }
    }

    /// Decompresses the file if it is compressed.
    pub fn decompress(mut self) -> Result<Self> {
        let head = self.stream.peek(Compression::MAGIC_LEN)?;
        warn_of_false_name(&self.path, head);
        let Some(kind) = Compression::of(head) else { return Ok(self) };
        let mut stream = Stream::new(Decompressed::new(self.stream, kind, label(&self.path)));
        match Compression::of(stream.peek(LOOK_AHEAD)?) {
            // Gzip of gzip is read as raw bytes, with a warning.
            Some(inner) if (kind, inner) != (Compression::Gzip, Compression::Gzip) => bail!(
                "it is compressed with {inner} and again with {kind}; pipe it through '{kind} -dc'"
            ),
            _ => Ok(Self { regular: None, stream, compression: Some(kind), ..self }),
        }
    }

    /// The compression that has been taken off.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// The file, if its bytes are these as they are.
    pub fn regular(&self) -> Option<&Regular> {
        self.regular.as_ref()
    }

    pub fn reader(&mut self) -> &mut (impl io::BufRead + Send) {
        &mut self.stream
    }

    pub fn into_reader(self) -> impl io::BufRead {
        self.stream
    }

    /// The first bytes, which stay unread.
    pub fn head(&mut self) -> io::Result<&[u8]> {
        self.stream.peek(LOOK_AHEAD)
    }

    /// Whether the first bytes could be lines of text.
    pub fn is_text(&mut self) -> io::Result<bool> {
        Ok(detect::is_text(self.head()?))
    }

    /// All bytes. Those of a pipe are held in memory.
    pub fn bytes(&mut self) -> io::Result<&[u8]> {
        self.bytes_within(usize::MAX)
    }

    /// All bytes. Those of a pipe go to a temporary file once they outgrow their share of `memory`.
    pub fn bytes_within(&mut self, memory: usize) -> io::Result<&[u8]> {
        if let Some(file) = &mut self.regular {
            return file.bytes();
        }
        let read = || {
            let mut spool = Spool::within(memory);
            io::copy(&mut self.stream, &mut spool).and_then(|_| spool.finish())
        };
        let kept = self.read.take().map_or_else(read, Ok)?;
        Ok(self.read.insert(kept))
    }

    pub fn lines(self) -> io::Result<Lines> {
        Lines::new(self.stream)
    }
}

/// Warns if the name of `path` promises a compression that its first bytes, `head`, lack. That is
/// how a download looks that has failed, or that a browser has unpacked.
fn warn_of_false_name(path: &Path, head: &[u8]) {
    let found = Compression::of(head);
    let promised = match (Compression::named(path), Packing::named(path)) {
        (Some(kind), _) if found != Some(kind) => kind.to_string(),
        (_, Some(kind)) if Packing::of(head) != Some(kind) => kind.name.into(),
        _ => return,
    };
    let truth = match found {
        Some(kind) => format!("the bytes are {kind}, and are read as that"),
        None if head.is_empty() => "the file is empty; copy or download it again".into(),
        None => "the bytes do not, so they are read as they are".into(),
    };
    warn(format_args!("{}: the name says {promised}, but {truth}", label(path)));
}
