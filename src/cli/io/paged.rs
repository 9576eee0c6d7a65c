//! A file or a disk that is read and written in place, in small pieces, through a cache.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use super::input::label;
use super::output::{self, Place};

const BLOCK: usize = 1 << 15;
const BLOCKS: usize = 61;

#[derive(Default)]
struct Block {
    /// Where `bytes` start in the file, once they are read.
    start: Option<usize>,
    bytes: Vec<u8>,
    changed: Option<Range<usize>>,
}

impl Block {
    fn write_back(&mut self, mut file: &File) -> io::Result<()> {
        let Some((start, changed)) = self.start.take().zip(self.changed.take()) else {
            return Ok(());
        };
        file.seek(SeekFrom::Start((start + changed.start) as u64))?;
        file.write_all(&self.bytes[changed])
    }
}

/// Only [`sync`](Self::sync) makes sure that writes reach the file. Its errors name the file.
pub struct Paged {
    file: File,
    name: String,
    len: usize,
    blocks: Vec<Block>,
    is_synced: bool,
}

impl Paged {
    /// Opens the file or the disk at `path` for this process alone.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::with(path, || {
            if let Place::Passing(_) = Place::of(path)? {
                return Err(io::Error::new(
                    ErrorKind::InvalidInput,
                    "it is neither a file nor a disk",
                ));
            }
            let mut options = File::options();
            // With this flag Linux refuses a disk that is mounted, and opens any other file as usual.
            #[cfg(target_os = "linux")]
            std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_EXCL);
            options.read(true).write(true).open(path)
        })
    }

    /// Makes an empty file, whose name outlasts a power cut.
    pub fn create(path: &Path) -> io::Result<Self> {
        Self::with(path, || {
            let path = output::follow_links(path)?;
            let file = File::create_new(&path)?;
            output::sync_name(&path).map(|()| file)
        })
    }

    fn with(path: &Path, open: impl FnOnce() -> io::Result<File>) -> io::Result<Self> {
        let name = label(path);
        let open = || {
            let mut file = open()?;
            // A file system without locks is used all the same.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(io::Error::new(
                    ErrorKind::ResourceBusy,
                    "another process is updating it",
                ));
            }
            let len = file.seek(SeekFrom::End(0))?.try_into().or(Err(ErrorKind::FileTooLarge))?;
            Ok((file, len))
        };
        let (file, len) = open().map_err(|error| named(&name, error))?;
        let blocks = std::iter::repeat_with(Block::default).take(BLOCKS).collect();
        Ok(Self { file, name, len, blocks, is_synced: true })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it is a file, which a disk is not.
    pub fn can_grow(&self) -> bool {
        self.file.metadata().is_ok_and(|about| about.is_file())
    }

    /// Makes it at least `len` bytes long, for good.
    pub fn grow(&mut self, len: usize) -> io::Result<()> {
        if len > self.len {
            self.file.set_len(len as u64).map_err(|error| named(&self.name, error))?;
            (self.len, self.is_synced) = (len, false);
        }
        self.sync()
    }

    pub fn read(&mut self, offset: usize, mut bytes: &mut [u8]) -> io::Result<()> {
        self.each_part(offset, bytes.len(), |block, part| {
            let (first, rest) = std::mem::take(&mut bytes).split_at_mut(part.len());
            first.copy_from_slice(&block.bytes[part]);
            bytes = rest;
        })
    }

    /// Lets `fill` set the `len` bytes from `offset`, a part at a time.
    pub fn write(
        &mut self,
        offset: usize,
        len: usize,
        mut fill: impl FnMut(&mut [u8]),
    ) -> io::Result<()> {
        self.is_synced = false;
        self.each_part(offset, len, |block, part| {
            fill(&mut block.bytes[part.clone()]);
            let earlier = block.changed.take().unwrap_or(part.clone());
            block.changed = Some(earlier.start.min(part.start)..earlier.end.max(part.end));
        })
    }

    /// Returns once all writes would outlast a power cut. Later reads come from the file.
    pub fn sync(&mut self) -> io::Result<()> {
        if !self.is_synced {
            let written = self.blocks.iter_mut().try_for_each(|block| block.write_back(&self.file));
            written
                .and_then(|()| output::sync(&self.file))
                .map_err(|error| named(&self.name, error))?;
            self.is_synced = true;
        }
        Ok(())
    }

    fn each_part(
        &mut self,
        mut offset: usize,
        len: usize,
        mut visit: impl FnMut(&mut Block, Range<usize>),
    ) -> io::Result<()> {
        let end = offset.checked_add(len).filter(|&end| end <= self.len);
        let end = end.ok_or_else(|| named(&self.name, ErrorKind::UnexpectedEof.into()))?;
        while offset < end {
            let (start, block) =
                (offset / BLOCK * BLOCK, &mut self.blocks[offset / BLOCK % BLOCKS]);
            if block.start != Some(start) {
                let mut load = || {
                    block.write_back(&self.file)?;
                    block.bytes.resize(BLOCK.min(self.len - start), 0);
                    self.file.seek(SeekFrom::Start(start as u64))?;
                    self.file.read_exact(&mut block.bytes)
                };
                load().map_err(|error| named(&self.name, error))?;
                block.start = Some(start);
            }
            visit(block, offset - start..BLOCK.min(end - start));
            offset = start + BLOCK;
        }
        Ok(())
    }
}

fn named(name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{name}: {error}"))
}
