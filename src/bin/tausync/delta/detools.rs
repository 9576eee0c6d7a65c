//! The sequential patch of Erik Moqvist's detools: the steps one after the other, in heatshrink.

use std::io::{self, Write};

use anyhow::{Context, Result};

use super::steps::Steps;
use crate::memory::Growing;

/// A sequential patch, compressed with heatshrink.
const KIND: u8 = 0x04;

/// The bits of heatshrink's window and look-ahead that detools' C library is built for.
const WINDOW: u8 = 8;
const LOOK_AHEAD: u8 = 7;
const SETTINGS: u8 = (WINDOW - 4) << 4 | (LOOK_AHEAD - 3);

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

fn read_number(bytes: &mut &[u8]) -> Option<i64> {
    let len = bytes.iter().take(9).position(|byte| byte & 0x80 == 0)? + 1;
    let (first, rest) = bytes.split_off(..len)?.split_first()?;
    let high = rest.iter().rfold(0, |high, byte| high << 7 | i64::from(byte & 0x7f));
    Some((high << 6 | i64::from(first & 0x3f)) * if first & 0x40 == 0 { 1 } else { -1 })
}

pub fn encode(steps: Steps<'_>) -> Result<Vec<u8>> {
    let mut patch = vec![KIND];
    write_number(steps.new.len() as i64, &mut patch)?;
    if steps.new.is_empty() {
        return Ok(patch);
    }
    // The first number says that no part of the data has a format of its own.
    let mut plain = Growing(vec![0]);
    for step in steps.iter() {
        write_number(step.added() as i64, &mut plain)?;
        step.write_differences(&mut plain)?;
        write_number(step.inserted.len() as i64, &mut plain)?;
        plain.write_all(step.inserted)?;
        write_number(step.seek, &mut plain)?;
    }
    patch.push(SETTINGS);
    // The encoder cannot report a failed write. A byte takes nine bits at most.
    patch.try_reserve(plain.0.len() + plain.0.len() / 8 + 8)?;
    embedded_heatshrink::encode(WINDOW, LOOK_AHEAD, &mut &plain.0[..], &mut patch);
    Ok(patch)
}

/// Applies a patch that [`encode`] has made, and gives the new file's size.
pub fn apply(old: &[u8], patch: &[u8], out: &mut impl Write) -> Result<u64> {
    let mut rest = patch.strip_prefix(&[KIND]).unwrap_or_default();
    let len = read_number(&mut rest).context("it has no size")?;
    let mut plain = Vec::new();
    plain.try_reserve(len as usize + len as usize / 2 + 64)?;
    if let Some(mut compressed) = rest.strip_prefix(&[SETTINGS]) {
        embedded_heatshrink::decode(WINDOW, LOOK_AHEAD, &mut compressed, &mut plain);
    }
    let (mut rest, mut from, mut written) = (plain.get(1..).unwrap_or_default(), 0, 0);
    while written < len as usize {
        let mut bytes = || read_number(&mut rest).and_then(|len| rest.split_off(..len as usize));
        let (differences, inserted) = bytes().zip(bytes()).context("a step is cut")?;
        let source = old.get(from..from + differences.len()).context("a step is outside OLD")?;
        for (old, differences) in source.chunks(1 << 12).zip(differences.chunks(1 << 12)) {
            let sums: Vec<_> =
                old.iter().zip(differences).map(|(a, b)| a.wrapping_add(*b)).collect();
            out.write_all(&sums)?;
        }
        out.write_all(inserted)?;
        let seek = read_number(&mut rest).context("a step is cut")?;
        from = (from + differences.len()).wrapping_add_signed(seek as isize);
        written += differences.len() + inserted.len();
    }
    Ok(written as u64)
}
