//! Writing a file record by record.

use core::fmt;
use core::num::NonZeroU64;

use bytemuck::bytes_of;

use super::Input;
use super::wire::{self, FileHeader, Le64, RecordHeader, Trailer};
use crate::base::digest::Digest;
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::succinct::set::Set;
use crate::succinct::set::row::{NARROW, WIDE};

/// Writes a `.tsy` file from front to back, in constant memory. [`File`](super::File) has an
/// example.
///
/// The bytes go to a *sink*, a function that takes all of a slice or fails. Many slices are short,
/// so a sink should buffer. Without [`finish`](Self::finish), or after an error, the bytes do not
/// open.
pub struct FileWriter<S> {
    sink: S,
    checksum: Digest,
    bytes: u64,
    records: u64,
}

impl<E, S: FnMut(&[u8]) -> Result<(), E>> FileWriter<S> {
    /// Writes the header of a file for `tau`, in constant time.
    ///
    /// # Errors
    /// Those of the sink.
    pub fn new(tau: NonZeroU64, input: Input, sink: S) -> Result<Self, E> {
        let mut writer = Self { sink, checksum: Digest::new(), bytes: 0, records: 0 };
        writer.write(bytes_of(&FileHeader {
            magic: wire::MAGIC,
            version: wire::VERSION.to_le_bytes(),
            codec: wire::CODEC,
            input: input as u8,
            tau: Le64::new(tau.get()),
        }))?;
        Ok(writer)
    }

    /// [`new`](Self::new) for the `tau` that a sampler takes. The [crate's page](crate) has an
    /// example.
    ///
    /// # Errors
    /// [`Error::ZeroTau`], as the sink's kind of error, and those of the sink.
    pub fn for_tau(tau: usize, input: Input, sink: S) -> Result<Self, E>
    where
        E: From<Error>,
    {
        Self::new(NonZeroU64::new(tau as u64).ok_or(Error::ZeroTau)?, input, sink)
    }

    /// Writes a [`Record`](super::Record) with these fields, in time linear in its size.
    ///
    /// # Errors
    /// Those of the sink.
    pub fn push(
        &mut self,
        name: &[u8],
        text_len: u64,
        digest: u64,
        rule: Rule,
        set: &Set<'_>,
    ) -> Result<(), E> {
        let encoding = set.encoding();
        self.write(bytes_of(&RecordHeader {
            name_bytes: Le64::new(name.len() as u64),
            text_len: Le64::new(text_len),
            digest: Le64::new(digest),
            universe: Le64::new(set.universe()),
            len: Le64::new(set.len()),
            encoding_bits: Le64::new(encoding.bits()),
            support_bytes: Le64::new(set.support().len() as u64),
            rule: rule.id(),
            order: set.shape.order as u8,
            shift: set.shape.shift as u8,
            row_bytes: if set.shape.wide { WIDE } else { NARROW } as u8,
        }))?;
        self.write(name)?;
        if let Some((last, whole)) = encoding.bytes().split_last() {
            // A borrowed encoding may have any bits after its end.
            self.write(whole)?;
            self.write(&[last & u8::MAX << (encoding.bits().wrapping_neg() % 8)])?;
        }
        self.write(set.support())?;
        self.records += 1;
        Ok(())
    }

    /// Ends the file, in constant time, and returns its size in bytes.
    ///
    /// # Errors
    /// Those of the sink.
    pub fn finish(mut self) -> Result<u64, E> {
        let size = self.bytes + (size_of::<Trailer>() + size_of::<Le64>()) as u64;
        self.write(bytes_of(&Trailer {
            records: Le64::new(self.records),
            file_bytes: Le64::new(size),
        }))?;
        self.write(&self.checksum.finish().to_le_bytes())?;
        Ok(size)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), E> {
        self.checksum.update(bytes);
        self.bytes += bytes.len() as u64;
        (self.sink)(bytes)
    }
}

impl<S> fmt::Debug for FileWriter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileWriter").field("records", &self.records).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<S> defmt::Format for FileWriter<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "FileWriter {{ records: {}, .. }}", self.records);
    }
}
