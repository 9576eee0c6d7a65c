//! An update in place in flashes of the `embedded-storage-async` crate.

use embedded_storage::nor_flash::NorFlashErrorKind;
use embedded_storage_async::nor_flash::{NorFlash, ReadNorFlash};

use super::Areas;
use super::deferred::Deferred;
use crate::update::tsp::PatchError;
use crate::update::tsp::in_place::{Area, Flash, Geometry, Plan, Updater};

type Error = PatchError<NorFlashErrorKind>;

/// [`Areas`] for async flashes, with the four calls of an [`Updater`]. It has a buffer of 288 bytes for each.
///
/// Dropping one of its futures is like a power cut: go on with a new updater.
#[derive(Debug)]
pub struct AsyncAreas<S, P, J>(Waiting<S, P, J>);

/// Areas whose every error says that a call has to wait.
#[derive(Debug)]
struct Waiting<S, P, J>(Areas<Deferred<S>, Deferred<P>, Deferred<J>>);

#[allow(clippy::missing_errors_doc, reason = "they are those of the updater's call")]
impl<S: NorFlash, P: ReadNorFlash, J: NorFlash> AsyncAreas<S, P, J> {
    /// The areas that each fill a flash, or a partition such as embassy-boot's.
    pub fn new(slot: S, patch: P, journal: J) -> Self {
        let (slot, patch) = (Deferred::new(slot), Deferred::new(patch));
        Self(Waiting(Areas { slot, patch, journal: Deferred::new(journal) }))
    }

    /// As [`Areas::geometry`].
    pub fn geometry(&self) -> Option<Geometry> {
        self.0.0.geometry()
    }

    /// [`Updater::check`] in these areas.
    pub async fn check<const ISAS: u32>(
        &mut self,
        updater: &mut Updater<'_, ISAS>,
        patch_len: usize,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<Plan, Error> {
        self.finish(updater, |updater, flash| updater.check(flash, patch_len, &mut visit)).await
    }

    /// [`Updater::begin`] in these areas.
    pub async fn begin<const ISAS: u32>(
        &mut self,
        updater: &mut Updater<'_, ISAS>,
    ) -> Result<(), Error> {
        self.finish(updater, Updater::begin).await
    }

    /// [`Updater::is_under_way`] in these areas.
    pub async fn is_under_way<const ISAS: u32>(
        &mut self,
        updater: &mut Updater<'_, ISAS>,
    ) -> Result<bool, Error> {
        self.finish(updater, Updater::is_under_way).await
    }

    /// [`Updater::resume`] in these areas.
    pub async fn resume<const ISAS: u32>(
        &mut self,
        updater: &mut Updater<'_, ISAS>,
    ) -> Result<bool, Error> {
        self.finish(updater, Updater::resume).await
    }

    /// Makes `call` again after each read, write or erase that it waits for.
    async fn finish<'a, T, const ISAS: u32>(
        &mut self,
        updater: &mut Updater<'a, ISAS>,
        mut call: impl FnMut(&mut Updater<'a, ISAS>, &mut Waiting<S, P, J>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            let outcome = call(updater, &mut self.0);
            let Areas { slot, patch, journal } = &mut self.0.0;
            let served = if slot.is_waiting() {
                slot.serve().await
            } else if patch.is_waiting() {
                patch.serve_read().await
            } else if journal.is_waiting() {
                journal.serve().await
            } else {
                return outcome;
            };
            if let Err(error) = served {
                updater.forget();
                return Err(PatchError::Storage(error));
            }
        }
    }
}

impl<S: NorFlash, P: ReadNorFlash, J: NorFlash> Flash for Waiting<S, P, J> {
    type Error = NorFlashErrorKind;

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.0.read(area, offset, bytes)
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), Self::Error> {
        self.0.write(area, offset, bytes)
    }

    fn erase(&mut self, area: Area, offset: usize, len: usize) -> Result<(), Self::Error> {
        self.0.erase(area, offset, len)
    }

    fn is_busy(error: &Self::Error) -> bool {
        *error == NorFlashErrorKind::Other
    }
}
