//! Applying the sequential patch of Erik Moqvist's detools.
//!
//! It is the byte [`KIND`], the new file's size, a byte of heatshrink's settings, and one heatshrink
//! stream. That holds a zero, and then each step: the number of differences, those, the number of
//! inserted bytes, those, and the seek. The patch of an empty file ends after the size.

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use embedded_heatshrink::{HSDPollRes, HSDSinkRes, HeatshrinkDecoder};

use super::rebuild::{Rebuild, Stream, size};

/// A sequential patch, compressed with heatshrink.
pub const KIND: u8 = 0x04;

/// The settings byte counts the bits of the window and of the look-ahead from these.
pub const LEAST_WINDOW: u8 = 4;
pub const LEAST_LOOK_AHEAD: u8 = 3;

/// The compressed bytes that the decoder takes at a time.
const INPUT: u16 = 1 << 12;

/// A sign and six bits, and then seven bits a byte. The top bit says that another byte follows.
fn read_number(mut next: impl FnMut() -> Result<u8>) -> Result<i64> {
    let first = next()?;
    let (mut byte, mut magnitude, mut bits) = (first, i64::from(first & 0x3f), 6);
    while byte & 0x80 != 0 {
        ensure!(bits + 7 < i64::BITS, "the patch is damaged: it has a number that is too long");
        byte = next()?;
        (magnitude, bits) = (magnitude | i64::from(byte & 0x7f) << bits, bits + 7);
    }
    Ok(if first & 0x40 == 0 { magnitude } else { -magnitude })
}

struct Heatshrink<'a> {
    unread: &'a [u8],
    decoder: HeatshrinkDecoder,
}

impl Heatshrink<'_> {
    fn number(&mut self) -> Result<i64> {
        let mut byte = [0];
        read_number(|| self.fill(&mut byte).map(|()| byte[0]))
    }
}

impl Stream for Heatshrink<'_> {
    fn name(&self) -> &'static str {
        "steps"
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        // The decoder takes the room for its output modulo 2^16.
        let room = buffer.len().min(u16::MAX.into());
        loop {
            let (HSDPollRes::Empty(written) | HSDPollRes::More(written)) =
                self.decoder.poll(&mut buffer[..room])
            else {
                bail!("the heatshrink decoder has failed");
            };
            if written > 0 || self.unread.is_empty() {
                return Ok(written);
            }
            let HSDSinkRes::Ok(read) = self.decoder.sink(self.unread) else {
                bail!("the heatshrink decoder takes no more input");
            };
            self.unread = &self.unread[read..];
        }
    }
}

/// Writes the new file to `out`, and gives its size.
pub fn apply(old: &[u8], mut patch: &[u8], out: &mut impl Write) -> Result<u64> {
    let mut next =
        || patch.split_off_first().copied().context("the patch is cut inside its header");
    ensure!(next()? == KIND, "of detools' patches, only sequential ones with heatshrink are taken");
    let new_len = size(read_number(&mut next)?)?;
    let too_long = "the patch is damaged: it goes on past the size that it states";
    if new_len == 0 {
        ensure!(patch.is_empty(), too_long);
        return Ok(0);
    }
    let settings = next()?;
    let (window, look_ahead) = (LEAST_WINDOW + (settings >> 4), LEAST_LOOK_AHEAD + (settings & 15));
    let decoder = HeatshrinkDecoder::new(INPUT, window, look_ahead)
        .context("the patch is damaged: its settings for heatshrink are impossible")?;
    let mut stream = Heatshrink { unread: patch, decoder };
    ensure!(
        size(stream.number()?)? == 0,
        "the patch was made with detools' --data-format; apply it with 'detools apply_patch'"
    );

    let mut new = Rebuild::new(old, new_len, out);
    while !new.is_done() {
        new.add(size(stream.number()?)?, &mut stream)?;
        new.insert(size(stream.number()?)?, &mut stream)?;
        new.seek(stream.number()?);
    }
    // With no checksum, a surplus is one of the few signs of damage. detools refuses it too.
    ensure!(stream.read(&mut [0])? == 0, too_long);
    Ok(new_len)
}
