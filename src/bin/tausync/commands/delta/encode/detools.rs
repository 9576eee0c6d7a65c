//! Writing the sequential patch of detools, whose layout [`apply::detools`] describes.

use std::io::{self, Write};

use anyhow::Result;

use super::Steps;
use super::steps::Limits;
use crate::commands::delta::apply;
use crate::memory::Growing;

/// detools' C library refuses a number of over four bytes, which hold 27 bits and the sign.
pub const GREATEST_NUMBER: usize = (1 << 27) - 1;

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

/// The patch, after the bytes of `header`.
pub fn encode(header: &[u8], steps: Steps<'_>) -> Result<Vec<u8>> {
    use apply::detools::{KIND, LEAST_LOOK_AHEAD, LEAST_WINDOW};

    let mut patch = [header, &[KIND]].concat();
    write_number(steps.new.len() as i64, &mut patch)?;
    if steps.new.is_empty() {
        return Ok(patch);
    }
    // The first number says that no part of the data has a format of its own.
    let mut plain = Growing(vec![0]);
    for step in steps.iter(Limits { len: GREATEST_NUMBER, seek: GREATEST_NUMBER }) {
        write_number(step.added() as i64, &mut plain)?;
        step.write_differences(&mut plain)?;
        write_number(step.inserted.len() as i64, &mut plain)?;
        plain.write_all(step.inserted)?;
        write_number(step.seek, &mut plain)?;
    }
    patch.push((WINDOW - LEAST_WINDOW) << 4 | (LOOK_AHEAD - LEAST_LOOK_AHEAD));
    // The encoder cannot report a failed write. A byte takes nine bits at most.
    patch.try_reserve(plain.0.len() + plain.0.len() / 8 + 8)?;
    embedded_heatshrink::encode(WINDOW, LOOK_AHEAD, &mut &plain.0[..], &mut patch);
    Ok(patch)
}
