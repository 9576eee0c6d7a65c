//! Reading symbols in chunks that take one load.

use crate::base::text::Text;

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
    // A chunk may start past the end.
    bytes.get(at..).unwrap_or_default().iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}
