//! Many encodings of one length in one buffer.

use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace};
use crate::succinct::sparse::{Encoded, Encoding, Error, Writer};

/// Room for one encoding.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    /// The bytes that are set aside. The caller fills this in.
    pub(super) room: usize,
    start: usize,
    bits: u64,
}

pub(super) struct Shelf<'a> {
    slots: Buffer<'a, Slot>,
    bytes: Buffer<'a, u8>,
    len: u64,
}

impl<'a> Shelf<'a> {
    pub(super) const fn workspace_words(slots: usize, bytes: usize) -> usize {
        Workspace::words_for::<Slot>(slots).saturating_add(Workspace::words_for::<u8>(bytes))
    }

    /// An empty shelf for strings of `len` symbols.
    pub(super) fn new(
        mut slots: Buffer<'a, Slot>,
        len: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let mut total = 0usize;
        for slot in slots.iter_mut() {
            (slot.start, total) = (total, total.saturating_add(slot.room));
        }
        Ok(Self { slots, bytes: workspace.take(total)?, len })
    }

    /// Lets `write` fill the `N` slots from `first` on.
    pub(super) fn fill<const N: usize>(
        &mut self,
        first: usize,
        write: impl FnOnce([Writer<'_>; N]) -> Result<[Encoded<'_>; N], Error>,
    ) -> Result<(), Error> {
        let slots = self.slots.get_mut(first..).or_bug();
        let start = slots.first().map_or(0, |slot| slot.start);
        let mut rest = self.bytes.get_mut(start..).or_bug();
        let writers = core::array::from_fn(|index| {
            let room = slots.get(index).map_or(0, |slot| slot.room);
            Writer::lend(rest.split_off_mut(..room).or_bug())
        });
        for (slot, encoded) in slots.iter_mut().zip(&write(writers)?) {
            slot.bits = encoded.encoding().bits();
        }
        Ok(())
    }

    /// The encoding in a slot; past the last, one with no tokens.
    pub(super) fn get(&self, slot: usize) -> Encoding<'_> {
        let (start, bits) = self.slots.get(slot).map_or((0, 0), |slot| (slot.start, slot.bits));
        Encoding::trusted(self.bytes.get(start..).or_bug(), bits, self.len)
    }

    /// Whether a slot has been filled with a string that is not empty.
    pub(super) fn has(&self, slot: usize) -> bool {
        self.slots.get(slot).is_some_and(|slot| slot.bits > 0)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + self.bytes.len()
    }
}
