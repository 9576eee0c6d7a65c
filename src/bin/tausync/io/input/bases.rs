//! The quick way through lines of A, C, G and T, a vector at a time. Most of a genome goes this way.

/// The bytes that the compiler takes as one vector.
const BLOCK: usize = 16;

/// Appends the symbols of some A, C, G and T that `bytes` start with, over any number of lines, and
/// counts them and the line feeds between them.
#[inline]
pub fn plain_bases(bytes: &[u8], out: &mut Vec<u8>) -> (usize, usize) {
    let (mut at, mut ends, mut line_start) = (0, 0, None);
    while let Some(block) = bytes[at..].first_chunk() {
        let symbols = translate(block);
        out.extend_from_slice(&symbols);
        let others = u128::from_le_bytes(symbols) & (u128::MAX / 0xff * 0x80);
        if others == 0 {
            at += BLOCK;
            continue;
        }
        let count = others.trailing_zeros() as usize / 8;
        out.truncate(out.len() - BLOCK + count);
        at += count;
        if !matches!(bytes[at..], [b'\n', next, ..] if at > 0 && is_base(next)) {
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

/// Appends symbols for as long as `bytes` go on with a line feed and `width` bases, and counts those
/// lines. No branch depends on where a line ends.
#[inline(never)]
fn equal_lines(bytes: &[u8], width: usize, out: &mut Vec<u8>) -> usize {
    let (before, mut count) = (out.len(), 0);
    for line in bytes.chunks_exact(width + 1) {
        let start = before + count * width;
        if out.len() == start {
            // The room doubles, so that clearing it costs little if the lines soon end.
            out.resize(start + width * (count + 4).min(bytes.len() / (width + 1) - count), 0);
        }
        let (symbols, letters, mut all) = (&mut out[start..start + width], &line[1..], [0; BLOCK]);
        let mut take = |symbols: &mut [u8; BLOCK], letters| {
            *symbols = translate(letters);
            all.iter_mut().zip(*symbols).for_each(|(all, symbol)| *all |= symbol);
        };
        symbols
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(letters.as_chunks().0)
            .for_each(|(to, from)| take(to, from));
        symbols
            .last_chunk_mut()
            .zip(letters.last_chunk())
            .into_iter()
            .for_each(|(to, from)| take(to, from));
        if line[0] != b'\n' || !all.is_ascii() {
            break;
        }
        count += 1;
    }
    out.truncate(before + count * width);
    count
}

#[inline(always)]
fn is_base(byte: u8) -> bool {
    (byte | 0x22 == b'c') | (byte | 0x20 == b'g') | (byte | 0x20 == b't')
}

/// The symbols of a block of letters, with the top bit set for any that is no base.
#[inline(always)]
fn translate(letters: &[u8; BLOCK]) -> [u8; BLOCK] {
    let mut symbols = *letters;
    for symbol in &mut symbols {
        let byte = *symbol;
        *symbol = (byte >> 1 ^ byte >> 2) & 3 | u8::from(!is_base(byte)) << 7;
    }
    symbols
}
