//! A regular file, read through a mapping of the part in use.

use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapOptions};

pub struct Mapped {
    file: File,
    len: u64,
    map: Option<Mmap>,
}

impl Mapped {
    /// `None` for what cannot be mapped, such as a pipe or a file that the kernel makes up.
    pub fn new(file: &File) -> Option<Self> {
        let len = file.metadata().ok().filter(|about| about.is_file() && about.len() > 0)?.len();
        let mut mapped = Self { file: file.try_clone().ok()?, len, map: None };
        mapped.map(0, 1).ok()?;
        Some(mapped)
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Maps `len` bytes from `start`, or as many as there are, in place of the last part.
    #[allow(unsafe_code)]
    pub fn map(&mut self, start: u64, len: usize) -> io::Result<()> {
        let len = self.len.saturating_sub(start).min(len as u64) as usize;
        self.map = None;
        if len > 0 {
            // SAFETY: the mapping is read-only and lies inside the file. This program never
            // writes to an input, and its manual asks that no other does while it runs.
            self.map = Some(unsafe { MmapOptions::new().offset(start).len(len).map(&self.file) }?);
        }
        Ok(())
    }

    /// The mapped part.
    pub fn bytes(&self) -> &[u8] {
        self.map.as_deref().unwrap_or_default()
    }
}
