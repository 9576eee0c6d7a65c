//! The quick way through lines of A, C, G and T, a vector at a time. Most of a genome goes this way.

use crate::sequence::{NO_BASE, code};

/// The bytes that are taken at once.
const BLOCK: usize = 16;

/// Appends the symbols of some A, C, G and T that `bytes` start with, over any number of lines, and
/// counts them and the line feeds between them.
#[inline]
pub fn plain_bases(bytes: &[u8], out: &mut Vec<u8>) -> (usize, usize) {
    let (mut at, mut ends, mut line_start) = (0, 0, None);
    while let Some(block) = bytes[at..].first_chunk::<BLOCK>() {
        let letters = u128::from_le_bytes(*block);
        let ((low, first), (high, last)) =
            (translate(letters as u64), translate((letters >> 64) as u64));
        out.extend_from_slice(&(u128::from(high) << 64 | u128::from(low)).to_le_bytes());
        let others = u128::from(last) << 64 | u128::from(first);
        if others == 0 {
            at += BLOCK;
            continue;
        }
        let count = others.trailing_zeros() as usize / 8;
        out.truncate(out.len() - BLOCK + count);
        at += count;
        if !matches!(bytes[at..], [b'\n', next, ..] if at > 0 && code(next) < NO_BASE) {
            break;
        }
        // The next lines are likely to be as long as this one.
        let width = line_start.map_or(0, |start| at - start);
        let lines = if width >= BLOCK { equal_lines(&bytes[at..], width, out) } else { 0 };
        (at, ends, line_start) = match lines {
            0 => (at + 1, ends + 1, Some(at + 1)),
            _ => (at + lines * (width + 1), ends + lines, None),
        };
    }
    (at - ends, ends)
}

/// The symbols of eight `letters`, and a word whose bytes are zero just where those are bases.
///
/// The compiler makes no vector code of [`code`] for so few, and then takes ten times as long.
#[inline(always)]
fn translate(letters: u64) -> (u64, u64) {
    const ONES: u64 = u64::MAX / 0xff;
    let symbols = (letters >> 1 ^ letters >> 2) & (3 * ONES);
    let (low, high) = (symbols & ONES, symbols >> 1 & ONES);
    // C, G and T lie 2, 6 and 19 after A.
    let spelled = u64::from(b'A') * ONES + 2 * low + 6 * high + 11 * (low & high);
    (symbols, letters & !(0x20 * ONES) ^ spelled)
}

/// Appends symbols for as long as `bytes` go on with a line feed and `width` bases, and counts those
/// lines. No branch depends on where a line ends.
#[inline(never)]
fn equal_lines(bytes: &[u8], width: usize, out: &mut Vec<u8>) -> usize {
    let (before, mut lines) = (out.len(), bytes.chunks_exact(width + 1));
    // The rounds grow, so that little is read in vain if the bases soon end.
    for wanted in [1, 8].into_iter().chain(std::iter::repeat(64)) {
        let start = out.len();
        for line in lines.by_ref().take(wanted).take_while(|line| line[0] == b'\n') {
            out.extend_from_slice(&line[1..]);
        }
        let mut all = 0;
        for letter in &mut out[start..] {
            *letter = code(*letter);
            all |= *letter;
        }
        if all >= NO_BASE {
            let bases = out[start..].iter().take_while(|&&symbol| symbol < NO_BASE).count();
            out.truncate(start + bases / width * width);
        }
        if out.len() - start < wanted * width {
            break;
        }
    }
    (out.len() - before) / width
}
