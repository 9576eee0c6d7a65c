//! Making the new file from a patch's steps, which are the same in every format: add differences to
//! some old bytes, insert some new bytes, and seek in the old file.

use std::io::Write;

use anyhow::{Context, Result, anyhow, ensure};

/// The bytes that are decoded at a time.
pub const BUFFER: usize = 1 << 16;

/// A compressed part of a patch.
pub trait Stream {
    /// Decodes into a non-empty `buffer`, and gives the bytes written: 0 only at the stream's end.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;

    /// What it holds, as a plural.
    fn name(&self) -> &'static str;

    fn ends_too_soon(&self) -> anyhow::Error {
        anyhow!("the patch is cut or damaged: its {} end too soon", self.name())
    }

    fn fill(&mut self, mut buffer: &mut [u8]) -> Result<()> {
        while !buffer.is_empty() {
            let written = self.read(buffer)?;
            ensure!(written > 0, self.ends_too_soon());
            buffer = &mut buffer[written..];
        }
        Ok(())
    }
}

/// A number of a patch that counts bytes.
pub fn size(number: i64) -> Result<u64> {
    u64::try_from(number).ok().context("the patch is damaged: it has a negative size")
}

pub struct Rebuild<'a, W> {
    old: &'a [u8],
    /// Where the next addition reads. Between additions it may lie outside `old`.
    from: i64,
    out: W,
    /// The bytes that the new file still lacks.
    missing: u64,
    buffer: Vec<u8>,
}

impl<'a, W: Write> Rebuild<'a, W> {
    pub fn new(old: &'a [u8], new_len: u64, out: W) -> Self {
        Self { old, from: 0, out, missing: new_len, buffer: vec![0; BUFFER] }
    }

    pub fn is_done(&self) -> bool {
        self.missing == 0
    }

    /// Fails unless the new file has room for `len` more bytes.
    pub fn check_room(&self, len: u64) -> Result<()> {
        ensure!(len <= self.missing, "the patch is damaged: it goes past the size that it states");
        Ok(())
    }

    /// Writes the sums of `len` old bytes and as many `differences`.
    pub fn add(&mut self, len: u64, differences: &mut impl Stream) -> Result<()> {
        self.check_room(len)?;
        let Self { old, from, .. } = *self;
        let source = || old.get(usize::try_from(from).ok()?..)?.get(..usize::try_from(len).ok()?);
        let source = if len == 0 { Some(&[][..]) } else { source() }.with_context(|| {
            let len = old.len();
            format!("the patch reads outside the {len} bytes of OLD; is it for another file?")
        })?;
        for old in source.chunks(BUFFER) {
            let bytes = &mut self.buffer[..old.len()];
            differences.fill(bytes)?;
            bytes.iter_mut().zip(old).for_each(|(byte, old)| *byte = byte.wrapping_add(*old));
            self.out.write_all(bytes)?;
        }
        (self.from, self.missing) = (from.wrapping_add_unsigned(len), self.missing - len);
        Ok(())
    }

    /// Writes `len` bytes of `insertions`.
    pub fn insert(&mut self, len: u64, insertions: &mut impl Stream) -> Result<()> {
        self.check_room(len)?;
        for start in (0..len).step_by(BUFFER) {
            let bytes = &mut self.buffer[..(len - start).min(BUFFER as u64) as usize];
            insertions.fill(bytes)?;
            self.out.write_all(bytes)?;
        }
        self.missing -= len;
        Ok(())
    }

    /// It wraps, so that seeks which cancel each other do so however far they go.
    pub fn seek(&mut self, distance: i64) {
        self.from = self.from.wrapping_add(distance);
    }
}
