//! The choice among samples that look alike.

use crate::base::bits::OrBug;

/// The samples that one look-up tries.
pub(super) const TRIED: usize = 32;

/// The [`TRIED`] entries of `bucket` around the place of `wanted`. If it has more, it is sorted.
#[inline(always)]
pub(super) fn nearest<T: Ord>(bucket: &[T], wanted: T) -> &[T] {
    let Some(last) = bucket.len().checked_sub(TRIED).filter(|&last| last > 0) else {
        return bucket;
    };
    let place = bucket.partition_point(|entry| *entry < wanted);
    let first = place.saturating_sub(TRIED / 2).min(last);
    bucket.get(first..first + TRIED).or_bug()
}
