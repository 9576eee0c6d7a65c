//! The patcher's state as plain bytes. `docs/tsp-resume.md` specifies them.

use super::{Next, Patcher, Stage, Step};
use crate::base::bits::OrBug;
use crate::base::digest::Digest;
use crate::update::tsp::error::Fault;
use crate::update::tsp::fields::{Fields, Seal};
use crate::update::tsp::layout::{self, LEAST_RAM, memory_len};
use crate::update::tsp::storage::Guarded;
use crate::update::tsp::{PatchError, Storage};

/// The first bytes of a saved state: a magic, and then the version of the format as 32 bits.
const TAG: u64 = u64::from_le_bytes(*b"\x89TSS\x01\0\0\0");

/// The bytes before those of the patcher's memory, and the zeros at their end.
const HEAD: usize = 448;
const UNUSED: usize = 41;

/// The length of a [saved](Patcher::save) state, for a patch with this `ram`. It is under `ram`, and a
/// multiple of 64 for each RAM that a header can state.
pub const fn saved_len(ram: usize) -> usize {
    HEAD + memory_len(ram)
}

impl<M: AsMut<[u8]>, const ISAS: u32> Patcher<M, ISAS> {
    /// Fills `bytes` from `offset` in the patcher's state, which has [`saved_len`] bytes; any after those
    /// stay as they are. Start at offset 0, and take no step until all is stored.
    ///
    /// Save when a step says that it [can](Step::can_save), and once the storage would keep the
    /// [`written`](Step::written) bytes through a reset. In a flash that is at the end of a sector.
    ///
    /// # Errors
    ///
    /// [`PatchError::BadState`] if the patcher is at no place to go on from.
    pub fn save(&mut self, offset: usize, bytes: &mut [u8]) -> Result<(), PatchError> {
        if self.stage != Stage::Body || !self.progress.can_be_saved() {
            return Err(PatchError::BadState);
        }
        self.copy_state(offset, bytes);
        Ok(())
    }

    /// Takes the `bytes` from `offset` in a saved state. Give a new patcher all of them, in order and in pieces
    /// of any size, and then call [`resume`](Self::resume). Bytes after the end of the state are ignored.
    pub fn load(&mut self, mut offset: usize, bytes: &[u8]) {
        self.stage = Stage::Ended;
        let mut bytes = bytes.iter();
        self.exchange(&mut |field| {
            let rest = field.get_mut(offset..).unwrap_or_default();
            rest.iter_mut().zip(&mut bytes).for_each(|(to, from)| *to = *from);
            offset = offset.saturating_sub(field.len());
        });
    }

    /// Checks the [loaded](Self::load) state, and goes on from it. The next step must start with the byte
    /// of the patch that [`Step::read`] names. The old image is not checked again, but a wrong one never ends
    /// in success.
    ///
    /// # Errors
    ///
    /// [`PatchError::BadState`] for a state that is torn, erased, of a later release, or too large for this
    /// patcher's memory. Otherwise, what the header of the patch would have led to.
    pub fn resume<S: Storage>(&mut self, storage: &mut S) -> Result<Step, PatchError<S::Error>> {
        let mut storage = Guarded { storage, failure: None };
        let mut work = || {
            self.restore()?;
            self.stage = Stage::Ended;
            if !storage.storage.may_have(self.header.old_len) {
                return Err(Fault::WrongOld);
            }
            let (len, written) = (self.header.new_len, self.progress.written as u64);
            storage.call(|storage| storage.resume_new(len, written))?;
            self.stage = Stage::Body;
            Ok(self.report(Next::MoreBytes))
        };
        work().map_err(|fault: Fault| fault.explain(&self.header, storage.failure))
    }

    /// [`save`](Self::save), for a patcher that can be saved.
    pub(in crate::update::tsp) fn copy_state(&mut self, mut offset: usize, bytes: &mut [u8]) {
        debug_assert!(self.stage == Stage::Body && self.progress.can_be_saved());
        if offset == 0 {
            self.decoder.settle_crc();
            self.seal = Seal { tag: TAG.to_le(), checksum: self.checksum() };
        }
        let mut bytes = bytes.iter_mut();
        self.exchange(&mut |field| {
            let rest = field.get(offset..).unwrap_or_default();
            rest.iter().zip(&mut bytes).for_each(|(from, to)| *to = *from);
            offset = offset.saturating_sub(field.len());
        });
    }

    /// Goes on from the loaded state, if it is one that a patcher can have.
    #[inline(always)]
    pub(in crate::update::tsp) fn restore(&mut self) -> Result<(), Fault> {
        let (Seal { tag, checksum }, ram) = (self.seal, self.header.ram);
        if tag != TAG.to_le() || checksum != self.checksum() {
            return Err(Fault::BadState);
        }
        Self::admit(&self.header, &mut self.memory)?;
        self.arrived = self.read();
        let is_sound = self.decoder.resume()
            && ram >= LEAST_RAM
            && usize::from(self.entries) <= layout::most_entries(ram)
            && self.progress.buffered <= layout::buffer_len(ram)
            && self.progress.lies_in(self.header.old_len as usize, self.header.new_len as usize);
        if !is_sound {
            return Err(Fault::BadState);
        }
        self.stage = Stage::Body;
        Ok(())
    }

    #[inline(never)]
    fn checksum(&mut self) -> u64 {
        let (mut digest, mut is_seal) = (Digest::BLANK, true);
        digest.reset();
        self.exchange(&mut |field| {
            if !core::mem::take(&mut is_seal) {
                digest.update(field);
            }
        });
        digest.finish().to_le()
    }

    /// Lets `visit` read or overwrite each field of the state, in their order.
    #[inline(never)]
    fn exchange(&mut self, visit: &mut dyn FnMut(&mut [u8])) {
        let fields = &mut Fields(visit);
        fields.bytes(bytemuck::bytes_of_mut(&mut self.seal));
        self.header.exchange(fields);
        fields.number(&mut self.entries);
        let mut read = self.read();
        fields.size(&mut read);
        self.arrived = read.wrapping_add(self.decoder.unread().into());
        self.decoder.exchange(fields);
        self.progress.exchange(fields);
        self.history.exchange(fields);
        fields.bytes(&mut [0; UNUSED]);
        let memory = self.memory.as_mut();
        fields.bytes(memory.get_mut(..memory_len(self.header.ram).min(memory.len())).or_bug());
    }
}
