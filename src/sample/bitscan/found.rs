//! Samples that have been found and not yet read.

use core::ops::Range;

use super::limits::LONG_LISTS;
use crate::base::bits::OrBug;

#[derive(Clone)]
pub(super) struct Found {
    /// A sample's position is `origin` plus its offset, wrapping.
    pub(super) origin: usize,
    pub(super) offsets: [u32; Self::ROOM],
    pub(super) unread: Range<usize>,
}

impl Found {
    pub(super) const ROOM: usize = if LONG_LISTS { 256 } else { 32 };

    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { origin: 0, offsets: [0; _], unread: 0..0 }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.unread = 0..0;
    }

    /// Reads all samples, which must be below 2^32.
    #[inline(always)]
    pub(super) fn take_list(&mut self) -> &[u32] {
        let list = self.offsets.get_mut(core::mem::take(&mut self.unread)).or_bug();
        list.iter_mut().for_each(|offset| *offset = offset.wrapping_add(self.origin as u32));
        list
    }
}

impl Iterator for Found {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let offset = self.offsets.get(self.unread.next()?).none_is_bug()?;
        Some(self.origin.wrapping_add(*offset as usize))
    }
}
