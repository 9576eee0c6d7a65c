//! An async flash behind the blocking traits.
//!
//! The patcher and the updater can make any call of their flash again. So a blocking call first only notes
//! what it wants, and fails. An async function then does that, and the call that is made again succeeds.

use embedded_storage::nor_flash::{self as blocking, ErrorType, NorFlashError, NorFlashErrorKind};
use embedded_storage_async::nor_flash::{NorFlash, ReadNorFlash};

use super::page::Page;
use crate::base::bits::{self, OrBug};

/// No read or write of a step or of the updater is longer.
pub(super) const LONGEST: usize = 256;

/// The greatest read size.
const UNIT: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Request {
    Read { address: u32, len: usize },
    Write { address: u32, len: usize },
    Erase { from: u32, to: u32 },
}

#[derive(Debug)]
pub(super) struct Deferred<F> {
    flash: F,
    wanted: Option<Request>,
    /// The last request that was done. A read has left its bytes in `page`, after `skipped` others.
    done: Option<Request>,
    skipped: usize,
    page: Page<{ LONGEST + UNIT }>,
}

impl<F> Deferred<F> {
    pub(super) const fn new(flash: F) -> Self {
        Self { flash, wanted: None, done: None, skipped: 0, page: Page([0; _]) }
    }

    /// Succeeds if `request` has just been done, and else notes it.
    fn ask(&mut self, request: Request) -> Result<(), NorFlashErrorKind> {
        let is_done = self.done.take() == Some(request);
        self.wanted = (!is_done).then_some(request);
        if is_done { Ok(()) } else { Err(NorFlashErrorKind::Other) }
    }

    /// Whether the last blocking call has failed only because it has to wait.
    pub(super) fn is_waiting(&self) -> bool {
        self.wanted.is_some()
    }
}

impl<F: ReadNorFlash> Deferred<F> {
    /// Reads `len <= LONGEST` bytes from any `address`.
    pub(super) async fn fetch(
        &mut self,
        address: u32,
        len: usize,
    ) -> Result<&[u8], NorFlashErrorKind> {
        const { assert!(UNIT.is_multiple_of(F::READ_SIZE), "a flash's read size must divide 32") }
        let (start, room, wanted) = self.page.around(address, len, F::READ_SIZE);
        (self.done, self.skipped) = (None, wanted.start);
        self.flash.read(start, room).await.map_err(|error| error.kind())?;
        Ok(room.get(wanted).or_bug())
    }

    /// Does the read that is wanted, if one is.
    pub(super) async fn serve_read(&mut self) -> Result<(), NorFlashErrorKind> {
        if let Some(request @ Request::Read { address, len }) = self.wanted.take() {
            self.fetch(address, len).await?;
            self.done = Some(request);
        }
        Ok(())
    }
}

impl<F: NorFlash> Deferred<F> {
    /// Does what is wanted, if anything is.
    pub(super) async fn serve(&mut self) -> Result<(), NorFlashErrorKind> {
        let outcome = match self.wanted {
            Some(Request::Write { address, len }) => {
                self.flash.write(address, self.page.0.get(..len).or_bug()).await
            }
            Some(Request::Erase { from, to }) => self.flash.erase(from, to).await,
            _ => return self.serve_read().await,
        };
        self.done = self.wanted.take().filter(|_| outcome.is_ok());
        outcome.map_err(|error| error.kind())
    }
}

impl<F> ErrorType for Deferred<F> {
    type Error = NorFlashErrorKind;
}

impl<F: ReadNorFlash> blocking::ReadNorFlash for Deferred<F> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        debug_assert!(bytes.len() <= LONGEST);
        self.ask(Request::Read { address, len: bytes.len() })?;
        bits::copy(bytes, self.page.0.get(self.skipped..).or_bug());
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.flash.capacity()
    }
}

impl<F: NorFlash> blocking::NorFlash for Deferred<F> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = F::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        self.ask(Request::Erase { from, to })
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        debug_assert!(bytes.len() <= LONGEST);
        bits::copy(&mut self.page.0, bytes);
        self.ask(Request::Write { address, len: bytes.len() })
    }
}
