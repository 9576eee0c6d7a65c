//! Applying BSDIFF40. Nothing in a patch is trusted, and memory does not depend on it.

use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bzip2::Decompress;

use crate::decoding::{Fault, step_bzip2};

pub const MAGIC: &[u8; 8] = b"BSDIFF40";

fn number(bytes: [u8; 8]) -> i64 {
    let word = u64::from_le_bytes(bytes);
    let magnitude = (word << 1 >> 1) as i64;
    if word >> 63 == 1 { -magnitude } else { magnitude }
}

fn size(bytes: [u8; 8]) -> Result<u64> {
    u64::try_from(number(bytes)).ok().context("the patch is damaged: it has a negative size")
}

struct Stream<'a> {
    name: &'static str,
    unread: &'a [u8],
    decoder: Decompress,
    ended: bool,
}

impl<'a> Stream<'a> {
    fn new(name: &'static str, unread: &'a [u8]) -> Self {
        Self { name, unread, decoder: Decompress::new(false), ended: false }
    }

    fn cut(&self) -> anyhow::Error {
        anyhow!("the patch is cut or damaged: its {} end too soon", self.name)
    }

    /// Decodes into a non-empty `buffer`, and gives the bytes written: 0 only at the stream's end.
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
            ensure!(step.ended || step.read > 0, self.cut());
        }
        Ok(0)
    }

    fn fill(&mut self, mut buffer: &mut [u8]) -> Result<()> {
        while !buffer.is_empty() {
            let written = self.read(buffer)?;
            ensure!(written > 0, self.cut());
            buffer = &mut buffer[written..];
        }
        Ok(())
    }

    /// Reads to the end, where the checksum is.
    fn finish(mut self) -> Result<()> {
        ensure!(
            self.read(&mut [0])? == 0 && self.unread.is_empty(),
            "the patch is damaged: its {} go on past the size that it states",
            self.name
        );
        Ok(())
    }
}

/// Writes the new file to `out`, and gives its size.
pub fn apply(old: &[u8], patch: &[u8], out: &mut impl Write) -> Result<u64> {
    ensure!(
        patch.starts_with(MAGIC),
        "it does not start with BSDIFF40, the only format that is applied"
    );
    let (&[_, first, second, new_len, ..], _) = patch.as_chunks() else {
        bail!("the patch is cut inside its header");
    };
    let (new_len, mut rest) = (size(new_len)?, &patch[32..]);
    let mut stream = |name, len: u64| -> Result<_> {
        let bytes = usize::try_from(len).ok().and_then(|len| rest.split_off(..len));
        let bytes = bytes
            .with_context(|| format!("the patch is cut or damaged: it ends inside its {name}"))?;
        Ok(Stream::new(name, bytes))
    };
    let (mut steps, mut differences) =
        (stream("steps", size(first)?)?, stream("differences", size(second)?)?);
    let mut insertions = Stream::new("inserted bytes", rest);

    let (mut left, mut from, mut buffer) = (new_len, 0i64, vec![0; 1 << 16]);
    // bsdiff makes a step for a byte at most. A patch of empty steps would only take time.
    let mut steps_left = new_len.saturating_add(1);
    while left > 0 {
        let mut step = [[0; 8]; 3];
        steps.fill(step.as_flattened_mut())?;
        let (added, mut inserted) = (size(step[0])?, size(step[1])?);
        let counted = left.checked_sub(added + inserted).zip(steps_left.checked_sub(1));
        (left, steps_left) =
            counted.context("the patch is damaged: it goes past the size that it states")?;

        let source = || old.get(usize::try_from(from).ok()?..)?.get(..usize::try_from(added).ok()?);
        let source = if added == 0 { Some(&[][..]) } else { source() }.with_context(|| {
            format!(
                "the patch reads outside the {} bytes of OLD; is it for another file?",
                old.len()
            )
        })?;
        for old in source.chunks(buffer.len()) {
            let bytes = &mut buffer[..old.len()];
            differences.fill(bytes)?;
            bytes.iter_mut().zip(old).for_each(|(byte, old)| *byte = byte.wrapping_add(*old));
            out.write_all(bytes)?;
        }
        while inserted > 0 {
            let len = inserted.min(buffer.len() as u64);
            insertions.fill(&mut buffer[..len as usize])?;
            out.write_all(&buffer[..len as usize])?;
            inserted -= len;
        }
        from = from.saturating_add_unsigned(added).saturating_add(number(step[2]));
    }
    [steps, differences, insertions].into_iter().try_for_each(Stream::finish)?;
    Ok(new_len)
}
