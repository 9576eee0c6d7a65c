//! Keeping to a flash's size and alignment of reads.

use core::ops::Range;

use embedded_storage::nor_flash::ReadNorFlash;

use crate::base::bits::{self, OrBug};

/// Some drivers take only bytes that are aligned in RAM.
#[derive(Debug)]
#[repr(align(8))]
pub(super) struct Page<const LEN: usize>(pub(super) [u8; LEN]);

impl<const LEN: usize> Page<LEN> {
    /// For up to `len` bytes from `address`: where a read of whole `unit`s starts, the room for it, and the
    /// part of that room which is wanted.
    pub(super) fn around(
        &mut self,
        address: u32,
        len: usize,
        unit: usize,
    ) -> (u32, &mut [u8], Range<usize>) {
        debug_assert!(LEN.is_multiple_of(unit));
        let skipped = address as usize % unit;
        let end = LEN.min(skipped + len);
        (
            address - skipped as u32,
            self.0.get_mut(..end.next_multiple_of(unit)).or_bug(),
            skipped..end,
        )
    }
}

/// Fills `bytes` from any `address`. For a read size over 1 it takes a `PAGE` of the stack.
pub(super) fn read_unaligned<F: ReadNorFlash, const PAGE: usize>(
    flash: &mut F,
    mut address: u32,
    mut bytes: &mut [u8],
) -> Result<(), F::Error> {
    if F::READ_SIZE == 1 {
        return flash.read(address, bytes);
    }
    let mut page = Page([0; PAGE]);
    while !bytes.is_empty() {
        let (start, room, wanted) = page.around(address, bytes.len(), F::READ_SIZE);
        flash.read(start, room)?;
        address += wanted.len() as u32;
        bits::copy(bytes.split_off_mut(..wanted.len()).or_bug(), room.get(wanted).or_bug());
    }
    Ok(())
}
