//! Opening a file in place.

use core::fmt;
use core::iter::FusedIterator;

use super::wire::{self, FileHeader, Le64, RecordHeader, Trailer, take_first, take_last};
use super::{FileError, Input, Record};
use crate::Rule;
use crate::base::digest::Digest;
use crate::succinct::set::query::{Memory, Set};
use crate::succinct::set::row::{NARROW, WIDE};
use crate::succinct::set::support::{MAX_ORDER, SupportShape};

/// A `.tsy` file, read in place: no copy, no allocator, any alignment.
///
/// ```
/// use tausync::set::{Digest, File, FileWriter, Input, Set};
/// use tausync::{Rule, Workspace};
///
/// let text = b"abracadabra, abracadabra";
/// let mut words = [0; Set::workspace_words(24, 3)];
/// let set = Set::from_positions([0, 4, 13], 24, &mut Workspace::lend(&mut words))?;
///
/// let mut bytes = Vec::new();
/// let sink = |part: &[u8]| std::io::Write::write_all(&mut bytes, part);
/// let mut writer = FileWriter::new(5.try_into()?, Input::Raw, sink)?;
/// writer.push(b"", 24, Digest::of(text), Rule::Scan, &set)?;
/// writer.finish()?;
///
/// let record = File::open(&bytes)?.find(b"").ok_or("no such record")?;
/// assert_eq!(record.set.succ(5), Some(13));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct File<'a> {
    version: u16,
    codec: u8,
    input: Input,
    tau: u64,
    body: Body<'a>,
}

/// The bytes of `records` records.
#[derive(Clone, Copy)]
struct Body<'a> {
    bytes: &'a [u8],
    records: usize,
}

impl<'a> File<'a> {
    /// The bytes that every `.tsy` file starts with.
    pub const MAGIC: [u8; 8] = wire::MAGIC;

    /// Checks the checksum and every header, in time linear in the size of the file.
    ///
    /// A file whose checksum was made to fit wrong contents may open. Its sets then give
    /// meaningless answers, in the usual time and without a panic; [`Set::is_well_formed`] tells.
    ///
    /// # Errors
    /// Each variant of [`FileError`].
    pub fn open(bytes: &'a [u8]) -> Result<Self, FileError> {
        let (header, body, trailer) = unseal(bytes)?;
        let (version, codec, tau) =
            (u16::from_le_bytes(header.version), header.codec, header.tau.get());
        if codec != wire::CODEC {
            return Err(FileError::UnknownCodec { id: codec });
        }
        let input = match (version, header.input, tau) {
            (1.., 0, 1..) => Input::Raw,
            (1.., 1, 1..) => Input::Sequences,
            _ => return Err(FileError::Malformed { offset: 0 }),
        };
        let (mut rest, mut records) = (body, 0);
        let end = size_of::<FileHeader>() + body.len();
        while !rest.is_empty() {
            let offset = end - rest.len();
            take_record(&mut rest, offset)?;
            records += 1;
        }
        if records as u64 != trailer.records.get() {
            return Err(FileError::Malformed { offset: end });
        }
        Ok(Self { version, codec, input, tau, body: Body { bytes: body, records } })
    }

    /// The version of the format that the file is written in.
    pub const fn version(&self) -> u16 {
        self.version
    }

    /// The id of the codec that the sets are stored by.
    pub const fn codec(&self) -> u8 {
        self.codec
    }

    /// What the texts were read from.
    pub const fn input(&self) -> Input {
        self.input
    }

    /// The tau of all sets, which is positive.
    pub const fn tau(&self) -> u64 {
        self.tau
    }

    /// The records in the order of their writing, in constant time each.
    pub const fn records(&self) -> Records<'a> {
        Records(self.body)
    }

    /// The first record called `name`, in time linear in the records before it and their names.
    pub fn find(&self, name: &[u8]) -> Option<Record<'a>> {
        self.records().find(|record| record.name == name)
    }
}

/// The header, the records' bytes and the trailer of an undamaged file of a known version.
fn unseal(bytes: &[u8]) -> Result<(&FileHeader, &[u8], &Trailer), FileError> {
    if bytes.is_empty() || bytes.iter().zip(wire::MAGIC).any(|(&byte, magic)| byte != magic) {
        return Err(FileError::NotTsy);
    }
    // A newer version may have changed all that follows its number.
    if let Some(&[.., low, high]) = bytes.first_chunk::<10>()
        && let version = u16::from_le_bytes([low, high])
        && version > wire::VERSION
    {
        return Err(FileError::NewerVersion { version });
    }
    let wrong_size = FileError::WrongSize { bytes: bytes.len() };
    let mut body = bytes;
    let checksum: &Le64 = take_last(&mut body).ok_or(wrong_size)?;
    let sealed = body;
    let header = take_first(&mut body).ok_or(wrong_size)?;
    let trailer: &Trailer = take_last(&mut body).ok_or(wrong_size)?;
    if trailer.file_bytes.get() != bytes.len() as u64 {
        return Err(wrong_size);
    }
    if checksum.get() != Digest::of(sealed) {
        return Err(FileError::Checksum);
    }
    Ok((header, body, trailer))
}

/// Removes the record at the front of `bytes`, which is at `offset` in the file.
fn take_record<'a>(bytes: &mut &'a [u8], offset: usize) -> Result<Record<'a>, FileError> {
    let malformed = FileError::Malformed { offset };
    let header: &RecordHeader = take_first(bytes).ok_or(malformed)?;
    let rule = Rule::from_id(header.rule).ok_or(FileError::UnknownRule { id: header.rule })?;
    let mut take = |size: u64| {
        usize::try_from(size).ok().and_then(|size| bytes.split_off(..size)).ok_or(malformed)
    };
    let name = take(header.name_bytes.get())?;
    let encoding = take(header.encoding_bits.get().div_ceil(8))?;
    let support = take(header.support_bytes.get())?;
    let shape = SupportShape {
        universe: header.universe.get(),
        len: header.len.get(),
        bits: header.encoding_bits.get(),
        support_bytes: support.len(),
        order: header.order.into(),
        shift: header.shift.into(),
        wide: usize::from(header.row_bytes) == WIDE,
    };
    // A member takes two bits or more, so no iteration is longer than the file.
    let plausible = shape.len <= shape.universe.min(shape.bits / 2)
        && support.len() as u64 <= shape.bits / 8
        && shape.order <= MAX_ORDER
        && shape.shift < u64::BITS
        && matches!(header.row_bytes.into(), NARROW | WIDE);
    if !plausible {
        return Err(malformed);
    }
    let set = Set::from_parts(Memory::Borrowed(encoding), Memory::Borrowed(support), shape);
    Ok(Record { name, text_len: header.text_len.get(), digest: header.digest.get(), rule, set })
}

/// The records of a [`File`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Records<'a>(Body<'a>);

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        self.0.records = self.0.records.checked_sub(1)?;
        // Opening the file has parsed these bytes, so no offset is ever reported.
        take_record(&mut self.0.bytes, 0).ok()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.records, Some(self.0.records))
    }
}

impl ExactSizeIterator for Records<'_> {}

impl FusedIterator for Records<'_> {}

impl fmt::Debug for Body<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} records in {} bytes", self.records, self.bytes.len())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Body<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{} records in {} bytes", self.records, self.bytes.len());
    }
}
