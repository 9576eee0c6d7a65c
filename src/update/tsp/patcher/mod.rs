//! The patcher's outside. This file has what all ways to drive it share: the header, and the check of the
//! old image.

mod push;
mod saved;
mod step;

use core::fmt;

pub use saved::saved_len;
pub use step::{Next, Step};
pub(super) use step::{PIECE, Turn};

use super::coder::{Coder, Decoder};
use super::error::Fault;
use super::fields::Seal;
use super::layout::{self, Layout, STATE};
use super::model::{History, Model};
use super::progress::Progress;
use super::rebuild::Rebuild;
use super::storage::Guarded;
use super::{Header, Storage};
use crate::base::bits::OrBug;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Header,
    /// Digesting the old image. Meanwhile, `written` counts its bytes.
    CheckingOld,
    /// It is wrong; the same, to see whether it is the new one.
    CheckingNew,
    Body,
    Ended,
}

/// Applies a `.tsp` patch as it arrives, with no allocator.
///
/// `M` is its memory: an array of [`memory_len`](super::memory_len) bytes, a lent `&mut [u8]`, or a
/// `Vec`. It need not be zero. `ISAS` has the [bits](super::Isa::bit) of the instruction sets that it
/// knows; the others take no code.
///
/// [`push`](Self::push) does all the work that its bytes allow. [`step`](Self::step) does a bounded piece
/// of it, and lets the update be [saved](Self::save) and resumed.
///
/// ```
/// use tausync::tsp::{InMemory, Isa, Patcher, check_new, memory_len};
///
/// # #[cfg(feature = "alloc")] {
/// # let (old, new) = (b"the old image of the firmware", b"the new image of the firmware");
/// # let patch = tausync::tsp::diff(old, new, tausync::tsp::Options::new().ram(4096)).unwrap();
/// let mut written = Vec::new();
/// let mut storage = InMemory::new(old, |bytes| Ok::<_, ()>(written.extend_from_slice(bytes)));
/// let mut patcher = Patcher::<_, { Isa::Thumb2.bit() }>::new([0; memory_len(4096)]);
/// for packet in patch.chunks(11) {
///     patcher.push(&mut storage, packet)?;
/// }
/// let header = patcher.finish(&mut storage)?;
/// check_new(header.new_len, header.new_digest, |at, bytes| {
///     Ok(bytes.copy_from_slice(&written[at as usize..][..bytes.len()]))
/// })?;
/// assert_eq!(written, new);
/// # }
/// # Ok::<(), tausync::tsp::PatchError<()>>(())
/// ```
// Here and in its parts, small fields come first: firmware reaches them with shorter instructions.
#[repr(C)]
pub struct Patcher<M, const ISAS: u32 = { u32::MAX }> {
    stage: Stage,
    /// The number of entries in the shift map.
    entries: u16,
    pub(super) header: Header,
    pub(super) progress: Progress,
    decoder: Decoder,
    history: History,
    /// The bytes of the patch that the decoder has taken.
    pub(super) arrived: usize,
    pub(super) memory: M,
    seal: Seal,
}

// The C interface adds eight bytes.
static_assertions::const_assert!(size_of::<Patcher<&mut [u8]>>() + 8 <= STATE);

impl<M: AsMut<[u8]>, const ISAS: u32> Patcher<M, ISAS> {
    /// A patcher that awaits the first byte of a patch.
    #[inline(always)]
    pub const fn new(memory: M) -> Self {
        Self {
            memory,
            stage: Stage::Header,
            entries: 0,
            header: Header::EMPTY,
            // As constants, each is cleared in one go.
            decoder: const { Decoder::new() },
            history: const { History::new() },
            progress: const { Progress::new() },
            arrived: 0,
            seal: Seal::EMPTY,
        }
    }

    /// Fails unless this machine and this build can apply the patch; gives the memory that it uses.
    #[inline(always)]
    fn admit<'a>(header: &Header, memory: &'a mut M) -> Result<&'a mut [u8], Fault> {
        if usize::BITS < 64 && !header.has_addresses() {
            return Err(Fault::TooLarge);
        } else if header.isa.is_some_and(|isa| ISAS & isa.bit() == 0) {
            return Err(Fault::NeedsIsa);
        }
        memory.as_mut().get_mut(..layout::memory_len(header.ram)).ok_or(Fault::NeedsRam)
    }

    /// Reads the header and the number of entries, if they have arrived.
    #[inline(always)]
    fn read_header(&mut self, is_last: bool) -> Result<(), Fault> {
        /// The bytes after the header that the number of entries may take.
        const COUNT: u8 = 8;

        let Self { header, decoder, memory, .. } = self;
        let len = match header.read(decoder.head()) {
            Err(Fault::Cut) if !is_last => return Ok(()),
            outcome => outcome?,
        };
        Self::admit(header, memory)?;
        if decoder.unread() >= len + COUNT || is_last {
            decoder.start(len);
            self.entries = u16::from_le_bytes([decoder.stored(0), decoder.stored(0)]);
            self.stage = Stage::CheckingOld;
            self.progress.digest.reset();
        }
        Ok(())
    }

    /// Digests up to `most` further bytes of the old image. After the last, it goes on to the body. If the
    /// storage fails, nothing has changed.
    #[inline(always)]
    fn check_old<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        most: usize,
    ) -> Result<(), Fault> {
        let Self { stage, header, progress: Progress { written: done, digest, .. }, .. } = self;
        let (len, expected) = match stage {
            Stage::CheckingOld => (header.old_len, header.old_digest),
            _ => (header.new_len, header.new_digest),
        };
        let (memory, is_possible) = (self.memory.as_mut(), storage.storage.may_have(len));
        let used = layout::memory_len(header.ram).min(memory.len());
        if is_possible && *done < len as usize {
            let part = memory.get_mut(..(len as usize - *done).min(used).min(most));
            // Only a memory that has shrunk since the header can be empty.
            let part = part.filter(|part| !part.is_empty()).ok_or(Fault::NeedsRam)?;
            storage.read(*done, part)?;
            digest.update(part);
            *done += part.len();
            return Ok(());
        }
        *stage = match (*stage, is_possible && digest.finish() == expected) {
            (Stage::CheckingOld, true) => {
                self.decoder.check()?;
                if usize::from(self.entries) > layout::most_entries(header.ram) {
                    return Err(Fault::Damaged);
                }
                storage.call(|storage| storage.start_new(header.new_len))?;
                memory.get_mut(..used).or_bug().fill(0);
                Stage::Body
            }
            (Stage::CheckingOld, false) => Stage::CheckingNew,
            (_, true) => return Err(Fault::AlreadyNew),
            (_, false) => return Err(Fault::WrongOld),
        };
        *done = 0;
        digest.reset();
        Ok(())
    }

    /// The parts that decode the body.
    #[inline(always)]
    fn rebuild<'a, 'b, S: Storage>(
        &'a mut self,
        storage: &'a mut Guarded<'b, S>,
    ) -> Result<Rebuild<'a, 'b, S, ISAS>, Fault> {
        let Self { memory, header, entries, decoder, history, progress, .. } = self;
        // Only a memory that has shrunk since the header can fail here.
        let Layout { buffer, map, weights } =
            Layout::new(memory.as_mut(), header.ram, (*entries).into()).ok_or(Fault::NeedsRam)?;
        let model = Model::new(decoder, weights, history, header.ram);
        Ok(Rebuild { header, model, map, buffer, progress, storage })
    }

    /// Once the new image is complete: fails unless it has its digest, and the patch `is_sealed` by its CRC.
    #[inline(always)]
    fn check_end(&self, is_sealed: bool) -> Result<(), Fault> {
        let is_right = is_sealed && self.progress.digest.finish() == self.header.new_digest;
        if is_right { Ok(()) } else { Err(Fault::Damaged) }
    }

    /// The bytes of the patch that are decoded.
    pub(super) fn read(&self) -> usize {
        self.arrived.wrapping_sub(self.decoder.unread().into())
    }
}

impl<M, const ISAS: u32> fmt::Debug for Patcher<M, ISAS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patcher").field("written", &self.progress.written).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<M, const ISAS: u32> defmt::Format for Patcher<M, ISAS> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Patcher {{ written: {=usize}, .. }}", self.progress.written);
    }
}
