//! Bytes that are kept for later: in memory while they are few, and else in a temporary file.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Deref;

use memmap2::Mmap;

use super::input::Regular;

/// A writer that takes at most twice its limit in memory. Its file has no name, and goes with it.
pub struct Spool {
    limit: usize,
    /// The bytes after those in the file.
    pending: Vec<u8>,
    file: Option<File>,
}

/// All bytes of a spool or of a file.
pub enum Kept {
    Held(Vec<u8>),
    Mapped(Mmap),
}

impl Spool {
    pub fn new(limit: usize) -> Self {
        debug_assert!(limit > 0);
        Self { limit, pending: Vec::new(), file: None }
    }

    pub fn finish(mut self) -> io::Result<Kept> {
        let Some(file) = &mut self.file else { return Ok(Kept::Held(self.pending)) };
        file.write_all(&self.pending).map_err(in_temporary_file)?;
        let unmapped = || in_temporary_file(io::Error::other("it cannot be mapped"));
        Regular::new(file).ok_or_else(unmapped)?.map_all().map(Kept::Mapped)
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all(&self.pending).map(|()| self.pending.clear())
    }
}

fn in_temporary_file(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let message = format!(
        "cannot use a temporary file in {}: {error}; set TMPDIR to another folder, or raise --memory",
        folder.display()
    );
    io::Error::new(error.kind(), message)
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() == self.limit && !bytes.is_empty() {
            self.spill().map_err(in_temporary_file)?;
        }
        let (len, taken) = (self.pending.len(), bytes.len().min(self.limit - self.pending.len()));
        if len + taken > self.pending.capacity() {
            self.pending.try_reserve_exact((len + taken).max(2 * len).min(self.limit) - len)?;
        }
        self.pending.write(&bytes[..taken])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Deref for Kept {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Held(bytes) => bytes,
            Self::Mapped(map) => map,
        }
    }
}
