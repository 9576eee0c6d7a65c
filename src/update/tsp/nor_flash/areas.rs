//! Three NOR flashes as the [`Flash`] of an update in place.

use embedded_storage::nor_flash::{NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash};

use super::page::read_unaligned;
use crate::update::tsp::in_place::{Area, Flash, Geometry, Sectors};

/// The greatest read size, and the least page.
const PAGE: usize = 32;

/// The areas of an update in place. Each is a whole flash, or a partition such as embassy-boot's. Their read
/// sizes must divide 32, or the program does not compile.
#[derive(Debug)]
pub struct Areas<S, P, J> {
    /// The [`Area::Slot`].
    pub slot: S,
    /// The [`Area::Patch`].
    pub patch: P,
    /// The [`Area::Journal`].
    pub journal: J,
}

impl<S: NorFlash, P: ReadNorFlash, J: NorFlash> Areas<S, P, J> {
    /// Their geometry, if an update can use it. Sectors are those that the flashes erase, but at least 256
    /// bytes. A page is the greater of their write sizes, but at least 32.
    pub fn geometry(&self) -> Option<Geometry> {
        let sectors = |len, erased: usize| Sectors::new(len, erased.max(256));
        Geometry::new(
            sectors(self.slot.capacity(), S::ERASE_SIZE)?,
            sectors(self.journal.capacity(), J::ERASE_SIZE)?,
            PAGE.max(S::WRITE_SIZE).max(J::WRITE_SIZE),
        )
    }
}

impl<S: NorFlash, P: ReadNorFlash, J: NorFlash> Flash for Areas<S, P, J> {
    type Error = NorFlashErrorKind;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Self::Error> {
        match area {
            Area::Slot => read(&mut self.slot, offset, bytes),
            Area::Patch => read(&mut self.patch, offset, bytes),
            Area::Journal => read(&mut self.journal, offset, bytes),
        }
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Self::Error> {
        match area {
            Area::Slot => self.slot.write(address(offset)?, bytes).map_err(|error| error.kind()),
            Area::Patch => Err(NorFlashErrorKind::Other),
            Area::Journal => {
                self.journal.write(address(offset)?, bytes).map_err(|error| error.kind())
            }
        }
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Self::Error> {
        let (from, to) = (address(offset)?, address(offset.saturating_add(len))?);
        match area {
            Area::Slot => self.slot.erase(from, to).map_err(|error| error.kind()),
            Area::Patch => Err(NorFlashErrorKind::Other),
            Area::Journal => self.journal.erase(from, to).map_err(|error| error.kind()),
        }
    }
}

fn address(offset: usize) -> Result<u32, NorFlashErrorKind> {
    offset.try_into().map_err(|_| NorFlashErrorKind::OutOfBounds)
}

fn read<F: ReadNorFlash>(
    flash: &mut F,
    offset: usize,
    bytes: &mut [u8],
) -> Result<(), NorFlashErrorKind> {
    const { assert!(PAGE.is_multiple_of(F::READ_SIZE), "a flash's read size must divide 32") }
    read_unaligned::<_, PAGE>(flash, address(offset)?, bytes).map_err(|error| error.kind())
}
