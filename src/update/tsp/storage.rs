//! Where the patcher reads the old image, and writes the new one.

use super::error::Fault;
use crate::base::bits::{self, OrBug};

/// The two images of an update. One value has both, since they often share a flash chip.
///
/// The patcher never writes the old image. It reads that in any order, and writes the new one in
/// order, each byte once.
///
/// An error ends an update by [`push`](super::Patcher::push). After one in
/// [`step`](super::Patcher::step), the next step makes the same call again.
pub trait Storage {
    /// What a read or a write can fail with.
    type Error;

    /// Whether the old image may have `len` bytes. A file has one length, and a slot of flash may hold
    /// any up to its own. The patcher reads only within a length that this has allowed.
    fn may_have(&self, len: u64) -> bool;

    /// Fills `bytes` from `position` in the old image.
    ///
    /// # Errors
    ///
    /// Any.
    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), Self::Error>;

    /// Is told the new image's length once the old one has proved right, before any write.
    ///
    /// # Errors
    ///
    /// Any; an image that does not fit should give one.
    fn start_new(&mut self, len: u64) -> Result<(), Self::Error> {
        let _ = len;
        Ok(())
    }

    /// Takes the place of [`start_new`](Self::start_new) when an update
    /// [resumes](super::Patcher::resume). The storage has kept the first `written` of the `len` bytes.
    ///
    /// # Errors
    ///
    /// Any; a storage that cannot go on from there should give one.
    fn resume_new(&mut self, len: u64, written: u64) -> Result<(), Self::Error> {
        let _ = (len, written);
        Ok(())
    }

    /// Takes the new image's next `bytes`, which start at `position`. They have no particular
    /// alignment, and are not yet known to be right.
    ///
    /// # Errors
    ///
    /// Any.
    fn write_new(&mut self, position: u64, bytes: &[u8]) -> Result<(), Self::Error>;
}

/// An old image in memory, and a function that takes the new one piece by piece.
#[derive(Clone, Debug)]
pub struct InMemory<'a, F> {
    old: &'a [u8],
    write: F,
}

impl<'a, E, F: FnMut(&[u8]) -> Result<(), E>> InMemory<'a, F> {
    /// The storage of exactly the bytes `old`.
    pub const fn new(old: &'a [u8], write: F) -> Self {
        Self { old, write }
    }
}

impl<E, F: FnMut(&[u8]) -> Result<(), E>> Storage for InMemory<'_, F> {
    type Error = E;

    fn may_have(&self, len: u64) -> bool {
        len == self.old.len() as u64
    }

    #[inline]
    fn read_old(&mut self, position: u64, bytes: &mut [u8]) -> Result<(), E> {
        let old = self.old.get(position as usize..).and_then(|rest| rest.get(..bytes.len()));
        bits::copy(bytes, old.or_bug());
        Ok(())
    }

    #[inline]
    fn write_new(&mut self, _: u64, bytes: &[u8]) -> Result<(), E> {
        (self.write)(bytes)
    }
}

/// A storage whose error is kept aside.
pub(super) struct Guarded<'a, S: Storage> {
    pub(super) storage: &'a mut S,
    pub(super) failure: Option<S::Error>,
}

impl<S: Storage> Guarded<'_, S> {
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        work: impl FnOnce(&mut S) -> Result<(), S::Error>,
    ) -> Result<(), Fault> {
        work(self.storage).map_err(|error| {
            self.failure = Some(error);
            Fault::Storage
        })
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn read(&mut self, position: usize, bytes: &mut [u8]) -> Result<(), Fault> {
        self.call(|storage| storage.read_old(position as u64, bytes))
    }
}
