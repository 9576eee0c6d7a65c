//! Two slots in a NOR flash of the `embedded-storage` crate, as the [`Storage`] of an update.

use core::fmt;
use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;

use super::page::{Page, read_unaligned};
use crate::base::bits::{self, OrBug};
use crate::update::tsp::{Header, PatchError, Storage, check_new};

/// Why [`Slots`] have failed. `E` is the flash's error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SlotError<E> {
    /// The slots overlap or leave the flash, or the new one does not start and end at its sectors. Or an
    /// update has resumed from a state that was not saved at the end of a sector and of a page.
    BadSlots,
    /// The new image is larger than its slot.
    TooLarge,
    /// A read, a write or an erasure has failed.
    Flash(E),
}

impl<E: fmt::Debug> fmt::Display for SlotError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadSlots => f.write_str(
                "the slots must be apart and in the flash, and the new one whole sectors",
            ),
            Self::TooLarge => f.write_str("the new image is larger than its slot"),
            Self::Flash(error) => write!(f, "the flash has failed: {error:?}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for SlotError<E> {}

/// The old image at the start of one slot, and room for the new one in another.
///
/// It erases each sector just before its first write, and writes `PAGE` bytes at a time. That must be a
/// multiple of the flash's read and write sizes, or the program does not compile. The last write is filled
/// up to the write size with 0xff. A page is in this value, and for a read size over 1 another on the stack.
///
/// For slots in two flashes, or in two partitions, see [`Both`](super::Both).
#[derive(Debug)]
pub struct Slots<F, const PAGE: usize = 32> {
    pub(super) flash: F,
    old: Range<u32>,
    new: Range<u32>,
    /// The length of the new image, the bytes of it that the flash has, and the address up to which its slot
    /// is erased.
    len: u32,
    stored: u32,
    erased: u32,
    /// The bytes that wait for the rest of their page.
    page: Page<PAGE>,
}

impl<F: NorFlash, const PAGE: usize> Slots<F, PAGE> {
    /// The slots with these addresses in `flash`, which may be a `&mut` of a driver. `new` must be whole
    /// sectors of the flash's `ERASE_SIZE`. `old` is only read, so it may start and end anywhere.
    ///
    /// # Errors
    ///
    /// [`SlotError::BadSlots`].
    pub fn new(flash: F, old: Range<u32>, new: Range<u32>) -> Result<Self, SlotError<F::Error>> {
        const {
            let fits =
                PAGE > 0 && PAGE.is_multiple_of(F::READ_SIZE) && PAGE.is_multiple_of(F::WRITE_SIZE);
            assert!(fits, "PAGE must be a multiple of the flash's read and write sizes");
        }
        let is_inside =
            |&Range { start, end }: &Range<u32>| start <= end && end as usize <= flash.capacity();
        let is_sector = |address: u32| (address as usize).is_multiple_of(F::ERASE_SIZE);
        let are_apart = old.end <= new.start || new.end <= old.start;
        if !(is_inside(&old)
            && is_inside(&new)
            && are_apart
            && is_sector(new.start)
            && is_sector(new.end))
        {
            return Err(SlotError::BadSlots);
        }
        Ok(Self { flash, old, erased: new.start, new, len: 0, stored: 0, page: Page([0; PAGE]) })
    }

    /// Reads the new slot back, as [`check_new`] does. `header` is the one that
    /// [`Patcher::finish`](crate::tsp::Patcher::finish) has given.
    ///
    /// # Errors
    ///
    /// [`PatchError::WrongNew`], or a [`SlotError`].
    pub fn check_new(&mut self, header: &Header) -> Result<(), PatchError<SlotError<F::Error>>> {
        let start = self.start_of(header.new_len).map_err(PatchError::Storage)?;
        check_new(header.new_len, header.new_digest, |position, bytes| {
            let address = start + position as u32;
            read_unaligned::<_, PAGE>(&mut self.flash, address, bytes).map_err(SlotError::Flash)
        })
    }

    /// The address of a new image of `len` bytes, if that fits.
    pub(super) fn start_of(&self, len: u64) -> Result<u32, SlotError<F::Error>> {
        let fits = len <= u64::from(self.new.end - self.new.start);
        if fits { Ok(self.new.start) } else { Err(SlotError::TooLarge) }
    }

    /// Writes the first `len` bytes of the page, which belong at `offset` in the new image.
    fn write_page(&mut self, offset: u32, len: usize) -> Result<(), F::Error> {
        let bytes = self.page.0.get_mut(..len.next_multiple_of(F::WRITE_SIZE)).or_bug();
        bytes.get_mut(len..).or_bug().fill(0xff);
        let address = self.new.start + offset;
        while self.erased < address + bytes.len() as u32 {
            self.flash.erase(self.erased, self.erased + F::ERASE_SIZE as u32)?;
            self.erased += F::ERASE_SIZE as u32;
        }
        self.flash.write(address, bytes)
    }
}

impl<F: NorFlash, const PAGE: usize> Storage for Slots<F, PAGE> {
    type Error = SlotError<F::Error>;

    fn may_have(&self, len: u64) -> bool {
        len <= u64::from(self.old.end - self.old.start)
    }

    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), Self::Error> {
        if !self.may_have(position.saturating_add(bytes.len() as u64)) {
            return Err(SlotError::BadSlots);
        }
        let address = self.old.start + position as u32;
        read_unaligned::<_, PAGE>(&mut self.flash, address, bytes).map_err(SlotError::Flash)
    }

    fn start_new(&mut self, len: u64) -> Result<(), Self::Error> {
        self.resume_new(len, 0)
    }

    /// The sector from `written` on may hold anything, so it is erased again.
    fn resume_new(&mut self, len: u64, written: u64) -> Result<(), Self::Error> {
        let (start, kept) = (self.start_of(len)?, written as usize);
        if written > len || !kept.is_multiple_of(F::ERASE_SIZE) || !kept.is_multiple_of(PAGE) {
            return Err(SlotError::BadSlots);
        }
        (self.len, self.stored, self.erased) = (len as u32, kept as u32, start + kept as u32);
        Ok(())
    }

    fn write_new(&mut self, position: u64, mut bytes: &[u8]) -> Result<(), Self::Error> {
        if position.saturating_add(bytes.len() as u64) > self.len.into() {
            return Err(SlotError::TooLarge);
        }
        let mut offset = position as u32;
        while !bytes.is_empty() {
            let held = offset as usize % PAGE;
            let part = bytes.split_off(..bytes.len().min(PAGE - held)).or_bug();
            bits::copy(self.page.0.get_mut(held..).or_bug(), part);
            let (start, len) = (offset - held as u32, held + part.len());
            offset += part.len() as u32;
            // A step that is tried again brings the bytes of pages that are already stored.
            if (len == PAGE || offset == self.len) && offset > self.stored {
                self.write_page(start, len).map_err(SlotError::Flash)?;
                self.stored = offset;
            }
        }
        Ok(())
    }
}
