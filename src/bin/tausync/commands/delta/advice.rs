//! Warnings about inputs of `diff` that would give a needlessly large patch.

use std::path::Path;

use crate::io::compression::{Compression, Packing};
use crate::io::input;
use crate::io::report::warn;

/// A format in which a small change of the contents changes most of the bytes after it, and what to
/// do about that.
fn unsuited(bytes: &[u8]) -> Option<(String, String)> {
    let objcopy = |kind| format!("convert as in 'objcopy -I {kind} -O binary FILE FILE.bin'");
    let packing = Packing::of(bytes).map(|packing| packing.name.to_owned());
    Some(if let Some(kind) = Compression::of(bytes) {
        (format!("{kind} data"), format!("decompress as in '{kind} -dk FILE'"))
    } else if let Some(name) = packing {
        (format!("{name} data"), "unpack the contents, and compare those".into())
    } else if is_uf2(bytes) {
        ("UF2".into(), "convert as in 'uf2conv.py FILE --convert --output FILE.bin'".into())
    } else if first_line(bytes).strip_prefix(b":").is_some_and(|digits| is_record(digits, 5, 0)) {
        ("Intel HEX".into(), objcopy("ihex"))
    } else if matches!(first_line(bytes), [b'S', b'0'..=b'9', rest @ ..] if is_record(rest, 1, 255))
    {
        ("S-records".into(), objcopy("srec"))
    } else {
        return None;
    })
}

fn is_uf2(bytes: &[u8]) -> bool {
    bytes.starts_with(b"UF2\n\x57\x51\x5d\x9e")
}

/// The first line that is not blank, without a byte-order mark.
fn first_line(bytes: &[u8]) -> &[u8] {
    const LONGEST: usize = 1024;
    input::trimmed_lines(&bytes[..bytes.len().min(LONGEST)]).next().unwrap_or_default()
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

/// Warns of each input in such a format; once, if both are in the same.
pub fn warn_of_formats(inputs: [(&Path, &[u8]); 2]) {
    let found = inputs.map(|(path, bytes)| Some((input::label(path), unsuited(bytes)?)));
    let say = |subject: String, (format, remedy): &(String, String)| {
        warn(format_args!(
            "{subject} like {format}, so the patch may be many times larger than need be; {remedy}"
        ));
    };
    match found {
        [Some((old, format)), Some((new, other))] if format == other => {
            say(format!("{old} and {new} look"), &format);
        }
        _ => found.iter().flatten().for_each(|(name, format)| say(format!("{name} looks"), format)),
    }
}
