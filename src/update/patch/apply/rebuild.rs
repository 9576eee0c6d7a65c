//! Making the new file from the steps of a BSDIFF40 or detools patch: add differences to some old
//! bytes, insert some new bytes, and seek in the old file.

use super::NewFile;
use crate::base::bits::{Buffer, OrBug, Workspace};
use crate::update::patch::Error;

/// The bytes that are decoded at a time.
pub(super) const BUFFER: usize = 1 << 16;

/// A compressed part of a patch.
pub(super) trait Stream {
    /// Decodes into a non-empty `buffer`, and gives the bytes written: 0 only at the stream's end.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error>;

    /// What it holds, as a plural.
    fn name(&self) -> &'static str;

    fn ends_too_soon(&self) -> Error {
        let name = self.name();
        Error::bad_patch(format_args!("the patch is cut or damaged: its {name} end too soon"))
    }

    fn fill(&mut self, mut buffer: &mut [u8]) -> Result<(), Error> {
        while !buffer.is_empty() {
            match self.read(buffer)? {
                0 => return Err(self.ends_too_soon()),
                written => buffer = buffer.get_mut(written..).or_bug(),
            }
        }
        Ok(())
    }
}

/// A number of a patch that counts bytes.
pub(super) fn size(number: i64) -> Result<u64, Error> {
    u64::try_from(number).map_err(|_| Error::damaged("it has a negative size"))
}

pub(super) struct Rebuild<'a, 'b, 'c> {
    old: &'a [u8],
    /// Where the next addition reads. Between additions it may lie outside `old`.
    from: i64,
    /// The end of the farthest addition in `old`.
    pub(super) reach: usize,
    out: &'a mut NewFile<'b, 'c>,
    /// The bytes that the new file still lacks.
    missing: u64,
    buffer: Buffer<'a, u8>,
}

impl<'a, 'b, 'c> Rebuild<'a, 'b, 'c> {
    pub(super) fn new(
        old: &'a [u8],
        new_len: u64,
        out: &'a mut NewFile<'b, 'c>,
    ) -> Result<Self, Error> {
        out.start(new_len)?;
        let buffer = Workspace::heap().take(BUFFER)?;
        Ok(Self { old, from: 0, reach: 0, out, missing: new_len, buffer })
    }

    pub(super) fn is_done(&self) -> bool {
        self.missing == 0
    }

    /// Fails unless the new file has room for `len` more bytes.
    pub(super) fn check_room(&self, len: u64) -> Result<(), Error> {
        if len > self.missing {
            return Err(Error::damaged("it goes past the size that it states"));
        }
        Ok(())
    }

    /// Writes the sums of `len` old bytes and as many `differences`.
    pub(super) fn add(&mut self, len: u64, differences: &mut impl Stream) -> Result<(), Error> {
        self.check_room(len)?;
        let Self { old, from, .. } = *self;
        let source = || old.get(usize::try_from(from).ok()?..)?.get(..usize::try_from(len).ok()?);
        let source = if len == 0 { Some(&[][..]) } else { source() }.ok_or_else(|| {
            Error::bad_patch(format_args!(
                "the patch reads outside the {} bytes of OLD; is it for another file?",
                old.len()
            ))
        })?;
        for old in source.chunks(BUFFER) {
            let bytes = self.buffer.get_mut(..old.len()).or_bug();
            differences.fill(bytes)?;
            bytes.iter_mut().zip(old).for_each(|(byte, old)| *byte = byte.wrapping_add(*old));
            self.out.write(bytes)?;
        }
        (self.from, self.missing) = (from.wrapping_add_unsigned(len), self.missing - len);
        if len > 0 {
            self.reach = self.reach.max(self.from as usize);
        }
        Ok(())
    }

    /// Writes `len` bytes of `insertions`.
    pub(super) fn insert(&mut self, len: u64, insertions: &mut impl Stream) -> Result<(), Error> {
        self.check_room(len)?;
        for start in (0..len).step_by(BUFFER) {
            let bytes = self.buffer.get_mut(..(len - start).min(BUFFER as u64) as usize).or_bug();
            insertions.fill(bytes)?;
            self.out.write(bytes)?;
        }
        self.missing -= len;
        Ok(())
    }

    /// Ends a step. The seek wraps, so that seeks which cancel each other do so however far they go.
    pub(super) fn seek(&mut self, distance: i64) -> Result<(), Error> {
        self.from = self.from.wrapping_add(distance);
        // Steps may be empty, and the caller must be able to stop a long row of those too.
        Ok(self.out.job.crew.check()?)
    }
}
