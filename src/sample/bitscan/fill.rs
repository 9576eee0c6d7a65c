//! Extracting the [plane](super::plane) for many symbols at once.

use core::marker::PhantomData;

use super::pattern::SPAN;
use super::plane::{eight_bits, even_bits, span};
use super::strands::Strands;
use crate::base::arch::Kernel;
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::bits::OrBug;
use crate::base::bits::word::{Word, with_word};
use crate::base::text::Text;

/// The text is fetched this many bytes ahead, since the processor's own prefetcher stops at a page's end.
const AHEAD: usize = 4096;

/// Fills `plane` with the bits from `start`, a multiple of 8, arbitrary past the end of the text.
pub(super) struct Fill<'a, S, const BITS: u32, const WORD: u32> {
    strands: PhantomData<S>,
    text: Text<'a, BITS, WORD>,
    start: usize,
    plane: &'a mut [[u8; 8]],
}

impl<'a, S, const BITS: u32, const WORD: u32> Fill<'a, S, BITS, WORD> {
    #[inline(always)]
    pub(super) fn new(text: Text<'a, BITS, WORD>, start: usize, plane: &'a mut [[u8; 8]]) -> Self {
        Self { strands: PhantomData, text, start, plane }
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Kernel for Fill<'_, S, BITS, WORD> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { text, start, plane, .. } = self;
        let packed = text.as_packed().get(Text::<BITS, WORD>::packed_len(start)..).or_bug();
        let whole = if matches!(BITS, 1 | 2 | 8) { packed.len() / (8 * BITS as usize) } else { 0 };
        let (plane, rest) = plane.split_at_mut_checked(whole.min(plane.len())).or_bug();
        match BITS {
            1 => crate::base::bits::copy(plane.as_flattened_mut(), packed),
            2 => {
                with_word!(WORD, W => fill_from_pairs::<I, W>(isa, packed, plane.as_flattened_mut()))
            }
            _ if I::Lanes::LANES > 1 => fill_from_bytes::<S, I>(isa, packed, plane),
            _ => {
                for (bits, bytes) in plane.iter_mut().zip(packed.as_chunks::<64>().0) {
                    for (bits, eight) in bits.iter_mut().zip(bytes.as_chunks().0) {
                        *bits = eight_bits::<S, WORD>(eight) as u8;
                    }
                }
            }
        }
        let starts = (start + 64 * plane.len()..).step_by(SPAN);
        for (bits, start) in rest.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(starts) {
            *bits = (span::<S, _, _>(text, start) as u16).to_le_bytes();
        }
    }
}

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
        crate::base::bits::copy(half, &even_bits(word).into().to_le_bytes());
    }
}

#[inline(always)]
fn fill_from_bytes<S: Strands, I: Isa>(isa: I, bytes: &[u8], plane: &mut [[u8; 8]]) {
    let step = 4 * I::Lanes::LANES;
    for (word, bytes) in plane.iter_mut().zip(bytes.as_chunks::<64>().0) {
        isa.prefetch(bytes, AHEAD);
        let mut bits = 0;
        for (number, bytes) in bytes.chunks_exact(step).enumerate() {
            let lanes = isa.load_bytes(bytes);
            // Moves one bit of each byte to its top. The XOR is that of `plane::isolate`.
            let bit = |bit: u32| lanes.times(I::Lanes::splat(isa, 128 >> bit));
            let tops = if S::BOTH { bit(0) ^ (bit(0) ^ bit(1) ^ bit(2)) & bit(6) } else { bit(0) };
            bits |= isa.byte_signs(tops) << (number * step);
        }
        *word = bits.to_le_bytes();
    }
}
