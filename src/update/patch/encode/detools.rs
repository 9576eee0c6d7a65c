//! Writing the sequential patch of detools, whose layout `apply::detools` describes.

use std::io::{self, Write};

use embedded_heatshrink::{HSEFinishRes, HSEPollRes, HSESinkRes, HeatshrinkEncoder};

use super::Steps;
use super::steps::Limits;
use crate::base::bits::OrBug;
use crate::base::progress::Crew;
use crate::update::patch::apply::detools::{LEAST_LOOK_AHEAD, LEAST_WINDOW};
use crate::update::patch::event::Counting;
use crate::update::patch::format::DETOOLS_KIND;

/// detools' C library refuses a number of over four bytes, which hold 27 bits and the sign.
pub(in crate::update::patch) const GREATEST_NUMBER: usize = (1 << 27) - 1;

/// The bits of heatshrink's window and look-ahead that the C library is built for.
const WINDOW: u8 = 8;
const LOOK_AHEAD: u8 = 7;

/// A sign and six bits, and then seven bits a byte. The top bit says that another byte follows.
fn write_number(value: i64, out: &mut impl Write) -> io::Result<()> {
    let mut byte = u8::from(value < 0) << 6 | value.unsigned_abs() as u8 & 0x3f;
    let mut rest = value.unsigned_abs() >> 6;
    while rest > 0 {
        out.write_all(&[byte | 0x80])?;
        (byte, rest) = (rest as u8 & 0x7f, rest >> 7);
    }
    out.write_all(&[byte])
}

/// Compresses what is written to it.
struct Heatshrink<W> {
    encoder: HeatshrinkEncoder,
    buffer: [u8; 1 << 10],
    out: W,
}

fn misuse() -> io::Error {
    io::Error::other("the heatshrink encoder has failed")
}

impl<W: Write> Heatshrink<W> {
    fn new(out: W) -> io::Result<Self> {
        let encoder = HeatshrinkEncoder::new(WINDOW, LOOK_AHEAD).ok_or_else(misuse)?;
        Ok(Self { encoder, buffer: [0; _], out })
    }

    /// Passes on all output that is ready.
    fn drain(&mut self) -> io::Result<()> {
        loop {
            let (len, is_last) = match self.encoder.poll(&mut self.buffer) {
                HSEPollRes::More(len) => (len, false),
                HSEPollRes::Empty(len) => (len, true),
                _ => return Err(misuse()),
            };
            self.out.write_all(self.buffer.get(..len).or_bug())?;
            if is_last {
                return Ok(());
            }
        }
    }

    fn finish(mut self) -> io::Result<()> {
        while matches!(self.encoder.finish(), HSEFinishRes::More) {
            self.drain()?;
        }
        Ok(())
    }
}

impl<W: Write> Write for Heatshrink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let HSESinkRes::Ok(taken) = self.encoder.sink(bytes) else { return Err(misuse()) };
        self.drain().map(|()| taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(in crate::update::patch) fn encode(
    steps: Steps<'_>,
    crew: Crew<'_>,
    patch: &mut impl Write,
) -> io::Result<()> {
    patch.write_all(&[DETOOLS_KIND])?;
    write_number(steps.new.len() as i64, patch)?;
    if steps.new.is_empty() {
        return Ok(());
    }
    patch.write_all(&[(WINDOW - LEAST_WINDOW) << 4 | (LOOK_AHEAD - LEAST_LOOK_AHEAD)])?;
    let mut out = Heatshrink::new(patch)?;
    // The first number says that no part of the data has a format of its own.
    write_number(0, &mut out)?;
    for step in steps.iter(Limits { len: GREATEST_NUMBER, seek: GREATEST_NUMBER }) {
        write_number(step.added() as i64, &mut out)?;
        step.write_differences(&mut Counting(crew, &mut out))?;
        write_number(step.inserted.len() as i64, &mut out)?;
        Counting(crew, &mut out).write_all(step.inserted)?;
        write_number(step.seek, &mut out)?;
    }
    out.finish()
}
