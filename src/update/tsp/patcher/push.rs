//! Driving the patcher by its input: each call does all the work that its bytes allow.

use super::{Patcher, Stage};
use crate::update::tsp::coder::BURST;
use crate::update::tsp::error::Fault;
use crate::update::tsp::storage::Guarded;
use crate::update::tsp::{Header, PatchError, Storage};

/// The most bytes in one read of the old image. More would not stay in a processor's cache.
const LONGEST_READ: usize = 1 << 15;

impl<M: AsMut<[u8]>, const ISAS: u32> Patcher<M, ISAS> {
    /// Takes the patch's next `bytes`, and writes what they settle of the new image.
    ///
    /// The call that completes the header also reads the whole old image, to check it. Up to 80 bytes
    /// are held back for the next call, and a few bytes can stand for much of the new image.
    ///
    /// # Errors
    ///
    /// Any [`PatchError`]. Each later call then gives [`PatchError::Ended`].
    pub fn push<S: Storage>(
        &mut self,
        storage: &mut S,
        bytes: &[u8],
    ) -> Result<(), PatchError<S::Error>> {
        self.take(storage, bytes, BURST)
    }

    /// Ends the patch, writes the rest of the new image, and gives the header. Only if this succeeds has
    /// the storage been given the whole, right image. [`check_new`](crate::tsp::check_new) tells whether it has kept it.
    ///
    /// # Errors
    ///
    /// Any [`PatchError`].
    pub fn finish<S: Storage>(&mut self, storage: &mut S) -> Result<Header, PatchError<S::Error>> {
        self.take(storage, &[], 0).map(|()| self.header)
    }

    /// Applies the whole patch that `bytes` start with, and gives the bytes after its end.
    #[cfg(feature = "alloc")]
    pub(in crate::update::tsp) fn apply_prefix<'a, S: Storage>(
        mut self,
        storage: &mut S,
        bytes: &'a [u8],
    ) -> Result<&'a [u8], PatchError<S::Error>> {
        use crate::base::bits::OrBug;

        let (mut storage, mut rest) = (Guarded { storage, failure: None }, bytes);
        let mut work = || {
            self.decoder.fill(&mut rest);
            self.start(&mut storage, true)?;
            if !self.decode(&mut storage, &mut rest, BURST)? {
                self.decode(&mut storage, &mut rest, 0)?;
            }
            let crc = self.decoder.settle_crc();
            self.check_end(crc == 0)?;
            let surplus = rest.len() + usize::from(self.decoder.unread());
            Ok(bytes.get(bytes.len() - surplus..).or_bug())
        };
        work().map_err(|fault: Fault| fault.explain(&self.header, storage.failure))
    }

    /// Works while at least `reserve` bytes are unread. With 0, the patch has ended.
    fn take<S: Storage>(
        &mut self,
        storage: &mut S,
        mut bytes: &[u8],
        reserve: u8,
    ) -> Result<(), PatchError<S::Error>> {
        let mut storage = Guarded { storage, failure: None };
        self.arrived = self.arrived.wrapping_add(bytes.len());
        let mut work = || {
            self.decoder.fill(&mut bytes);
            self.start(&mut storage, reserve == 0)?;
            match self.stage {
                Stage::Header => Ok(()),
                Stage::Body => {
                    if !self.decode(&mut storage, &mut bytes, reserve)? {
                        Ok(())
                    } else if self.decoder.unread() > 0 || !bytes.is_empty() {
                        Err(Fault::Damaged)
                    } else if reserve == 0 {
                        self.check_end(self.decoder.is_sealed())
                    } else {
                        Ok(())
                    }
                }
                _ => Err(Fault::Ended),
            }
        };
        let outcome = work();
        if outcome.is_err() || reserve == 0 {
            self.stage = Stage::Ended;
        }
        outcome.map_err(|fault| fault.explain(&self.header, storage.failure))
    }

    /// Reads the header if it has arrived, checks the old image, and goes on to the body.
    #[inline(never)]
    fn start<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        is_last: bool,
    ) -> Result<(), Fault> {
        if self.stage == Stage::Header {
            self.read_header(is_last)?;
        }
        while matches!(self.stage, Stage::CheckingOld | Stage::CheckingNew) {
            self.check_old(storage, LONGEST_READ)?;
        }
        Ok(())
    }

    /// Decodes while at least `reserve` bytes are unread, and says whether the new image is complete.
    fn decode<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        bytes: &mut &[u8],
        reserve: u8,
    ) -> Result<bool, Fault> {
        let mut rebuild = self.rebuild(storage)?;
        while !rebuild.is_done() {
            let decoder = &mut *rebuild.model.coder;
            if decoder.unread() < reserve {
                decoder.fill(bytes);
                if decoder.unread() < reserve {
                    return Ok(false);
                }
            }
            if rebuild.is_full() {
                rebuild.flush()?;
            }
            // A cut patch soon reads like nonsense, but the cut is the cause.
            let outcome = rebuild.advance(reserve);
            rebuild.model.coder.check().and(outcome)?;
        }
        rebuild.flush().map(|()| true)
    }
}
