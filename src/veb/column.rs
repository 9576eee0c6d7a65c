//! Fixed-width integers at regular distances in a byte slice.
//!
//! The bytes may come from a file, so no read or write can fail: bytes outside the slice read as
//! zero and are not written.

/// Where a sequence of integers lies. Bits count from the least significant one of the first byte.
///
/// Each integer lies within eight bytes: one of more than 56 bits starts on a byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    start: u64,
    stride: u64,
    mask: u64,
}

impl Column {
    /// Integers of `width` bits, the first at bit `start` and each `stride` bits after the last.
    pub(crate) const fn new(start: u64, stride: u64, width: u32) -> Self {
        Self { start, stride, mask: mask(width) }
    }

    #[inline(always)]
    const fn bit(self, index: u64) -> u64 {
        self.start.wrapping_add(index.wrapping_mul(self.stride))
    }

    #[inline(always)]
    pub(crate) fn get(self, bytes: &[u8], index: u64) -> u64 {
        let bit = self.bit(index);
        load(bytes, bit / 8) >> (bit % 8) & self.mask
    }

    pub(crate) fn set(self, bytes: &mut [u8], index: u64, value: u64) {
        let bit = self.bit(index);
        let kept = load(bytes, bit / 8) & !(self.mask << (bit % 8));
        let word = (kept | (value & self.mask) << (bit % 8)).to_le_bytes();
        let rest = usize::try_from(bit / 8).ok().and_then(|at| bytes.get_mut(at..));
        let rest = rest.unwrap_or_default();
        match rest.first_chunk_mut() {
            Some(chunk) => *chunk = word,
            None => rest.iter_mut().zip(word).for_each(|(to, from)| *to = from),
        }
    }

    /// Every `step`-th integer, from the one at `first` on.
    pub(super) const fn every(self, step: u64, first: u64) -> Self {
        Self { start: self.bit(first), stride: self.stride.wrapping_mul(step), mask: self.mask }
    }

    /// The `width` bits from bit `low` on of each integer.
    pub(super) const fn field(self, low: u32, width: u32) -> Self {
        let mask = self.mask.unbounded_shr(low) & mask(width);
        Self { start: self.start.wrapping_add(low as u64), stride: self.stride, mask }
    }
}

/// The bits that a column needs for integers up to `max`.
pub(crate) const fn width_for(max: u64) -> u32 {
    match u64::BITS - max.leading_zeros() {
        57.. => 64,
        width => width,
    }
}

/// A word whose lowest `width` bits are set.
#[inline]
pub(super) const fn mask(width: u32) -> u64 {
    !u64::MAX.unbounded_shl(width)
}

#[inline(always)]
fn load(bytes: &[u8], at: u64) -> u64 {
    let at = usize::try_from(at).unwrap_or(usize::MAX);
    match bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => load_tail(bytes, at),
    }
}

#[cold]
fn load_tail(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).unwrap_or_default().iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
}
