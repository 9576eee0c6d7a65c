//! Bitmasks in bytes: position `i` is bit `i % 8` of byte `i / 8`, least significant bit first.

use core::ops::Range;

use super::NoRoom;
use crate::base::bits::OrBug;

/// The start of `bytes` as an empty mask of `len` positions.
pub(crate) fn cleared(bytes: &mut [u8], len: usize) -> Result<&mut [u8], NoRoom> {
    let full = NoRoom { needed: len.div_ceil(8), available: bytes.len() };
    let mask = bytes.get_mut(..full.needed).ok_or(full)?;
    mask.fill(0);
    Ok(mask)
}

#[inline]
pub(crate) fn set(mask: &mut [u8], position: usize) {
    if let Some(byte) = mask.get_mut(position / 8).none_is_bug() {
        *byte |= 1 << (position % 8);
    }
}

pub(crate) fn set_range(mask: &mut [u8], range: Range<usize>) {
    let head = range.start.next_multiple_of(8).min(range.end);
    let tail = (range.end / 8 * 8).max(head);
    mask.get_mut(head / 8..tail / 8).or_bug().fill(u8::MAX);
    (range.start..head).chain(tail..range.end).for_each(|position| set(mask, position));
}

/// A word whose lowest `count` bits are set; all of them from 64 on.
#[cfg_attr(not(small), inline(always))]
pub(crate) const fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}

/// Lists the set bits of `word`, counted from `first`, and says how many there are.
///
/// Writes `STEP` items at a time, so `out` needs that many to spare. A step that covers nearly
/// every word makes the branch predictable.
#[cfg_attr(not(small), inline(always))]
pub(crate) fn list_ones<const STEP: usize>(mut word: u64, first: u32, out: &mut [u32]) -> usize {
    let count = word.count_ones() as usize;
    for step in out.as_chunks_mut::<STEP>().0 {
        for slot in step {
            *slot = first.wrapping_add(word.trailing_zeros());
            word &= word.wrapping_sub(1);
        }
        if word == 0 {
            break;
        }
    }
    count
}

/// The numbers of the set bits of `word`, lowest first.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
