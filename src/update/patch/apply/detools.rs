//! Applying the sequential patch of Erik Moqvist's detools.
//!
//! It is the byte [`DETOOLS_KIND`], the new file's size, a byte of heatshrink's settings, and one heatshrink
//! stream. That holds a zero, and then each step: the number of differences, those, the number of
//! inserted bytes, those, and the seek. The patch of an empty file ends after the size.

use embedded_heatshrink::{HSDPollRes, HSDSinkRes, HeatshrinkDecoder};

use super::NewFile;
use super::rebuild::{Rebuild, Stream, size};
use crate::base::bits::OrBug;
use crate::update::patch::Error;
use crate::update::patch::error::check_heap;
use crate::update::patch::format::DETOOLS_KIND;

/// The settings byte counts the bits of the window and of the look-ahead from these.
pub(in crate::update::patch) const LEAST_WINDOW: u8 = 4;
pub(in crate::update::patch) const LEAST_LOOK_AHEAD: u8 = 3;

/// The compressed bytes that the decoder takes at a time.
const INPUT: u16 = 1 << 12;

/// The most bytes that the decoder takes, with its greatest window.
const DECODER: usize = 1 << 16;

/// A sign and six bits, and then seven bits a byte. The top bit says that another byte follows.
fn read_number(mut next: impl FnMut() -> Result<u8, Error>) -> Result<i64, Error> {
    let first = next()?;
    let (mut byte, mut magnitude, mut bits) = (first, i64::from(first & 0x3f), 6);
    while byte & 0x80 != 0 {
        if bits + 7 >= i64::BITS {
            return Err(Error::damaged("it has a number that is too long"));
        }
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
    fn number(&mut self) -> Result<i64, Error> {
        let mut byte = [0];
        read_number(|| self.fill(&mut byte).map(|()| byte[0]))
    }
}

impl Stream for Heatshrink<'_> {
    fn name(&self) -> &'static str {
        "steps"
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        // The decoder takes the room for its output modulo 2^16.
        let room = buffer.len().min(u16::MAX.into());
        loop {
            let (HSDPollRes::Empty(written) | HSDPollRes::More(written)) =
                self.decoder.poll(buffer.get_mut(..room).or_bug())
            else {
                return Err(Error::bad_patch("the heatshrink decoder has failed"));
            };
            if written > 0 || self.unread.is_empty() {
                return Ok(written);
            }
            let HSDSinkRes::Ok(read) = self.decoder.sink(self.unread) else {
                return Err(Error::bad_patch("the heatshrink decoder takes no more input"));
            };
            self.unread = self.unread.get(read..).or_bug();
        }
    }
}

/// Writes the new file to `out`, and gives the end of the last byte that it has taken from `old`.
pub(super) fn apply(
    old: &[u8],
    mut patch: &[u8],
    out: &mut NewFile<'_, '_>,
) -> Result<usize, Error> {
    let mut next = || patch.split_off_first().copied().ok_or_else(Error::cut_header);
    if next()? != DETOOLS_KIND {
        return Err(Error::bad_patch(
            "of detools' patches, only sequential ones with heatshrink are taken",
        ));
    }
    let new_len = size(read_number(&mut next)?)?;
    let too_long = || Error::damaged("it goes on past the size that it states");
    if new_len == 0 {
        return if patch.is_empty() { out.start(0).map(|()| 0) } else { Err(too_long()) };
    }
    let settings = next()?;
    let (window, look_ahead) = (LEAST_WINDOW + (settings >> 4), LEAST_LOOK_AHEAD + (settings & 15));
    check_heap(DECODER)?;
    let decoder = HeatshrinkDecoder::new(INPUT, window, look_ahead)
        .ok_or_else(|| Error::damaged("its settings for heatshrink are impossible"))?;
    let mut stream = Heatshrink { unread: patch, decoder };
    if size(stream.number()?)? != 0 {
        return Err(Error::bad_patch(
            "the patch was made with detools' --data-format; apply it with 'detools apply_patch'",
        ));
    }

    let mut new = Rebuild::new(old, new_len, out)?;
    while !new.is_done() {
        new.add(size(stream.number()?)?, &mut stream)?;
        new.insert(size(stream.number()?)?, &mut stream)?;
        new.seek(stream.number()?)?;
    }
    // With no checksum, a surplus is one of the few signs of damage. detools refuses it too.
    if stream.read(&mut [0])? == 0 { Ok(new.reach) } else { Err(too_long()) }
}
