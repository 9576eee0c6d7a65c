//! How the table divides keys into *buckets*, which are ranges of keys with equal leading bits.

use crate::base::bits::clamp;

/// Buckets of one width, or ones that widen with their keys, as the steps between floating-point numbers do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Buckets {
    /// The keys of a bucket differ only in so many low bits, at most.
    shift: u8,
    /// For widening buckets, the bits after a key's highest one that count.
    digits: Option<u8>,
}

impl Buckets {
    pub(super) const fn even(shift: u32) -> Self {
        Self { shift: shift as u8, digits: None }
    }

    /// At most `count` buckets for the increasing `keys` less the first. They widen if even ones, of the given `shift`,
    /// would have a quarter of the keys in the first. So it is with sizes and counts, or with a sentinel far above the rest.
    pub(super) fn suiting(keys: &[u64], shift: u32, count: usize) -> Self {
        let even = Self::even(shift);
        let (Some(first), Some(quartile), Some(last)) =
            (keys.first(), keys.get(keys.len() / 4), keys.last())
        else {
            return even;
        };
        if even.of(quartile - first) > 0 {
            return even;
        }
        let top = (last - first).checked_ilog2().unwrap_or(0) as u8;
        let widening = (0..top).map(|digits| Self { shift: top - digits, digits: Some(digits) });
        widening.take_while(|buckets| buckets.of(last - first) < count).last().unwrap_or(even)
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) const fn shift(self) -> u32 {
        self.shift as u32
    }

    /// The number of the bucket of a `key`. It saturates.
    #[cfg_attr(not(small), inline(always))]
    pub(super) const fn of(self, key: u64) -> usize {
        let Some(digits) = self.digits else { return clamp(key.wrapping_shr(self.shift())) };
        let shift = (key >> digits | 1).ilog2();
        clamp(((shift as u64) << digits) + (key >> shift))
    }
}
