//! Two flashes as one, for slots that are apart.

use core::ops::Range;

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashError, NorFlashErrorKind, ReadNorFlash,
};

use super::{SlotError, Slots};

/// The flash of the new slot, and after it that of the old one, which is only read. [`Slots::apart`] makes one.
#[derive(Debug)]
pub struct Both<O, N> {
    old: O,
    new: N,
    /// The address of the old flash's first byte.
    seam: u32,
}

impl<O: ReadNorFlash, N: NorFlash, const PAGE: usize> Slots<Both<O, N>, PAGE> {
    /// The slots that each fill a flash of their own, or a partition such as embassy-boot's.
    ///
    /// # Errors
    ///
    /// [`SlotError::BadSlots`] if they have 4 GiB together, or the new one is not whole sectors.
    pub fn apart(old: O, new: N) -> Result<Self, SlotError<NorFlashErrorKind>> {
        let lens = [old.capacity(), new.capacity()];
        let (both, [old, new]) = Both::join(old, new, lens).ok_or(SlotError::BadSlots)?;
        Self::new(both, old, new)
    }
}

impl<O, N> Both<O, N> {
    /// The flashes of these lengths as one, and the addresses of each in it.
    pub(super) fn join(
        old: O,
        new: N,
        [old_len, new_len]: [usize; 2],
    ) -> Option<(Self, [Range<u32>; 2])> {
        let seam = u32::try_from(new_len).ok()?;
        let end = seam.checked_add(old_len.try_into().ok()?)?;
        Some((Self { old, new, seam }, [seam..end, 0..seam]))
    }
}

impl<O, N> ErrorType for Both<O, N> {
    type Error = NorFlashErrorKind;
}

/// The least size that is a multiple of both.
const fn common(a: usize, b: usize) -> usize {
    let mut size = a;
    while !size.is_multiple_of(b) {
        size += a;
    }
    size
}

/// The blocking traits and the async ones differ only in these two words.
macro_rules! implement {
    ($read:path, $write:path $(, $async:ident, $await:ident)?) => {
        impl<O: $read, N: $read> $read for Both<O, N> {
            const READ_SIZE: usize = common(O::READ_SIZE, N::READ_SIZE);

            $($async)? fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
                match address.checked_sub(self.seam) {
                    Some(address) => self.old.read(address, bytes)$(.$await)?.map_err(|error| error.kind()),
                    None => self.new.read(address, bytes)$(.$await)?.map_err(|error| error.kind()),
                }
            }

            fn capacity(&self) -> usize {
                self.seam as usize + self.old.capacity()
            }
        }

        impl<O: $read, N: $write> $write for Both<O, N> {
            const WRITE_SIZE: usize = N::WRITE_SIZE;
            const ERASE_SIZE: usize = N::ERASE_SIZE;

            $($async)? fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
                self.new.erase(from, to)$(.$await)?.map_err(|error| error.kind())
            }

            $($async)? fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
                self.new.write(address, bytes)$(.$await)?.map_err(|error| error.kind())
            }
        }
    };
}

implement!(ReadNorFlash, NorFlash);
#[cfg(feature = "embedded-storage-async")]
implement!(
    embedded_storage_async::nor_flash::ReadNorFlash,
    embedded_storage_async::nor_flash::NorFlash,
    async,
    await
);
