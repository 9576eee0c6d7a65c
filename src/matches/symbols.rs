//! Reading symbols in chunks that take one load, and comparing two different texts.

use crate::text::Text;

/// The symbols in a chunk. They lie within eight bytes wherever they start.
pub(super) const fn per_chunk(bits: u32) -> usize {
    (56 / bits) as usize
}

/// The `len` symbols from `position`, at most a chunk of them. They are arbitrary past the end.
#[inline(always)]
pub(super) fn chunk<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    position: usize,
    len: usize,
) -> u64 {
    let (bytes, bit) = (text.as_packed(), position as u64 * u64::from(BITS));
    let at = (bit / 8) as usize;
    let word = match bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(&eight) => u64::from_le_bytes(eight),
        None => last_bytes(bytes, at),
    };
    word >> (bit % 8) & ((1 << (len as u32 * BITS)) - 1)
}

#[cold]
fn last_bytes(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).unwrap_or_default().iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// How many of `max` symbols are equal before the first that is not. `difference` gives the
/// exclusive or of two chunks, for an offset and a length.
#[inline(always)]
pub(super) fn common_prefix<const BITS: u32>(
    max: usize,
    difference: impl Fn(usize, usize) -> u64,
) -> usize {
    let mut matched = 0;
    while matched < max {
        match difference(matched, per_chunk(BITS)) {
            0 => matched += per_chunk(BITS),
            bits => return max.min(matched + (bits.trailing_zeros() / BITS) as usize),
        }
    }
    max
}

/// How many symbols match before `i` in `a` and before `j` in `b`, up to `max` and either start.
#[inline(always)]
pub(super) fn common_suffix<const BITS: u32, const WORD: u32>(
    (a, i): (Text<'_, BITS, WORD>, usize),
    (b, j): (Text<'_, BITS, WORD>, usize),
    max: usize,
) -> usize {
    let (max, mut matched) = (max.min(i).min(j), 0);
    while matched < max {
        let len = per_chunk(BITS).min(max - matched);
        matched += len;
        if let Some(bit) = (chunk(a, i - matched, len) ^ chunk(b, j - matched, len)).checked_ilog2()
        {
            return matched - 1 - (bit / BITS) as usize;
        }
    }
    max
}
