//! The plane: one bit of each symbol, packed into words.
//!
//! It is the symbol's lowest bit. For both strands it is that of the base's code, which tells C and T
//! from A and G.

use super::pattern::SPAN;
use super::strands::Strands;
#[cfg(not(small))]
use crate::arch::vector::{Isa, Lanes};
#[cfg(not(small))]
use crate::bits::OrBug;
use crate::bits::word::{Word, with_word};
use crate::text::Text;

/// The bits of the [`SPAN`] symbols from `position`, arbitrary past the end of the text.
#[cfg_attr(not(small), inline(always))]
#[allow(clippy::useless_conversion, reason = "one of the two integers needs it")]
pub(super) fn span<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    position: usize,
) -> u32 {
    if BITS <= 2 {
        let word: u32 = Text::<BITS, 32>::of(text.as_packed(), text.len()).word_as(position);
        return if BITS == 1 { word & 0xffff } else { even_bits(word) };
    }
    if BITS == 8
        && let Some(bytes) = text.as_packed().get(position..).and_then(<[u8]>::first_chunk::<SPAN>)
    {
        return with_word!(WORD, W => u64::from(of_bytes::<S, W>(bytes)) as u32);
    }
    let four = |at: usize| low_bits::<S, u32>(text.quartet(position + at)) << at;
    (0..SPAN / 4).fold(0, |bits, number| bits | four(4 * number))
}

/// The bits of as many `bytes` as a word has bits, or fewer.
#[inline(always)]
fn of_bytes<S: Strands, W: Word>(bytes: &[u8]) -> W {
    let words = bytes.chunks_exact(size_of::<W>()).filter_map(W::first_of);
    words.rev().fold(W::ZERO, |bits, word| bits << (W::BITS / 8) | low_bits::<S, W>(word))
}

/// The bits of the bytes of one word.
#[inline(always)]
fn low_bits<S: Strands, W: Word>(bytes: W) -> W {
    // A letter has bit 6, and its code's low bit is the sum of its bits 1 and 2.
    let bits = if S::BOTH { bytes ^ (bytes ^ bytes >> 1 ^ bytes >> 2) & bytes >> 6 } else { bytes };
    // The product has the bit of byte `i` at bit `i` of its top byte.
    let gather = W::truncate(0x0102_0408_1020_4080 >> (64 - W::BITS));
    (bits & W::truncate(0x0101_0101_0101_0101)).times(gather) >> (W::BITS - 8)
}

/// The even bits of `word`, moved together.
#[inline(always)]
fn even_bits<W: Word>(word: W) -> W {
    let step = |word: W, by: u32, mask: u64| (word | word >> by) & W::truncate(mask);
    let word = step(word & W::truncate(0x5555_5555_5555_5555), 1, 0x3333_3333_3333_3333);
    let word = step(step(word, 2, 0x0f0f_0f0f_0f0f_0f0f), 4, 0x00ff_00ff_00ff_00ff);
    let word = step(word, 8, 0x0000_ffff_0000_ffff);
    if W::BITS == 64 { step(word, 16, 0xffff_ffff) } else { word }
}

/// The text is fetched this many bytes ahead, since the processor stops at the end of a page.
const AHEAD: usize = 4096;

/// Fills `plane` with the bits from `start`, a multiple of 8, arbitrary past the end of the text.
#[cfg(not(small))]
pub(super) struct Fill<'a, S, const BITS: u32, const WORD: u32> {
    strands: core::marker::PhantomData<S>,
    text: Text<'a, BITS, WORD>,
    start: usize,
    plane: &'a mut [[u8; 8]],
}

#[cfg(not(small))]
impl<'a, S, const BITS: u32, const WORD: u32> Fill<'a, S, BITS, WORD> {
    #[inline(always)]
    pub(super) fn new(text: Text<'a, BITS, WORD>, start: usize, plane: &'a mut [[u8; 8]]) -> Self {
        Self { strands: core::marker::PhantomData, text, start, plane }
    }
}

#[cfg(not(small))]
impl<S: Strands, const BITS: u32, const WORD: u32> crate::arch::Kernel for Fill<'_, S, BITS, WORD> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { text, start, plane, .. } = self;
        let packed = text.as_packed().get(Text::<BITS, WORD>::packed_len(start)..).or_bug();
        let whole = if matches!(BITS, 1 | 2 | 8) { packed.len() / (8 * BITS as usize) } else { 0 };
        let (plane, rest) = plane.split_at_mut_checked(whole.min(plane.len())).or_bug();
        match BITS {
            1 => crate::bits::copy(plane.as_flattened_mut(), packed),
            2 => {
                with_word!(WORD, W => fill_from_pairs::<I, W>(isa, packed, plane.as_flattened_mut()))
            }
            _ => {
                for (word, bytes) in plane.iter_mut().zip(packed.as_chunks().0) {
                    isa.prefetch(bytes, AHEAD);
                    *word = with_word!(WORD, W => of_64_bytes::<S, I, W>(isa, bytes)).to_le_bytes();
                }
            }
        }
        let starts = (start + 64 * plane.len()..).step_by(SPAN);
        for (bits, start) in rest.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(starts) {
            *bits = (span::<S, _, _>(text, start) as u16).to_le_bytes();
        }
    }
}

#[cfg(not(small))]
#[inline(always)]
fn fill_from_pairs<I: Isa, W: Word>(isa: I, packed: &[u8], plane: &mut [u8]) {
    let mut done = 0;
    if I::Lanes::LANES > 1 {
        for (out, bytes) in plane.as_chunks_mut().0.iter_mut().zip(packed.as_chunks().0) {
            isa.prefetch(bytes, AHEAD);
            isa.even_bits(bytes, out);
        }
        done = plane.len() / 32 * 32;
    }
    let words =
        packed.get(2 * done..).or_bug().chunks_exact(size_of::<W>()).filter_map(W::first_of);
    for (half, word) in
        plane.get_mut(done..).or_bug().chunks_exact_mut(size_of::<W>() / 2).zip(words)
    {
        crate::bits::copy(half, &even_bits(word).into().to_le_bytes());
    }
}

#[cfg(not(small))]
#[inline(always)]
fn of_64_bytes<S: Strands, I: Isa, W: Word>(isa: I, bytes: &[u8; 64]) -> u64 {
    let (mut bits, step) =
        (0, if I::Lanes::LANES > 1 { 4 * I::Lanes::LANES } else { W::BITS as usize });
    for (number, bytes) in bytes.chunks_exact(step).enumerate() {
        let part = if I::Lanes::LANES > 1 {
            let lanes = isa.load_bytes(bytes);
            // Moves one bit of each byte to its top.
            let bit = |bit: u32| lanes.times(I::Lanes::splat(isa, 128 >> bit));
            isa.byte_signs(if S::BOTH {
                bit(0) ^ (bit(0) ^ bit(1) ^ bit(2)) & bit(6)
            } else {
                bit(0)
            })
        } else {
            of_bytes::<S, W>(bytes).into()
        };
        bits |= part << (number * step);
    }
    bits
}
