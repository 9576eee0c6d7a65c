//! The old image as the patcher reads it: wherever it is in the slot, and noting what each read needs.

use super::flash::{Area, Flash, Port, Sectors};
use crate::update::tsp::Storage;

/// What the patcher's reads have needed.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    /// The lowest offset that was read since the last checkpoint, as it is after the move.
    pub(super) lowest: usize,
    /// By how much the slot is too short: the furthest that a read has reached into erased sectors.
    pub(super) shortfall: usize,
}

pub(super) struct Old<'a, 'b, F: Flash> {
    pub(super) port: &'a mut Port<'b, F>,
    pub(super) needs: &'a mut Needs,
    pub(super) slot: Sectors,
    /// The bytes from `unmoved` on lie higher by `lift`. While that is inside the image, the patcher only
    /// checks it, and none of those reads goes across the start of a sector.
    pub(super) unmoved: usize,
    pub(super) lift: usize,
    /// The end of the sector that the new image is being written to.
    pub(super) erased: usize,
}

impl<F: Flash> Storage for Old<'_, '_, F> {
    /// The port keeps the cause.
    type Error = ();

    fn may_have(&self, len: u64) -> bool {
        len <= self.unmoved.max(self.slot.len - self.lift) as u64
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), ()> {
        let (position, Needs { lowest, shortfall }) = (position as usize, *self.needs);
        let lifted = position + self.lift;
        *self.needs = Needs {
            lowest: lowest.min(lifted),
            shortfall: shortfall.max(self.erased.saturating_sub(lifted)),
        };
        let offset = if position < self.unmoved { position } else { lifted };
        self.port.read(Area::Slot, offset, bytes).map_err(drop)
    }

    fn write_new(&mut self, _: u64, _: &[u8]) -> Result<(), ()> {
        debug_assert!(false, "the updater takes the new bytes from the patcher itself");
        Err(())
    }
}
