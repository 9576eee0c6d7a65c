//! Firmware as addressed records: Intel HEX, S-records, TI-TXT and UF2.

use super::finding::{DISTANT, Finding};
use crate::cli::io::input::{decoded, trimmed_lines};

const HARM: &str = "the patch may be many times larger than need be, and a device cannot use it";

/// The bytes in which records are looked for.
const HEAD: usize = 1 << 14;

pub(super) fn finding(bytes: &[u8]) -> Option<Finding> {
    if bytes.starts_with(b"UF2\n\x57\x51\x5d\x9e") {
        let remedy = "give the .bin that it was made from, since 'uf2conv.py FILE --convert --output \
                      FILE.bin' fills gaps with zeros, where flash has 0xff";
        return Some(Finding::new("UF2", HARM, remedy));
    }
    let text = decoded(&bytes[..bytes.len().min(HEAD)]);
    let lines: Vec<_> = trimmed_lines(&text).filter(|line| !is_comment(line)).collect();
    // Lines of a title may come first, if most are records.
    let has = |is_record: fn(&[u8]) -> bool| {
        lines.first().is_some_and(|line| is_record(line))
            || 2 * lines.iter().filter(|line| is_record(line)).count() > lines.len()
    };
    let objcopy = |kind| format!("objcopy -I {kind} -O binary --gap-fill 0xff FILE FILE.bin");
    let (kind, command, first) = if has(is_intel_hex) {
        ("Intel HEX", objcopy("ihex"), b':')
    } else if has(is_s_record) {
        ("S-records", objcopy("srec"), b'S')
    } else if is_ti_txt(&lines) {
        ("TI-TXT", "bincopy convert -i ti_txt -o binary FILE FILE.bin".into(), b'@')
    } else {
        return None;
    };
    let is_plain = matches!(bytes, &[byte, next, ..] if byte == first && next != 0);
    let clean_up = if is_plain { "" } else { "save only its records, as ASCII, and " };
    Some(Finding::new(kind, HARM, format!("{clean_up}convert as in '{command}'; {DISTANT}")))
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
