//! The plane: one bit of each symbol, packed into words.
//!
//! The bit is the symbol's lowest. For both strands it is the lowest bit of the base's code, which tells
//! C and T from A and G.

use super::pattern::SPAN;
use super::strands::Strands;
use crate::base::bits::word::Word;
use crate::base::text::Text;

/// The bits of the [`SPAN`] symbols from `position`, arbitrary past the end of the text.
#[inline(always)]
pub(super) fn span<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    position: usize,
) -> u32 {
    if BITS <= 2 {
        let word: u32 = Text::<BITS, 32>::of(text.as_packed(), text.len()).word_as(position);
        return if BITS == 1 { word & 0xffff } else { even_bits(word) };
    }
    if BITS == 8 {
        let bytes = text.as_packed().get(position..position.wrapping_add(SPAN));
        return match bytes.map(|bytes| bytes.as_chunks().0) {
            Some([low, high]) => eight_bits::<S, WORD>(low) | eight_bits::<S, WORD>(high) << 8,
            _ => last_bits::<S>(text.as_packed(), position),
        };
    }
    let four = |at: usize| gather(isolate::<S, _>(text.quartet(position + at))) << at;
    (0..SPAN / 4).fold(0, |bits, number| bits | four(4 * number))
}

/// The bits from `position`, which is less than a span before the end of `bytes`, or past it.
#[cold]
#[inline(never)]
fn last_bits<S: Strands>(bytes: &[u8], position: usize) -> u32 {
    let last = bytes.get(position..).unwrap_or_default().iter();
    last.rfold(0, |bits, &byte| bits << 1 | isolate::<S, u32>(byte.into()))
}

/// The plane's bits for eight bytes, gathered by one multiplication.
#[inline(always)]
pub(super) fn eight_bits<S: Strands, const WORD: u32>(bytes: &[u8; 8]) -> u32 {
    if WORD == 64 {
        return gather(isolate::<S, _>(u64::from_le_bytes(*bytes))) as u32;
    }
    let [a, b, c, d, high @ ..] = *bytes;
    let (low, high) = (u32::from_le_bytes([a, b, c, d]), u32::from_le_bytes(high));
    gather(isolate::<S, _>(low) | isolate::<S, _>(high) << 4)
}

/// Replaces each byte by its bit of the plane.
#[inline(always)]
fn isolate<S: Strands, W: Word>(bytes: W) -> W {
    // A letter has bit 6, and its code's low bit is the XOR of its bits 1 and 2.
    let bits = if S::BOTH { bytes ^ (bytes ^ bytes >> 1 ^ bytes >> 2) & bytes >> 6 } else { bytes };
    bits & W::truncate(0x0101_0101_0101_0101)
}

/// Adds up the bytes, with byte `i` shifted left by `i`. The shifted bytes must not overlap.
#[inline(always)]
fn gather<W: Word>(bytes: W) -> W {
    bytes.times(W::truncate(0x0102_0408_1020_4080 >> (64 - W::BITS))) >> (W::BITS - 8)
}

/// The even bits of `word`, moved together.
#[inline(always)]
pub(super) fn even_bits<W: Word>(word: W) -> W {
    let step = |word: W, by: u32, mask: u64| (word | word >> by) & W::truncate(mask);
    let word = step(word & W::truncate(0x5555_5555_5555_5555), 1, 0x3333_3333_3333_3333);
    let word = step(step(word, 2, 0x0f0f_0f0f_0f0f_0f0f), 4, 0x00ff_00ff_00ff_00ff);
    let word = step(word, 8, 0x0000_ffff_0000_ffff);
    if W::BITS == 64 { step(word, 16, 0xffff_ffff) } else { word }
}
