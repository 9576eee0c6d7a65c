//! A stretch of a text as bytes, for vector kernels.

use super::Text;
use super::rank::REACH;
use crate::arch::vector::Words;
use crate::arch::wide::Wide;

/// The spare bytes that a view takes beyond its length.
pub(crate) const SLACK: usize = 3 * 64;

/// Memory whose vectors do not straddle cache lines.
#[repr(align(64))]
pub(crate) struct Aligned<T>(pub(crate) T);

impl<'a, const BITS: u32, const WORD: u32> Text<'a, BITS, WORD> {
    /// The `len` symbols from [`REACH`] before `start`, a [`byte`](Self::byte) each, and arbitrary
    /// outside the text. They are copied to `spare` unless the text has them so.
    #[inline(always)]
    pub(crate) fn view<'b, I: Wide>(
        &self,
        isa: I,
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
        let out = spare.get_mut(64..(skipped + len).next_multiple_of(64)).unwrap_or_default();
        let packed = self.bytes.get(Self::locate(first).0..).unwrap_or_default();
        match BITS {
            8 => crate::bits::copy(out, packed),
            2 => {
                let (whole, tail) = packed.as_chunks::<16>();
                let mut out = out.as_chunks_mut::<64>().0.iter_mut();
                for (packed, out) in whole.iter().zip(&mut out) {
                    spread(isa, packed, out);
                }
                if let Some(out) = out.next() {
                    let mut last = [0; 16];
                    crate::bits::copy(&mut last, tail);
                    spread(isa, &last, out);
                }
            }
            _ => self.unpack(first, out.as_chunks_mut().0),
        }
        spare.get(skipped..skipped + len).unwrap_or_default()
    }

    /// A [`view`](Self::view) that needs no copy.
    #[inline(always)]
    pub(crate) fn view_in_place(&self, start: usize, len: usize) -> Option<&'a [u8]> {
        self.bytes.get(start.wrapping_sub(REACH)..).filter(|_| BITS == 8)?.get(..len)
    }
}

#[inline(always)]
fn spread<I: Wide>(isa: I, packed: &[u8; 16], out: &mut [u8; 64]) {
    for vector in 0..64 / I::Words::BYTES {
        let at = vector * I::Words::BYTES;
        let symbols = isa.spread(packed.get(at / 4..).unwrap_or_default());
        symbols.write(out.get_mut(at..).unwrap_or_default());
    }
}
