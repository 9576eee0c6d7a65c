//! Samples that have been found and not yet read.

use super::LONG_LISTS;
use crate::bits::OrBug;

#[derive(Clone)]
pub(super) struct Found {
    /// A sample is the wrapping sum of this and its offset.
    pub(super) origin: usize,
    pub(super) offsets: [u32; Self::ROOM],
    pub(super) len: usize,
}

impl Found {
    pub(super) const ROOM: usize = if LONG_LISTS { 256 } else { 64 };

    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { origin: 0, offsets: [0; _], len: 0 }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Option<usize> {
        let offset = self.offsets.get(index).filter(|_| index < self.len)?;
        Some(self.origin.wrapping_add(*offset as usize))
    }

    /// The samples, which are below 2^32. They cannot be read again.
    #[inline(always)]
    pub(super) fn take_list(&mut self) -> &[u32] {
        let list = self.offsets.get_mut(..core::mem::take(&mut self.len)).or_bug();
        list.iter_mut().for_each(|offset| *offset = offset.wrapping_add(self.origin as u32));
        list
    }
}
