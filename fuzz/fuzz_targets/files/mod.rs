//! What the targets for the command's readers share: a slow pipe, and the model of lines.

use std::io::{self, Cursor, Read};
use std::path::Path;

use tausync::cli::Contents;

pub const NAME: &str = "file";

/// Gives at most so many bytes at a time.
struct Pipe(Cursor<Vec<u8>>, usize);

impl Read for Pipe {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(out)
    }
}

/// `bytes` through a pipe that gives them in pieces of this length, or with 0 all at once.
pub fn contents(bytes: &[u8], piece: u8) -> Contents {
    let piece = if piece == 0 { usize::MAX } else { piece.into() };
    Contents::of_reader(Pipe(Cursor::new(bytes.to_vec()), piece), Path::new(NAME))
}

/// The lines that are not blank, without the blanks and byte-order marks that they start with. It is
/// `None` for UTF-16 that ends inside a code unit.
pub fn lines(bytes: &[u8]) -> Option<Vec<Vec<u8>>> {
    let decoded = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        bytes.len().is_multiple_of(2).then(|| String::from_utf16_lossy(&units).into_bytes())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => decoded(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => decoded(u16::from_be_bytes)?,
        _ => bytes.to_vec(),
    };
    let trimmed = text.split(|&byte| byte == b'\n' || byte == b'\r').map(|mut line| {
        while let [b' ' | b'\t', rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = line {
            line = rest;
        }
        line.to_vec()
    });
    Some(trimmed.filter(|line| !line.is_empty()).collect())
}
