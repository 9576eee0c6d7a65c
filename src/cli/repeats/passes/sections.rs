//! A work file, of which each reader takes a few long pieces.
//!
//! ```text
//! file   = START, run..., index, length of the index (8 bytes), checksum of the index (4 bytes)
//! run    = its sections side by side, and then a mark before the first and after each
//! mark   = an offset in the file (8 bytes), the checksum of the run up to there (4 bytes)
//! ```
//!
//! Files are not synced, so after a power cut one may have holes. The checksums show them.

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, ensure};
use bytemuck::{Pod, Zeroable, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};
use crc32fast::Hasher;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cli::io::slice::Slice;
use crate::cli::repeats::scratch::{JOB_FOLDER, Scratch};

const START: &[u8; 8] = b"tausync\n";

/// The bytes that are written at once, and that a reader of records takes.
const STEP: usize = 1 << 18;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Mark {
    offset: u64,
    checksum: u32,
}

const MARK: u64 = size_of::<Mark>() as u64;

pub fn damaged() -> anyhow::Error {
    anyhow!("a work file is damaged; remove the folder {JOB_FOLDER} in --work-dir, and run again")
}

fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> Result<()> {
    read_exact(&mut Slice::new(file, offset..u64::MAX), bytes)
}

fn read_exact(reader: &mut impl Read, bytes: &mut [u8]) -> Result<()> {
    reader.read_exact(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => damaged(),
        _ => anyhow::Error::from(error).context("cannot read a work file"),
    })
}

#[derive(Serialize, Deserialize)]
pub struct Index {
    /// For each run, the offset of its marks.
    pub runs: Vec<u64>,
    /// For each section, its bytes in all runs.
    pub totals: Vec<u64>,
    note: Vec<u8>,
}

impl Index {
    pub fn read(file: &File) -> Result<Self> {
        let end = file.metadata()?.len().checked_sub(MARK).ok_or_else(damaged)?;
        let mut last = Mark::zeroed();
        read_at(file, end, bytes_of_mut(&mut last))?;
        let start = end.checked_sub(last.offset).ok_or_else(damaged)?;
        let mut bytes = Vec::new();
        Slice::new(file, start..end).read_to_end(&mut bytes)?;
        ensure!(crc32fast::hash(&bytes) == { last.checksum }, damaged());
        postcard::from_bytes(&bytes).map_err(|_| damaged())
    }

    /// What the writer has left for whoever plans the next stage.
    pub fn note<T: DeserializeOwned>(&self) -> Result<T> {
        postcard::from_bytes(&self.note).map_err(|_| damaged())
    }
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("our types are all encodable")
}

pub struct Writer<'a> {
    file: &'a File,
    scratch: &'a Scratch,
    /// The bytes in the file, and those after them. The first `hashed` of these are in the `checksum`, or need not be.
    written: u64,
    held: Vec<u8>,
    hashed: usize,
    checksum: Hasher,
    /// Those of the run so far. The last is where the open section starts.
    marks: Vec<Mark>,
    index: Index,
}

impl<'a> Writer<'a> {
    /// Begins an empty `file`, whose runs have so many `sections`.
    pub fn new(file: &'a File, sections: usize, scratch: &'a Scratch) -> Self {
        Self {
            file,
            scratch,
            written: 0,
            held: START.into(),
            hashed: START.len(),
            checksum: Hasher::new(),
            marks: Vec::new(),
            index: Index { runs: Vec::new(), totals: vec![0; sections], note: Vec::new() },
        }
    }

    fn hash_held(&mut self) {
        self.checksum.update(&self.held[self.hashed..]);
        self.hashed = self.held.len();
    }

    fn flush(&mut self) -> Result<()> {
        self.hash_held();
        self.file.write_all(&self.held).with_context(|| self.scratch.cannot_write())?;
        (self.written, self.hashed) = (self.written + self.held.len() as u64, 0);
        self.held.clear();
        Ok(())
    }

    #[inline]
    fn append(&mut self, mut bytes: &[u8]) -> Result<()> {
        while bytes.len() > STEP - self.held.len() {
            let (first, rest) = bytes.split_at(STEP - self.held.len());
            self.held.extend_from_slice(first);
            self.flush()?;
            bytes = rest;
        }
        self.held.extend_from_slice(bytes);
        Ok(())
    }

    /// Ends the sections before this one.
    fn open(&mut self, section: usize) {
        debug_assert!(section + 1 >= self.marks.len());
        self.hash_held();
        let offset = self.written + self.held.len() as u64;
        self.marks.resize(section + 1, Mark { offset, checksum: self.checksum.clone().finalize() });
    }

    /// Adds to a `section`. Within a run the sections come in their order.
    #[inline]
    pub fn put<T: Pod>(&mut self, section: usize, records: &[T]) -> Result<()> {
        if section + 1 != self.marks.len() {
            self.open(section);
        }
        self.append(cast_slice(records))
    }

    pub fn end_run(&mut self) -> Result<()> {
        self.open(self.index.totals.len());
        let marks = std::mem::take(&mut self.marks);
        for (total, pair) in self.index.totals.iter_mut().zip(marks.windows(2)) {
            *total += pair[1].offset - pair[0].offset;
        }
        self.index.runs.push(self.written + self.held.len() as u64);
        self.append(cast_slice(&marks))?;
        (self.hashed, self.checksum) = (self.held.len(), Hasher::new());
        Ok(())
    }

    pub fn finish(mut self, note: &impl Serialize) -> Result<Index> {
        debug_assert!(self.marks.is_empty());
        self.index.note = encode(note);
        let bytes = encode(&self.index);
        let last = Mark { offset: bytes.len() as u64, checksum: crc32fast::hash(&bytes) };
        self.append(&bytes)?;
        self.append(bytes_of(&last))?;
        self.flush().map(|()| self.index)
    }
}

/// Some adjacent sections of a run. Their checksum is checked as the last byte is read.
pub struct Portion<F> {
    bytes: Slice<F>,
    checksum: Hasher,
    expected: u32,
}

impl<F: std::borrow::Borrow<File>> Portion<F> {
    pub fn open(file: F, run: u64, sections: Range<usize>) -> Result<Self> {
        let [mut first, mut last] = [Mark::zeroed(); 2];
        read_at(file.borrow(), run + sections.start as u64 * MARK, bytes_of_mut(&mut first))?;
        read_at(file.borrow(), run + sections.end as u64 * MARK, bytes_of_mut(&mut last))?;
        let (start, end) = (first.offset, last.offset);
        ensure!([START.len() as u64, start, end, run].is_sorted(), damaged());
        let checksum = Hasher::new_with_initial(first.checksum);
        Ok(Self { bytes: Slice::new(file, start..end), checksum, expected: last.checksum })
    }

    /// The bytes that are still to be read.
    pub fn left(&self) -> u64 {
        self.bytes.left()
    }

    /// Adds up to `most` to the `records`, and gives their number.
    fn read<T: Pod>(&mut self, records: &mut Vec<T>, most: usize) -> Result<usize> {
        let count = self.left().div_ceil(size_of::<T>() as u64).min(most as u64) as usize;
        let start = records.len();
        records.try_reserve(count)?;
        records.resize(start + count, T::zeroed());
        let bytes = cast_slice_mut(&mut records[start..]);
        read_exact(&mut self.bytes, bytes)?;
        self.checksum.update(bytes);
        ensure!(self.left() > 0 || self.checksum.clone().finalize() == self.expected, damaged());
        Ok(count)
    }

    /// Adds the next few to `records`, and gives whether there were any.
    pub fn read_some<T: Pod>(&mut self, records: &mut Vec<T>) -> Result<bool> {
        Ok(self.left() > 0 && self.read(records, STEP / size_of::<T>())? > 0)
    }

    /// Adds the rest to `records`.
    pub fn read_all<T: Pod>(mut self, records: &mut Vec<T>) -> Result<()> {
        self.read(records, usize::MAX).map(drop)
    }
}

/// It is given the same sections of each run, with the number of that run.
pub type Visitor<'a> = &'a mut dyn FnMut(usize, Portion<&File>) -> Result<()>;

/// Divides the sections with these `totals` into ranges of at most `most` bytes, or of one section. Each comes with
/// its bytes, of which it has some.
pub fn batches(totals: &[u64], most: u64) -> Vec<(Range<usize>, u64)> {
    let mut batches = Vec::<(Range<usize>, u64)>::new();
    for (section, &total) in totals.iter().enumerate().filter(|&(_, &total)| total > 0) {
        match batches.last_mut() {
            Some((range, bytes)) if *bytes + total <= most => {
                (range.end, *bytes) = (section + 1, *bytes + total)
            }
            _ => batches.push((section..section + 1, total)),
        }
    }
    batches
}
