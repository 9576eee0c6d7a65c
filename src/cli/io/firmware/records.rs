//! Firmware as lines of text: Intel HEX and S-records. TI-TXT is only recognised.

use anyhow::{Context, Result, anyhow, ensure};

use super::pieces::{Piece, Source};
use crate::cli::io::input::{decoded, quoted, trimmed_lines};

/// The bytes in which records are looked for.
const HEAD: usize = 1 << 14;

/// Some old tools end a text with this.
const CONTROL_Z: &[u8] = b"\x1a";

#[derive(Clone, Copy, PartialEq)]
pub enum Records {
    IntelHex,
    S,
    TiTxt,
}

impl Records {
    pub fn of(file: &[u8]) -> Option<Self> {
        let text = decoded(&file[..file.len().min(HEAD)]);
        let lines: Vec<_> = trimmed_lines(&text).filter(|line| !is_comment(line)).collect();
        // Lines of a title may come first, if most are records.
        let has = |is_record: fn(&[u8]) -> bool| {
            lines.first().is_some_and(|line| is_record(line))
                || 2 * lines.iter().filter(|line| is_record(line)).count() > lines.len()
        };
        if has(is_intel_hex) {
            Some(Self::IntelHex)
        } else if has(is_s_record) {
            Some(Self::S)
        } else {
            is_ti_txt(&lines).then_some(Self::TiTxt)
        }
    }
}

/// Gives `take` each line of `file` but comments, with its number. Each must be a whole record.
fn for_each_record(
    file: &[u8],
    is_whole: fn(&[u8]) -> bool,
    mut take: impl FnMut(usize, &str) -> Result<()>,
) -> Result<()> {
    let text = decoded(file);
    let newline = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    for (number, lines) in (1..).zip(text.split(|&byte| byte == newline)) {
        for line in trimmed_lines(lines).filter(|&line| !is_comment(line) && line != CONTROL_Z) {
            let record = str::from_utf8(line).ok().filter(|_| is_whole(line));
            let record = record.ok_or_else(|| {
                anyhow!("{} is no record with the right length and checksum", quoted(line))
            });
            record
                .and_then(|record| take(number, record))
                .with_context(|| format!("line {number}"))?;
        }
    }
    Ok(())
}

const AFTER_THE_END: &str =
    "a record follows the last one; merge files with a tool such as srec_cat";

pub(super) fn intel_hex(file: &[u8]) -> Result<Vec<Piece<'static>>> {
    use ihex::Record;

    let (mut pieces, mut base, mut has_ended) = (Vec::new(), 0, false);
    for_each_record(file, is_intel_hex, |number, line| {
        ensure!(!has_ended, AFTER_THE_END);
        match Record::from_record_string(line)? {
            Record::Data { offset, value } => {
                pieces.push(Piece {
                    address: base + u64::from(offset),
                    bytes: value.into(),
                    source: Source::Line(number),
                });
            }
            Record::ExtendedSegmentAddress(segment) => base = u64::from(segment) << 4,
            Record::ExtendedLinearAddress(high) => base = u64::from(high) << 16,
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
            Record::EndOfFile => has_ended = true,
        }
        Ok(())
    })?;
    ensure!(has_ended, "the Intel HEX file is cut: it lacks its last record, :00000001FF");
    Ok(pieces)
}

pub(super) fn s_records(file: &[u8]) -> Result<Vec<Piece<'static>>> {
    use srec::{Count16, Count24, Data, Record};

    // A file may end with its count of records, or with its start address.
    let (mut pieces, mut is_counted, mut has_ended) = (Vec::new(), false, false);
    for_each_record(file, is_s_record, |number, line| {
        ensure!(!has_ended, AFTER_THE_END);
        // The header may hold any bytes, and the crate would panic unless they are UTF-8.
        if line.starts_with("S0") {
            return Ok(());
        }
        let is_all = |count: u32, most: usize| {
            let found = pieces.len();
            ensure!(
                count as usize == found & most,
                "it counts {count} records, but {found} come before it"
            );
            Ok(true)
        };
        let (address, data) = match line.parse()? {
            Record::S1(Data { address, data }) => (address.into(), data),
            Record::S2(Data { address, data }) => (address.into(), data),
            Record::S3(Data { address, data }) => (address.into(), data),
            Record::S5(Count16(count)) => {
                return is_all(count.into(), 0xffff).map(|is| is_counted = is);
            }
            Record::S6(Count24(count)) => {
                return is_all(count, 0xff_ffff).map(|is| is_counted = is);
            }
            _ => {
                has_ended = true;
                return Ok(());
            }
        };
        let address: u32 = address;
        is_counted = false;
        pieces.push(Piece {
            address: address.into(),
            bytes: data.into(),
            source: Source::Line(number),
        });
        Ok(())
    })?;
    ensure!(
        is_counted || has_ended,
        "the S-records are cut: they end with neither a count nor a start address"
    );
    Ok(pieces)
}

fn is_comment(line: &[u8]) -> bool {
    [";", "#", "//", "/*", "*"].iter().any(|start| line.starts_with(start.as_bytes()))
}

fn is_intel_hex(line: &[u8]) -> bool {
    matches!(line, [b':', digits @ ..] if is_record(digits, 5, 0))
}

fn is_s_record(line: &[u8]) -> bool {
    matches!(line, [b'S', b'0'..=b'9', digits @ ..] if is_record(digits, 1, 255))
}

/// Whether `digits` are the bytes of a record in hexadecimal: the first byte counts all but
/// `uncounted` of them, and their checksum makes them add up to `sum`.
fn is_record(digits: &[u8], uncounted: usize, sum: u8) -> bool {
    let digit = |digit: u8| char::from(digit).to_digit(16);
    let (pairs, odd) = digits.as_chunks();
    let bytes = pairs.iter().map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8));
    bytes.collect::<Option<Vec<_>>>().is_some_and(|bytes| {
        odd.is_empty()
            && bytes.first().is_some_and(|&count| bytes.len() == usize::from(count) + uncounted)
            && bytes.into_iter().fold(0, u8::wrapping_add) == sum
    })
}

/// After any short title: an address, a line of bytes, and then either again or the end mark.
fn is_ti_txt(lines: &[&[u8]]) -> bool {
    let is_hex = |digits: &[u8]| !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit);
    let is_address = |line: &[u8]| line.strip_prefix(b"@").is_some_and(is_hex);
    let is_data =
        |line: &[u8]| line.split(|&byte| byte == b' ').all(|pair| pair.len() == 2 && is_hex(pair));
    let start = lines.iter().position(|line| is_address(line)).unwrap_or(lines.len());
    let is_record =
        |line: &&[u8]| is_data(line) || is_address(line) || line.eq_ignore_ascii_case(b"q");
    matches!(&lines[start..], rest @ [_, data, next, ..] if is_data(data) && is_record(next) && rest.len() > start)
}
