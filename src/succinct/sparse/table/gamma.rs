//! Elias-gamma codes behind a flag bit.
//!
//! The gamma code of `x > 0` is `x` itself, written in `2 floor(lg x) + 1` bits.

/// The size of the token for `number`, or 0 for 0: an empty zero-run has no token.
#[cfg_attr(not(small), inline(always))]
pub const fn token_bits(number: u64) -> u32 {
    2 * (u64::BITS - number.leading_zeros())
}

/// The bits of a token of at most 64 bits, at the low end of a word.
#[cfg_attr(not(small), inline(always))]
pub const fn token_code(literal: bool, number: u64) -> u64 {
    (literal as u64).wrapping_shl(token_bits(number).wrapping_sub(1)) | number
}

/// The flag, number and size of the token at the high end of `window`, if it lies within
/// `valid <= 64` bits.
#[cfg_attr(not(small), inline(always))]
pub const fn parse(window: u64, valid: u32) -> Option<(bool, u64, u32)> {
    let gamma = window << 1;
    let bits = 2 * gamma.leading_zeros() + 2;
    if bits > valid {
        return None;
    }
    Some((window >> 63 == 1, gamma.wrapping_shr(65 - bits), bits))
}

/// The length and token size of the zero-run at the high end of `window`; both 0 before a literal.
/// The length is right if the size is below 64.
#[cfg_attr(not(small), inline(always))]
pub const fn leading_run(window: u64) -> (u64, u32) {
    let bits = 2 * window.leading_zeros();
    ((window >> 1).wrapping_shr(!bits), bits)
}

/// The chunk of `chunk` bits that a table index stands for, at the high end of a word. Every chunk
/// starts with a literal, so its first bit is not part of the index.
pub const fn chunk_at(index: usize, chunk: u32) -> u64 {
    1 << 63 | (index as u64).wrapping_shl(64 - chunk)
}

/// The number of chunks of `chunk` bits.
#[cfg_attr(not(small), inline(always))]
pub const fn chunk_count(chunk: u32) -> usize {
    (1 << chunk) / 2
}
