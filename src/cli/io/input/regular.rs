//! A regular file or a block device, which can be mapped whole or read in parts by several threads.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom};

use memmap2::{Mmap, MmapOptions};

pub struct Regular {
    file: File,
    len: u64,
    /// What messages call it.
    label: String,
    whole: Option<Mmap>,
}

impl Regular {
    /// `None` for what cannot be mapped, such as a pipe or a file that the kernel makes up.
    pub fn new(file: &File, label: String) -> Option<Self> {
        let len = match file.metadata().ok()? {
            about if about.is_file() => about.len(),
            about if is_block_device(&about) => device_len(file).ok()?,
            _ => 0,
        };
        if len == 0 {
            return None;
        }
        let regular = Self { file: file.try_clone().ok()?, len, label, whole: None };
        regular.map(0, 1).ok().map(|_| regular)
    }

    /// Standard input, if it is a block device of which nothing has been read.
    #[cfg(unix)]
    pub fn stdin(label: String) -> Option<Self> {
        use std::os::fd::AsFd;
        let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
        let is_whole = is_block_device(&file.metadata().ok()?) && file.stream_position().ok()? == 0;
        is_whole.then(|| Self::new(&file, label))?
    }

    #[cfg(not(unix))]
    pub fn stdin(_: String) -> Option<Self> {
        None
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// All bytes, without a copy.
    pub fn bytes(&mut self) -> io::Result<&[u8]> {
        let map = self.whole.take().map_or_else(|| self.map_whole(), Ok)?;
        Ok(self.whole.insert(map))
    }

    pub fn map_whole(&self) -> io::Result<Mmap> {
        super::cut::watch(&self.file, self.len, &self.label)?;
        self.map(0, usize::try_from(self.len).unwrap_or(usize::MAX))
    }

    /// Fills `buffer` from `start` on. For one pass, a copy that stays in the processor's cache
    /// is faster than a mapping.
    #[cfg(unix)]
    pub fn read_at(&self, start: u64, buffer: &mut [u8]) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(&self.file, buffer, start)
    }

    #[cfg(not(unix))]
    pub fn read_at(&self, start: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.map(start, buffer.len()).map(|part| buffer.copy_from_slice(&part))
    }

    #[allow(unsafe_code)]
    fn map(&self, start: u64, len: usize) -> io::Result<Mmap> {
        // SAFETY: the mapping is read-only, and callers keep it inside the file. This program
        // never writes to an input, and its manual asks that no other does while it runs.
        unsafe { MmapOptions::new().offset(start).len(len).map(&self.file) }
    }
}

#[cfg(unix)]
pub fn is_block_device(about: &Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_block_device(&about.file_type())
}

#[cfg(not(unix))]
pub fn is_block_device(_: &Metadata) -> bool {
    false
}

/// The size of a device that stands at its start. Its metadata has none.
fn device_len(mut device: &File) -> io::Result<u64> {
    let len = device.seek(SeekFrom::End(0))?;
    device.rewind().map(|()| len)
}
