//! Applying BSDIFF40: a header, and a bzip2 stream each for the steps, the differences and the
//! inserted bytes.
//!
//! `bspatch` defines the format. It starts each stream where the header says, takes what the steps
//! need, and ignores the rest, and other programs' patches rely on that. We differ only in reading
//! each stream to its end, since that is where its checksum is.

use std::io::{self, ErrorKind, Write};

use anyhow::{Result, bail, ensure};
use bzip2::Decompress;

use super::rebuild::{BUFFER, Rebuild, Stream, size};
use crate::io::decoding::{Fault, step_bzip2};

pub const MAGIC: &[u8; 8] = b"BSDIFF40";

const HEADER_LEN: u64 = 32;

fn number(bytes: [u8; 8]) -> i64 {
    let word = u64::from_le_bytes(bytes);
    let magnitude = (word << 1 >> 1) as i64;
    if word >> 63 == 1 { -magnitude } else { magnitude }
}

struct Bzip2<'a> {
    name: &'static str,
    /// The rest of the patch, past the stream's end too.
    unread: &'a [u8],
    decoder: Decompress,
    ended: bool,
}

impl<'a> Bzip2<'a> {
    fn new(name: &'static str, patch: &'a [u8], start: u64) -> Self {
        let unread = &patch[start.min(patch.len() as u64) as usize..];
        Self { name, unread, decoder: Decompress::new(false), ended: false }
    }

    /// Reads to the end, and so tests the checksum. A stream that the steps have not used may be
    /// left out, which `has_bytes` denies.
    fn finish(mut self, has_bytes: bool) -> Result<()> {
        if has_bytes || self.decoder.total_in() > 0 {
            let mut surplus = vec![0; BUFFER];
            while self.read(&mut surplus)? > 0 {}
        }
        Ok(())
    }
}

impl Stream for Bzip2<'_> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        while !self.ended {
            let step = match step_bzip2(&mut self.decoder, self.unread, buffer) {
                Ok(step) => step,
                Err(Fault::OutOfMemory) => bail!(io::Error::from(ErrorKind::OutOfMemory)),
                Err(_) => bail!("the patch is damaged: its {} cannot be decompressed", self.name),
            };
            (self.unread, self.ended) = (&self.unread[step.read..], step.ended);
            if step.written > 0 {
                return Ok(step.written);
            }
            ensure!(step.ended || step.read > 0, self.ends_too_soon());
        }
        Ok(0)
    }
}

/// Whether `bytes` start like a stream, even a cut one, and so are not padding.
fn is_stream(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().zip(b"BZh").all(|(byte, magic)| byte == magic)
}

/// Writes the new file to `out`, and gives its size.
pub fn apply(old: &[u8], patch: &[u8], out: &mut impl Write) -> Result<u64> {
    let (&[_, steps_len, differences_len, new_len, ..], _) = patch.as_chunks() else {
        bail!("the patch is cut inside its header");
    };
    let (steps_len, differences_len) = (size(number(steps_len))?, size(number(differences_len))?);
    let (new_len, second) = (size(number(new_len))?, HEADER_LEN + steps_len);
    let mut steps = Bzip2::new("steps", patch, HEADER_LEN);
    let mut differences = Bzip2::new("differences", patch, second);
    let mut insertions =
        Bzip2::new("inserted bytes", patch, second.saturating_add(differences_len));
    // The header gives no length for the last stream.
    let has_insertions = is_stream(insertions.unread);

    let mut new = Rebuild::new(old, new_len, out);
    while !new.is_done() {
        let mut step = [[0; 8]; 3];
        steps.fill(step.as_flattened_mut())?;
        let [added, inserted, seek] = step.map(number);
        let (added, inserted) = (size(added)?, size(inserted)?);
        new.check_room(added + inserted)?;
        new.add(added, &mut differences)?;
        new.insert(inserted, &mut insertions)?;
        new.seek(seek);
    }
    steps.finish(steps_len > 0)?;
    differences.finish(differences_len > 0)?;
    insertions.finish(has_insertions)?;
    Ok(new_len)
}
