//! A stretch of a text as bytes, for vector kernels.

use super::Text;
use super::rank::REACH;
use crate::base::arch::vector::Words;
use crate::base::arch::wide::Wide;
use crate::base::arch::{Vectors, wide_fn};
use crate::base::bits::OrBug;

/// The spare bytes that a view takes beyond its length.
pub(crate) const SLACK: usize = 3 * 64;

/// Memory whose vectors do not straddle cache lines.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub(crate) T);

impl<'a, const BITS: u32, const WORD: u32> Text<'a, BITS, WORD> {
    /// The `len` symbols from [`REACH`] before `start`, a [`byte`](Self::byte) each, and arbitrary
    /// outside the text. They are copied to `spare` unless the text has them so.
    #[inline]
    pub(crate) fn view<'b>(
        &self,
        vectors: Vectors,
        start: usize,
        len: usize,
        spare: &'b mut [u8],
    ) -> &'b [u8]
    where
        'a: 'b,
    {
        if let Some(bytes) = self.view_in_place(start, len) {
            return bytes;
        }
        // Symbol `first`, which starts a byte, goes to the second cache line.
        let first = start.saturating_sub(REACH) / 8 * 8;
        let skipped = 64 + start - REACH - first;
        let out = spare.get_mut(64..(skipped + len).next_multiple_of(64)).or_bug();
        // A view may start past the end.
        let packed = self.bytes.get(Self::locate(first).0..).unwrap_or_default();
        match BITS {
            8 => crate::base::bits::copy(out, packed),
            2 => unpack_bases(vectors, packed, out),
            _ => self.unpack(first, out.as_chunks_mut().0),
        }
        spare.get(skipped..skipped + len).or_bug()
    }

    /// For 2-bit symbols, the 64 from `start`, a multiple of 64, with 32 on each side; quicker than
    /// a [`view`](Self::view).
    #[inline(always)]
    pub(crate) fn view_word<I: Wide>(&self, isa: I, start: usize) -> Option<[u8; 128]> {
        debug_assert!(start.is_multiple_of(64));
        let packed = self.bytes.get((start / 4).wrapping_sub(8)..).filter(|_| BITS == 2)?;
        let (packed, mut out) = (packed.first_chunk::<32>()?, [0; 128]);
        for (packed, line) in packed.as_chunks().0.iter().zip(out.as_chunks_mut().0) {
            spread(isa, packed, line);
        }
        Some(out)
    }

    /// A [`view`](Self::view) that needs no copy.
    #[inline(always)]
    pub(crate) fn view_in_place(&self, start: usize, len: usize) -> Option<&'a [u8]> {
        self.bytes.get(start.wrapping_sub(REACH)..).filter(|_| BITS == 8)?.get(..len)
    }
}

wide_fn! {
    /// Unpacks 2-bit symbols until they or `out`, whole cache lines, run out.
    fn unpack_bases<'a>(isa: I, packed: &'a [u8], out: &'a mut [u8]) -> () {
        let ((whole, tail), lines) = (packed.as_chunks::<16>(), out.as_chunks_mut::<64>().0);
        for (packed, line) in whole.iter().zip(&mut *lines) {
            spread(isa, packed, line);
        }
        if let Some(line) = lines.get_mut(whole.len()) {
            let mut last = [0; 16];
            crate::base::bits::copy(&mut last, tail);
            spread(isa, &last, line);
        }
    }
}

#[inline(always)]
fn spread<I: Wide>(isa: I, packed: &[u8; 16], out: &mut [u8; 64]) {
    for vector in 0..64 / I::Words::BYTES {
        let at = vector * I::Words::BYTES;
        let symbols = isa.spread(packed.get(at / 4..).or_bug());
        symbols.write(out.get_mut(at..).or_bug());
    }
}
