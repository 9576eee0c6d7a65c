//! Two slots in a NOR flash of the `embedded-storage` crate, as the [`Storage`] of an update.

use core::fmt;
use core::ops::Range;

use embedded_storage::nor_flash::NorFlash;

use super::{Header, PatchError, Storage, check_new};
use crate::base::bits::{self, OrBug};

/// Why [`Slots`] have failed. `E` is the flash's error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SlotError<E> {
    /// The slots overlap or leave the flash, or the new one does not start and end at its sectors.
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

/// Some drivers take only bytes that are aligned in RAM.
#[derive(Debug)]
#[repr(align(8))]
struct Page<const LEN: usize>([u8; LEN]);

/// The old image at the start of one slot, and room for the new one in another.
///
/// It erases each sector just before its first write, and writes `PAGE` bytes at a time. That must be a
/// multiple of the flash's read and write sizes, or the program does not compile. The last write is filled
/// up to the write size with 0xff. A page is in this value, and for a read size over 1 another on the stack.
#[derive(Debug)]
pub struct Slots<F, const PAGE: usize = 32> {
    flash: F,
    old: Range<u32>,
    new: Range<u32>,
    /// The length of the new image, and the address up to which its slot is erased.
    len: u32,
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
        Ok(Self { flash, old, erased: new.start, new, len: 0, page: Page([0; PAGE]) })
    }

    /// Reads the new slot back, as [`check_new`] does. `header` is the one that
    /// [`Patcher::finish`](super::Patcher::finish) has given.
    ///
    /// # Errors
    ///
    /// [`PatchError::WrongNew`], or a [`SlotError`].
    pub fn check_new(&mut self, header: &Header) -> Result<(), PatchError<SlotError<F::Error>>> {
        if header.new_len > u64::from(self.new.end - self.new.start) {
            return Err(PatchError::Storage(SlotError::TooLarge));
        }
        check_new(header.new_len, header.new_digest, |position, bytes| {
            self.read(self.new.start + position as u32, bytes).map_err(SlotError::Flash)
        })
    }

    /// Fills `bytes` from any `address`, by reads that keep to the flash's size and alignment.
    fn read(&mut self, mut address: u32, mut bytes: &mut [u8]) -> Result<(), F::Error> {
        if F::READ_SIZE == 1 {
            return self.flash.read(address, bytes);
        }
        let mut page = Page([0; PAGE]);
        while !bytes.is_empty() {
            let skipped = address as usize % F::READ_SIZE;
            let len = bytes.len().min(PAGE - skipped);
            let read = page.0.get_mut(..(skipped + len).next_multiple_of(F::READ_SIZE)).or_bug();
            self.flash.read(address - skipped as u32, read)?;
            bits::copy(bytes.split_off_mut(..len).or_bug(), read.get(skipped..).or_bug());
            address += len as u32;
        }
        Ok(())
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
        self.read(self.old.start + position as u32, bytes).map_err(SlotError::Flash)
    }

    fn start_new(&mut self, len: u64) -> Result<(), Self::Error> {
        let len = u32::try_from(len).ok().filter(|&len| len <= self.new.end - self.new.start);
        (self.len, self.erased) = (len.ok_or(SlotError::TooLarge)?, self.new.start);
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
            if len == PAGE || offset == self.len {
                self.write_page(start, len).map_err(SlotError::Flash)?;
            }
        }
        Ok(())
    }
}
