//! Decoding the string that holds a document, and finding its bytes again among the escapes.
//!
//! The parser's own decoder refuses lone surrogates, and takes longer than the search for repeats. Here a lone
//! surrogate becomes the three bytes that UTF-8 would give it, as with Python's `surrogatepass`.

use hifijson::{escape, str::Error};

use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};

const BLOCK: usize = 64;

/// The bytes after a string, and after its decoded form, that decoding may touch.
pub const PADDING: usize = 3 * BLOCK;

/// What a backslash and this byte stand for; 0 if that is not all of an escape.
static SHORT_ESCAPES: [u8; 256] = {
    let (mut table, mut pairs) = ([0; 256], b"\"\"\\\\//b\x08f\x0cn\nr\rt\t".as_slice());
    while let [letter, meaning, rest @ ..] = pairs {
        (table[*letter as usize], pairs) = (*meaning, rest);
    }
    table
};

/// The code unit of the `\uXXXX` that `raw` starts with.
#[inline]
fn unit(raw: &[u8]) -> Result<u32, escape::Error> {
    let digit = |unit: u32, &digit: &u8| {
        Ok(unit << 4 | char::from(digit).to_digit(16).ok_or(escape::Error::InvalidHex(digit))?)
    };
    match raw {
        [b'\\', b'u', rest @ ..] => {
            rest.get(..4).ok_or(escape::Error::Eof)?.iter().try_fold(0, digit)
        }
        _ => Err(escape::Error::InvalidKind(raw.get(1).copied().unwrap_or(b' '))),
    }
}

/// The escape that `raw` starts with: its length, and its UTF-8 as four bytes and their number.
#[inline(always)]
fn unescape(raw: &[u8]) -> Result<(usize, [u8; 4], usize), escape::Error> {
    if let short @ 1.. = raw.get(1).map_or(0, |&letter| SHORT_ESCAPES[usize::from(letter)]) {
        return Ok((2, [short; 4], 1));
    }
    let (mut len, mut code) = (6, unit(raw)?);
    if (0xd800..0xdc00).contains(&code)
        && let Ok(low @ 0xdc00..0xe000) = unit(&raw[6..])
    {
        (len, code) = (12, 0x1_0000 + ((code - 0xd800) << 10) + (low - 0xdc00));
    }
    let mut bytes = [0xed, 0x80 | (code >> 6) as u8 & 0x3f, 0x80 | code as u8 & 0x3f, 0];
    let count = char::from_u32(code).map_or(3, |letter| letter.encode_utf8(&mut bytes).len());
    Ok((len, bytes, count))
}

struct Decoding<'a> {
    raw: &'a [u8],
    out: &'a mut [u8],
    /// It pauses soon after so many bytes of `raw`.
    pause: usize,
}

impl Kernel for Decoding<'_> {
    type Output = Result<[usize; 2], Error>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        let (Self { raw, out, pause }, mut read, mut written) = (self, 0, 0);
        loop {
            let (from, to) = (raw[read..].first_chunk(), out[written..].first_chunk_mut());
            let [taken, given] =
                decode_block(isa, from.expect("it is padded"), to.expect("it is padded"));
            (read, written) = (read + taken, written + given);
            if read >= pause.max(1) {
                return Ok([read, written]);
            } else if taken >= BLOCK {
                continue;
            }
            match raw[read] {
                b'\\' => {}
                b'"' => return Ok([read, written]),
                b'\n' | b'\r' => return Err(Error::Eof),
                _ => return Err(Error::Control),
            }
            // Text in other scripts may be all escapes.
            while raw[read] == b'\\' {
                let (len, bytes, count) = unescape(&raw[read..])?;
                out[written..][..4].copy_from_slice(&bytes);
                (read, written) = (read + len, written + count);
                if read >= pause {
                    return Ok([read, written]);
                }
            }
        }
    }
}

/// Decodes plain bytes and short escapes up to the end of a block, or to anything else. It gives the bytes that it
/// has taken and given. Before each escape it copies a whole block, which is quicker than any exact length.
#[inline(always)]
fn decode_block(isa: impl Isa, from: &[u8; PADDING], to: &mut [u8; PADDING]) -> [usize; 2] {
    let mut flags = [0; BLOCK];
    for (flag, &byte) in flags.iter_mut().zip(from) {
        *flag = u8::from((byte == b'"') | (byte == b'\\') | (byte < b' ')) * u8::MAX;
    }
    // The remainders change nothing, and spare the checks of bounds.
    let (mut marks, mut taken, mut escapes) = (isa.at_least(&flags, 0x80), 0, 0);
    loop {
        to[(taken - escapes) % (2 * BLOCK)..][..BLOCK]
            .copy_from_slice(&from[taken % (2 * BLOCK)..][..BLOCK]);
        if marks == 0 {
            return [taken.max(BLOCK), taken.max(BLOCK) - escapes];
        }
        let at = marks.trailing_zeros() as usize;
        let meaning = SHORT_ESCAPES[usize::from(from[at + 1])];
        if (from[at] != b'\\') | (meaning == 0) {
            return [at, at - escapes];
        }
        to[(at - escapes) % BLOCK] = meaning;
        (marks, taken, escapes) = (marks & !(3 << at), at + 2, escapes + 1);
    }
}

/// Decodes the string that `raw` starts with, after its opening quote. It gives the lengths before and after.
///
/// `raw` ends with [`PADDING`] line feeds, and `out` has room for the line and as many bytes more.
pub(super) fn decode(raw: &[u8], out: &mut [u8]) -> Result<[usize; 2], Error> {
    Cpu::new(None).unwrap_or(Cpu::Portable).run(Decoding { raw, out, pause: usize::MAX })
}

/// [`decode`], which stops between two characters soon after `pause` bytes. The string has ended if a quote is next.
///
/// `raw` and `out` have [`PADDING`] bytes more than `pause`, and `raw` is UTF-8.
pub(super) fn decode_part(raw: &[u8], out: &mut [u8], pause: usize) -> Result<[usize; 2], Error> {
    let [read, written] =
        Cpu::new(None).unwrap_or(Cpu::Portable).run(Decoding { raw, out, pause })?;
    let rest = rest_of_character(&raw[read..]);
    out[written..][..rest].copy_from_slice(&raw[read..][..rest]);
    Ok([read + rest, written + rest])
}

/// How many of the first `bytes` end a character of UTF-8 that has begun before them.
pub(super) fn rest_of_character(bytes: &[u8]) -> usize {
    bytes.iter().take(3).take_while(|&byte| byte & 0xc0 == 0x80).count()
}

/// Whether the sound string `raw`, without its quotes, stands for `text`.
pub(super) fn spells(mut raw: &[u8], mut text: &[u8]) -> bool {
    while let Some(&first) = raw.first() {
        let (len, bytes, count) = if first == b'\\' {
            unescape(raw).expect("the string is sound")
        } else {
            (1, [first; 4], 1)
        };
        let Some(rest) = text.strip_prefix(&bytes[..count]) else { return false };
        (raw, text) = (&raw[len..], rest);
    }
    text.is_empty()
}

/// Turns offsets in a decoded string into those in its sound `raw` form.
pub struct Offsets<'a> {
    raw: &'a [u8],
    read: usize,
    decoded: usize,
}

impl<'a> Offsets<'a> {
    pub fn new(raw: &'a [u8]) -> Self {
        Self { raw, read: 0, decoded: 0 }
    }

    /// `offset` lies between two characters, and not before the last one that was asked for.
    pub fn in_raw(&mut self, offset: usize) -> usize {
        // No escape is shorter than what it stands for.
        while let Some(plain) =
            memchr::memchr(b'\\', &self.raw[self.read..][..offset - self.decoded])
        {
            let (len, _, count) =
                unescape(&self.raw[self.read + plain..]).expect("the string is sound");
            (self.read, self.decoded) = (self.read + plain + len, self.decoded + plain + count);
        }
        (self.read, self.decoded) = (self.read + offset - self.decoded, offset);
        self.read
    }
}
