//! Two slots in a flash of the `embedded-storage-async` crate.

use core::ops::Range;

use embedded_storage::nor_flash::NorFlashErrorKind;
use embedded_storage_async::nor_flash::{NorFlash, ReadNorFlash};

use super::deferred::{Deferred, LONGEST};
use super::{Both, SlotError, Slots};
use crate::base::digest::Digest;
use crate::update::tsp::{Header, PatchError, Patcher, Step};

type Error = SlotError<NorFlashErrorKind>;

/// [`Slots`] for an async flash, which drive a [`Patcher`] step by step. `PAGE` is at most 256, and the read size
/// must divide 32.
///
/// Dropping one of its futures is like a power cut: go on from a saved state, with new slots.
#[derive(Debug)]
pub struct AsyncSlots<F, const PAGE: usize = 32>(Slots<Deferred<F>, PAGE>);

impl<O: ReadNorFlash, N: NorFlash, const PAGE: usize> AsyncSlots<Both<O, N>, PAGE> {
    /// As [`Slots::apart`].
    ///
    /// # Errors
    ///
    /// [`SlotError::BadSlots`].
    pub fn apart(old: O, new: N) -> Result<Self, Error> {
        let lens = [old.capacity(), new.capacity()];
        let (both, [old, new]) = Both::join(old, new, lens).ok_or(SlotError::BadSlots)?;
        Self::new(both, old, new)
    }
}

impl<F: NorFlash, const PAGE: usize> AsyncSlots<F, PAGE> {
    /// As [`Slots::new`].
    ///
    /// # Errors
    ///
    /// [`SlotError::BadSlots`].
    pub fn new(flash: F, old: Range<u32>, new: Range<u32>) -> Result<Self, Error> {
        const { assert!(PAGE <= LONGEST, "PAGE must be at most 256") }
        Slots::new(Deferred::new(flash), old, new).map(Self)
    }

    /// [`Patcher::step`] in these slots.
    ///
    /// # Errors
    ///
    /// As for that.
    pub async fn step<M: AsMut<[u8]>, const ISAS: u32>(
        &mut self,
        patcher: &mut Patcher<M, ISAS>,
        bytes: &mut &[u8],
        is_last: bool,
    ) -> Result<Step, PatchError<Error>> {
        loop {
            let outcome = patcher.step(&mut self.0, bytes, is_last);
            if !self.0.flash.is_waiting() {
                return outcome;
            }
            self.0.flash.serve().await.map_err(of_flash)?;
        }
    }

    /// [`Patcher::resume`] in these slots.
    ///
    /// # Errors
    ///
    /// As for that.
    pub fn resume<M: AsMut<[u8]>, const ISAS: u32>(
        &mut self,
        patcher: &mut Patcher<M, ISAS>,
    ) -> Result<Step, PatchError<Error>> {
        patcher.resume(&mut self.0)
    }

    /// As [`Slots::check_new`].
    ///
    /// # Errors
    ///
    /// [`PatchError::WrongNew`], or a [`SlotError`].
    pub async fn check_new(&mut self, header: &Header) -> Result<(), PatchError<Error>> {
        let mut address = self.0.start_of(header.new_len).map_err(PatchError::Storage)?;
        let (end, mut digest) = (address + header.new_len as u32, Digest::new());
        while address < end {
            let len = LONGEST.min((end - address) as usize);
            digest.update(self.0.flash.fetch(address, len).await.map_err(of_flash)?);
            address += len as u32;
        }
        if digest.finish() == header.new_digest { Ok(()) } else { Err(PatchError::WrongNew) }
    }
}

fn of_flash(error: NorFlashErrorKind) -> PatchError<Error> {
    PatchError::Storage(SlotError::Flash(error))
}
