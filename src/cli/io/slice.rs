//! A range of a file that several readers share, each at its own place.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;

pub struct Slice<F> {
    file: F,
    /// What is still to be read. The file may end before it does.
    rest: Range<u64>,
}

impl<F: Borrow<File>> Slice<F> {
    pub fn new(file: F, range: Range<u64>) -> Self {
        Self { file, rest: range }
    }

    /// The most bytes that are still to come.
    pub fn left(&self) -> u64 {
        self.rest.end - self.rest.start
    }
}

impl<F: Borrow<File>> Read for Slice<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.left().min(buffer.len() as u64) as usize;
        let (file, buffer) = (self.file.borrow(), &mut buffer[..len]);
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(file, buffer, self.rest.start)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(file, buffer, self.rest.start)?;
        self.rest.start += count as u64;
        Ok(count)
    }
}

/// Reads until `buffer` is full or `reader` ends, and gives the count.
pub fn fill(reader: &mut (impl Read + ?Sized), buffer: &mut [u8]) -> io::Result<usize> {
    let mut count = 0;
    while count < buffer.len() {
        match reader.read(&mut buffer[count..]) {
            Ok(0) => break,
            Ok(more) => count += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(count)
}
