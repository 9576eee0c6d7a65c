//! Bytes that are kept for later: in memory while they are few, and else in a temporary file.

use std::format;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Deref;
use std::vec::Vec;

use memmap2::Mmap;

/// The spools together have one part in this many of the memory for making a patch.
pub(crate) const SPOOLS_PART: usize = 8;

/// There are seven: for two inputs from pipes, the blocks, three streams and the patch. Each takes up
/// to twice its limit.
const SPOOL_LIMITS: usize = 2 * 7;

/// A writer that takes at most twice its limit in memory. Its file has no name, and goes with it.
pub(crate) struct Spool {
    limit: usize,
    /// The bytes after those in the file.
    pending: Vec<u8>,
    file: Option<File>,
}

/// All bytes of a spool or of a file.
pub(crate) enum Kept {
    Held(Vec<u8>),
    Mapped(Mmap),
}

impl Spool {
    /// One of the spools of a patch that is made within so many bytes of `memory`.
    pub(crate) fn within(memory: usize) -> Self {
        let limit = (memory / SPOOLS_PART / SPOOL_LIMITS).max(1 << 16);
        Self { limit, pending: Vec::new(), file: None }
    }

    #[allow(unsafe_code)]
    pub(crate) fn finish(mut self) -> io::Result<Kept> {
        let Some(file) = &mut self.file else { return Ok(Kept::Held(self.pending)) };
        file.write_all(&self.pending).map_err(in_temporary_file)?;
        // SAFETY: the mapping is read-only. The file has no name by which another program could
        // change it, and its only handle ends with this call.
        unsafe { Mmap::map(&*file) }.map(Kept::Mapped).map_err(in_temporary_file)
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all(&self.pending).map(|()| self.pending.clear())
    }
}

fn in_temporary_file(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let message = format!(
        "cannot use a temporary file in {}: {error}; set {variable} to another folder, or allow more memory",
        folder.display()
    );
    io::Error::new(error.kind(), message)
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() == self.limit && !bytes.is_empty() {
            self.spill().map_err(in_temporary_file)?;
        }
        let len = self.pending.len();
        let taken = bytes.get(..self.limit - len).unwrap_or(bytes);
        if len + taken.len() > self.pending.capacity() {
            self.pending
                .try_reserve_exact((len + taken.len()).max(2 * len).min(self.limit) - len)?;
        }
        self.pending.write(taken)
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
