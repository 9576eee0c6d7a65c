//! A text as one byte for each symbol, which is how hashes and vector kernels see it. That is why
//! packing never shows in a result.

use super::Text;
use crate::base::arch::vector::{Isa, Words};
use crate::base::bits::OrBug;
use crate::base::bits::mask::low_bits;

impl<'a, const BITS: u32, const WORD: u32> Text<'a, BITS, WORD> {
    /// Eight symbols from `position`, one in each byte and arbitrary past the end. A symbol
    /// over 255 is folded, so this serves hashes only.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn octet(&self, position: usize) -> u64 {
        if BITS > 8 {
            let symbols = (position..position + 8).rev();
            return symbols.fold(0, |octet, at| octet << 8 | u64::from(self.byte(at)));
        }
        let (at, shift) = Self::locate(position);
        Self::spread(self.load::<u64, 8>(at) >> shift)
    }

    /// For 2-bit symbols, at least 29 from `position`, as they are packed.
    #[inline(always)]
    pub(crate) fn bases(&self, position: usize) -> u64 {
        self.load::<u64, 8>(position / 4) >> (position % 4 * 2)
    }

    /// At least eight of the [`bases`](Self::bases), by 32-bit arithmetic.
    #[inline(always)]
    pub(crate) fn eight_bases(&self, position: usize) -> u32 {
        self.load::<u32, 4>(position / 4) >> (position % 4 * 2)
    }

    /// The first four symbols of the [`octet`](Self::octet), by 32-bit arithmetic.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn quartet(&self, position: usize) -> u32 {
        if BITS > 8 {
            let symbols = (position..position + 4).rev();
            return symbols.fold(0, |quartet, at| quartet << 8 | u32::from(self.byte(at)));
        }
        let (at, shift) = Self::locate(position);
        let mut word = self.load::<u32, 4>(at) >> shift;
        if BITS == 7 {
            word |= self.load::<u32, 1>(at + 4) << 1 << (31 - shift);
        }
        if BITS < 8 {
            for (symbols, each) in [(2, 1), (1, 0x1_0001)] {
                let half = ((1 << (symbols * BITS)) - 1) * each;
                word = word & half | (word >> (symbols * BITS) & half) << (8 * symbols);
            }
        }
        word
    }

    /// The first symbol of the [`octet`](Self::octet).
    #[inline(always)]
    pub(crate) fn byte(&self, position: usize) -> u8 {
        let [low, high] = self.symbol(position).to_le_bytes();
        low.wrapping_add(high.wrapping_mul(157))
    }

    /// `N` consecutive [`octet`](Self::octet)s.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn octets<const N: usize>(&self, position: usize) -> [u64; N] {
        let whole =
            self.bytes.get(position..position + 8 * N).filter(|_| BITS == 8 && !cfg!(small));
        match whole.and_then(|bytes| bytes.as_chunks().0.first_chunk::<N>()) {
            Some(words) => words.map(u64::from_le_bytes),
            None => core::array::from_fn(|index| self.octet(position + 8 * index)),
        }
    }

    /// The symbols from `start`, a multiple of 8, as bytes: all that are left if the text is
    /// one of bytes, and else as many [`octet`](Self::octet)s as `spare` holds.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn as_bytes_from<'b>(
        &self,
        isa: impl Isa,
        start: usize,
        spare: &'b mut [[u8; 8]],
    ) -> Text<'b, 8, WORD>
    where
        'a: 'b,
    {
        if BITS == 8 {
            // Here and below, `start` may lie past the end.
            return Text::new(self.bytes.get(start..).unwrap_or_default());
        }
        self.unpack_with(isa, start, spare);
        Text::new(spare.as_flattened())
    }

    /// Moves the first eight symbols of `word` into a byte each; `BITS <= 8`.
    #[cfg_attr(not(small), inline(always))]
    fn spread(mut word: u64) -> u64 {
        if BITS < 8 {
            for (symbols, each) in [(4, 1), (2, 0x1_0000_0001), (1, 0x1_0001_0001_0001)] {
                let half = low_bits(symbols * BITS as usize) * each;
                word = word & half | (word >> (symbols as u32 * BITS) & half) << (8 * symbols);
            }
        }
        word
    }

    /// Fills `out` with the [`octet`](Self::octet)s from `start`, a multiple of 8.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn unpack(&self, start: usize, out: &mut [[u8; 8]]) {
        debug_assert!(start.is_multiple_of(8));
        let (at, bits) = (Self::locate(start).0, BITS as usize);
        let packed =
            self.bytes.get(at..at + out.len() * bits).filter(|_| BITS <= 8 && !cfg!(small));
        if let Some(packed) = packed.filter(|_| BITS == 8) {
            crate::base::bits::copy(out.as_flattened_mut(), packed);
        } else if let Some(packed) = packed {
            // With one check for all, the compiler turns this loop into vector code.
            for (eight, packed) in out.iter_mut().zip(packed.chunks_exact(bits)) {
                let mut word = [0; 8];
                crate::base::bits::copy(&mut word, packed);
                *eight = Self::spread(u64::from_le_bytes(word)).to_le_bytes();
            }
        } else {
            self.unpack_slowly(start, out);
        }
    }

    /// [`unpack`](Self::unpack), a vector at a time where the symbols are bases.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn unpack_with<I: Isa>(&self, isa: I, start: usize, out: &mut [[u8; 8]]) {
        let mut done = 0;
        if BITS == 2 && !cfg!(small) {
            let packed = self.bytes.get(start / 4..).unwrap_or_default();
            let vectors = out.as_flattened_mut().chunks_exact_mut(I::Words::BYTES);
            for (vector, packed) in vectors.zip(packed.chunks_exact(I::Words::BYTES / 4)) {
                isa.spread(packed).write(vector);
                done += I::Words::BYTES / 8;
            }
        }
        self.unpack(start + 8 * done, out.get_mut(done..).or_bug());
    }

    #[inline(never)]
    fn unpack_slowly(&self, start: usize, out: &mut [[u8; 8]]) {
        for (index, eight) in out.iter_mut().enumerate() {
            *eight = self.octet(start + 8 * index).to_le_bytes();
        }
    }
}
