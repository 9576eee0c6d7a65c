//! The two files, and comparisons between them.

use core::ops::Range;

use super::Block;
use crate::base::text::Bytes;
use crate::base::text::compare::{common_prefix, common_suffix};

/// The current shift is kept through a seed of which it misses this many bytes or fewer.
const TOLERATED: usize = 8;

/// In a seed of under `SHORT` bytes it may miss a fifth, up to `TOLERATED_IN_SHORT`. Generated code
/// and tables repeat that much by chance, and a change would lead away from their real place.
const SHORT: usize = 512;
const TOLERATED_IN_SHORT: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Files<'a> {
    pub(super) old: &'a [u8],
    pub(super) new: &'a [u8],
}

impl Files<'_> {
    /// How many bytes from `position` in the new file are equal under `shift`, up to `max`. A shift
    /// may lead outside the old file, where none is.
    #[inline(always)]
    pub(super) fn equal_from(self, position: usize, shift: usize, max: usize) -> usize {
        let old = (Bytes::new(self.old), position.wrapping_add(shift));
        common_prefix(old, (Bytes::new(self.new), position), max)
    }

    /// The longest exact match with this `shift` that holds `position`, inside `bounds`.
    #[inline(always)]
    pub(super) fn through(self, position: usize, shift: usize, bounds: Range<usize>) -> Block {
        debug_assert!(bounds.contains(&position));
        let old = (Bytes::new(self.old), position.wrapping_add(shift));
        let back = common_suffix(old, (Bytes::new(self.new), position), position - bounds.start);
        let ahead = self.equal_from(position, shift, bounds.end - position);
        Block::shifted(position - back..position + ahead, shift)
    }

    /// The bytes of `seed` under the current `shift` if that does about as well, and else `seed`.
    pub(super) fn keep_shift(self, seed: Block, shift: usize) -> Block {
        let kept = Block::shifted(seed.new_start..seed.new_end(), shift);
        if kept == seed || self.old.get(kept.old_start..).is_none_or(|rest| rest.len() < kept.len) {
            return seed;
        }
        let fifth = if seed.len < SHORT { seed.len / 5 } else { 0 };
        let mut at = seed.new_start;
        let misses_more = (0..=fifth.clamp(TOLERATED, TOLERATED_IN_SHORT)).all(|_| {
            at += self.equal_from(at, shift, seed.new_end() - at) + 1;
            at <= seed.new_end()
        });
        if misses_more { seed } else { kept }
    }
}

/// For under 256 bytes, whose sum is taken a whole vector at a time.
#[inline(always)]
pub(super) fn count_equal(a: &[u8], b: &[u8]) -> usize {
    debug_assert!(a.len().min(b.len()) < 256);
    a.iter().zip(b).map(|(a, b)| u8::from(a == b)).sum::<u8>().into()
}
