//! Little-endian integers at regular distances in a byte slice.
//!
//! The bytes may come from a file, so no read or write can fail: bytes outside the slice read as
//! zero and are not written.

use crate::base::arch::prefetch;

/// Where a sequence of integers lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    start: usize,
    stride: usize,
    mask: u64,
}

impl Column {
    /// Integers of `width <= 8` bytes, the first at `start` and each `stride` bytes after the last.
    pub(super) const fn new(start: usize, stride: usize, width: usize) -> Self {
        Self { start, stride, mask: mask(8 * width as u32) }
    }

    /// The first byte of the integer at `index`.
    #[cfg_attr(not(small), inline(always))]
    const fn offset(self, index: usize) -> usize {
        self.start.wrapping_add(index.wrapping_mul(self.stride))
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn get(self, bytes: &[u8], index: usize) -> u64 {
        let at = self.offset(index);
        chunk(bytes, at).map_or_else(|| tail(bytes, at), |word| u64::from_le_bytes(*word))
            & self.mask
    }

    /// Asks for so many cache `lines`, from that of the integer at `index` on.
    #[inline(always)]
    pub(super) fn fetch(self, bytes: &[u8], index: usize, lines: usize) {
        (0..lines).for_each(|line| prefetch(bytes, self.offset(index).wrapping_add(64 * line)));
    }

    /// The `N` integers from `index` on in one piece, if they are adjacent and have `WIDTH` bytes.
    #[inline(always)]
    pub(super) fn run<const N: usize, const WIDTH: usize>(
        self,
        bytes: &[u8],
        index: usize,
    ) -> Option<&[[u8; WIDTH]; N]> {
        if self.stride != WIDTH || self.mask != mask(8 * WIDTH as u32) {
            return None;
        }
        let at = self.offset(index);
        bytes.get(at..at.wrapping_add(N * WIDTH))?.as_chunks().0.first_chunk()
    }

    pub(super) fn set(self, bytes: &mut [u8], index: usize, value: u64) {
        let rest = bytes.get_mut(self.offset(index)..).unwrap_or_default();
        let width = (u64::BITS - self.mask.leading_zeros()) as usize / 8;
        match rest.first_chunk_mut() {
            Some(word) => {
                *word = (u64::from_le_bytes(*word) & !self.mask | value & self.mask).to_le_bytes();
            }
            None => rest
                .iter_mut()
                .zip(value.to_le_bytes())
                .take(width)
                .for_each(|(to, from)| *to = from),
        }
    }

    /// Every `step`-th integer, from the one at `first` on.
    #[cfg_attr(not(small), inline(always))]
    pub(super) const fn every(self, step: usize, first: usize) -> Self {
        Self { start: self.offset(first), stride: self.stride.wrapping_mul(step), mask: self.mask }
    }
}

/// The `N` bytes from `at` on.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn chunk<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..at.wrapping_add(N))?.first_chunk()
}

#[cold]
#[inline(never)]
fn tail(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).unwrap_or_default().iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// A word whose lowest `bits` bits are set.
#[inline]
pub(super) const fn mask(bits: u32) -> u64 {
    !u64::MAX.unbounded_shl(bits)
}
