//! A stretch of a record, which several threads can read at once.

use std::ops::Range;

use anyhow::{Context, Result};

use super::regular::Regular;

/// The bytes of a cache line.
const LINE: usize = 64;

pub enum Window<'a> {
    /// Symbols that have been read.
    Held(&'a [u8]),
    /// `len` bytes from `start` in a file, which are read when they are asked for.
    Unread { file: &'a Regular, label: &'a str, start: u64, len: usize },
}

impl Window<'_> {
    pub fn len(&self) -> usize {
        match *self {
            Self::Held(symbols) => symbols.len(),
            Self::Unread { len, .. } => len,
        }
    }

    /// The symbols at the offsets `part`, read into `buffer` if need be.
    pub fn get<'a>(&'a self, part: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        match *self {
            Self::Held(symbols) => Ok(&symbols[part]),
            Self::Unread { file, label, start, .. } => {
                let (from, room) = (start + part.start as u64, part.len().saturating_add(LINE));
                buffer.try_reserve(room.saturating_sub(buffer.len()))?;
                buffer.resize(room, 0);
                // Some processors copy several times slower unless both ends are aligned alike.
                let skip = (from as usize).wrapping_sub(buffer.as_ptr().addr()) % LINE;
                let buffer = &mut buffer[skip..skip + part.len()];
                file.read_at(from, buffer)
                    .with_context(|| format!("{label}: cannot read it to its end"))?;
                Ok(buffer)
            }
        }
    }
}
