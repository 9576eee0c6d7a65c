//! The flash of an update in place: its three areas, and their sizes.

use crate::update::tsp::error::Fault;
use crate::update::tsp::patcher::PIECE;

/// The parts of flash that an update uses. Each may be in another chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Area {
    /// It starts with the old image, and in the end with the new one.
    Slot,
    /// It starts with the patch, and is only read.
    Patch,
    /// It holds the last checkpoints.
    Journal,
}

/// Reads, writes and erases the [areas](Area) of an update, at offsets from their starts.
///
/// Any error ends the call of the [`Updater`](super::Updater), which treats it as a power cut unless it
/// [`is_busy`](Self::is_busy).
#[allow(clippy::missing_errors_doc, reason = "the trait says it once")]
pub trait Flash {
    /// What a call can fail with.
    type Error;

    /// Fills `bytes`, at most 256, from any `offset`. A word that a cut has torn may give any value, but no
    /// error: if the flash reports a fault of its ECC, give zeros.
    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Self::Error>;

    /// Writes one [page](Geometry::new) at a multiple of its length. It is erased, and has not been written
    /// since.
    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Self::Error>;

    /// Erases the one sector of `len` bytes at `offset`.
    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Self::Error>;

    /// Returns once all writes and erases so far would outlast a power cut. Only a cache needs this.
    fn sync(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Whether the call that gave this `error` has done nothing, and can be tried again. The same call of the
    /// updater then goes on right there.
    fn is_busy(error: &Self::Error) -> bool {
        let _ = error;
        false
    }
}

/// A stretch of flash, as whole sectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Sectors {
    pub(super) len: usize,
    pub(super) sector: usize,
}

impl Sectors {
    /// The whole sectors of `sector` bytes in `len` bytes, if there is one. `sector` must be a power of two
    /// from 256 on, and a multiple of what the flash erases at once.
    pub const fn new(len: usize, sector: usize) -> Option<Self> {
        if sector.is_power_of_two()
            && PIECE <= sector
            && sector <= len
            && len <= isize::MAX as usize
        {
            Some(Self { len: len & !(sector - 1), sector })
        } else {
            None
        }
    }

    /// The bytes of all sectors.
    pub const fn size(self) -> usize {
        self.len
    }

    /// The bytes of one.
    pub const fn sector(self) -> usize {
        self.sector
    }

    /// The least size of a slot with such sectors for images of these lengths: that of the new image, and a
    /// sector more than the old one.
    pub const fn least_slot(self, old_len: usize, new_len: usize) -> usize {
        let moved = old_len.saturating_add(self.sector);
        self.round_up(if moved > new_len { moved } else { new_len })
    }

    /// The size of a journal with such sectors for patches of up to this `ram`.
    pub const fn least_journal(self, ram: usize) -> usize {
        self.round_up(ram).saturating_mul(2)
    }

    #[cfg_attr(small, inline(never))]
    pub(in crate::update::tsp) const fn round_up(self, len: usize) -> usize {
        len.saturating_add(self.sector - 1) & !(self.sector - 1)
    }

    /// How far an old image of this length moves up in this slot.
    #[inline(always)]
    pub(in crate::update::tsp) const fn lift(self, old_len: usize) -> usize {
        self.len.saturating_sub(self.round_up(old_len))
    }

    #[inline(always)]
    pub(super) const fn is_start(self, offset: usize) -> bool {
        offset & (self.sector - 1) == 0
    }
}

/// The sizes of the slot, the journal and a write. The application and the bootloader must agree on the
/// first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Geometry {
    pub(super) slot: Sectors,
    /// Each half of the journal.
    pub(super) half: Sectors,
    pub(super) page: usize,
}

impl Geometry {
    /// The geometry with writes of `page` bytes, if the journal has at least two sectors and 1 KiB. `page`
    /// must be a power of two from 8 to 256, and a multiple of what the flash writes at once.
    pub const fn new(slot: Sectors, journal: Sectors, page: usize) -> Option<Self> {
        match Sectors::new(journal.len / 2, journal.sector) {
            Some(half)
                if half.len > PIECE && page.is_power_of_two() && 8 <= page && page <= PIECE =>
            {
                Some(Self { slot, half, page })
            }
            _ => None,
        }
    }
}

/// A flash whose error is kept aside.
pub(super) struct Port<'a, F: Flash> {
    pub(super) flash: &'a mut F,
    pub(super) failure: Option<F::Error>,
}

impl<F: Flash> Port<'_, F> {
    #[inline(always)]
    fn call(&mut self, work: impl FnOnce(&mut F) -> Result<(), F::Error>) -> Result<(), Fault> {
        work(self.flash).map_err(|error| {
            self.failure = Some(error);
            Fault::Storage
        })
    }

    pub(super) fn read(&mut self, area: Area, at: usize, bytes: &mut [u8]) -> Result<(), Fault> {
        self.call(|flash| flash.read(area, at, bytes))
    }

    pub(super) fn write(&mut self, area: Area, at: usize, bytes: &[u8]) -> Result<(), Fault> {
        self.call(|flash| flash.write(area, at, bytes))
    }

    pub(super) fn erase(&mut self, area: Area, at: usize, len: usize) -> Result<(), Fault> {
        self.call(|flash| flash.erase(area, at, len))
    }

    pub(super) fn sync(&mut self) -> Result<(), Fault> {
        self.call(F::sync)
    }
}
