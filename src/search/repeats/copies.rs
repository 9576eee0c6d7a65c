//! The samples all of whose windows have occurred before, as a bit for each position.

use alloc::vec::Vec;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

use crate::base::bits::OrBug;

pub(super) struct Copies(Vec<AtomicU32>);

impl Copies {
    /// None among `len` positions.
    #[cfg(all(feature = "cli", not(test)))]
    pub(super) fn new(len: u64) -> Result<Self, crate::NoRoom> {
        let words = 0..crate::base::bits::clamp(len.div_ceil(32));
        crate::base::bits::Workspace::collect(words.map(|_| AtomicU32::new(0))).map(Self)
    }

    pub(super) fn insert(&self, position: u64) {
        if let Some(word) = self.0.get((position / 32) as usize).none_is_bug() {
            word.fetch_or(1 << (position % 32), Relaxed);
        }
    }

    #[cfg(all(feature = "cli", not(test)))]
    #[inline(always)]
    pub(super) fn contains(&self, position: u64) -> bool {
        let word = self.0.get((position / 32) as usize).none_is_bug();
        word.is_some_and(|word| word.load(Relaxed) >> (position % 32) & 1 == 1)
    }
}
