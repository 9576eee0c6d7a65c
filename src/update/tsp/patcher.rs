//! The patcher's outside: the patch in pieces, its header, and the checks of both images.

use core::fmt;

use super::coder::{BURST, Coder, Decoder};
use super::error::Fault;
use super::layout::{self, Layout, STATE};
use super::model::{History, Model};
use super::rebuild::{Progress, Rebuild};
use super::storage::Guarded;
use super::{Header, PatchError, Storage};
use crate::base::bits::OrBug;
use crate::base::digest::Digest;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Header,
    Body,
    Ended,
}

/// Applies a `.tsp` patch as it arrives, with no allocator.
///
/// `M` is its memory: an array of [`memory_len`](super::memory_len) bytes, a lent `&mut [u8]`, or a
/// `Vec`. It need not be zero. `ISAS` has the [bits](super::Isa::bit) of the instruction sets that it
/// knows; the others take no code.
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
    header: Header,
    progress: Progress,
    decoder: Decoder,
    history: History,
    memory: M,
}

// The C interface adds eight bytes.
static_assertions::const_assert!(size_of::<Patcher<&mut [u8]>>() + 8 <= STATE);

impl<M: AsMut<[u8]>, const ISAS: u32> Patcher<M, ISAS> {
    /// A patcher that awaits the first byte of a patch.
    pub const fn new(memory: M) -> Self {
        Self {
            memory,
            stage: Stage::Header,
            entries: 0,
            header: Header::EMPTY,
            decoder: Decoder::new(),
            history: History::new(),
            progress: Progress::new(),
        }
    }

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
    /// the storage been given the whole, right image. [`check_new`](super::check_new) tells whether it has kept it.
    ///
    /// # Errors
    ///
    /// Any [`PatchError`].
    pub fn finish<S: Storage>(&mut self, storage: &mut S) -> Result<Header, PatchError<S::Error>> {
        self.take(storage, &[], 0).map(|()| self.header)
    }

    /// Applies the whole patch that `bytes` start with, and gives the bytes after its end.
    #[cfg(feature = "alloc")]
    pub(super) fn apply_prefix<'a, S: Storage>(
        mut self,
        storage: &mut S,
        bytes: &'a [u8],
    ) -> Result<&'a [u8], PatchError<S::Error>> {
        let (mut storage, mut rest) = (Guarded { storage, failure: None }, bytes);
        let mut work = || {
            self.decoder.fill(&mut rest);
            self.start(&mut storage, true)?;
            if !self.decode(&mut storage, &mut rest, BURST)? {
                self.decode(&mut storage, &mut rest, 0)?;
            }
            let end = bytes.len() - rest.len() - usize::from(self.decoder.unread());
            let (patch, surplus) = bytes.split_at_checked(end).or_bug();
            // The decoder's own CRC takes in the bytes that it holds and has not read.
            let is_sealed = match surplus {
                [] => self.decoder.is_sealed(),
                _ => patch.iter().copied().fold(0, super::coder::crc) == 0,
            };
            let is_right = is_sealed && self.progress.digest.finish() == self.header.new_digest;
            if is_right { Ok(surplus) } else { Err(Fault::Damaged) }
        };
        work().map_err(|fault| fault.explain(&self.header, storage.failure))
    }

    /// Works while at least `reserve` bytes are unread. With 0, the patch has ended.
    fn take<S: Storage>(
        &mut self,
        storage: &mut S,
        mut bytes: &[u8],
        reserve: u8,
    ) -> Result<(), PatchError<S::Error>> {
        let mut storage = Guarded { storage, failure: None };
        let mut work = || {
            self.decoder.fill(&mut bytes);
            if self.stage == Stage::Header {
                self.start(&mut storage, reserve == 0)?;
            }
            match self.stage {
                Stage::Header => Ok(()),
                Stage::Body => self.rebuild(&mut storage, &mut bytes, reserve),
                Stage::Ended => Err(Fault::Ended),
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
        /// The bytes after the header that the number of entries may take.
        const COUNT: u8 = 8;

        let Self { header, decoder, progress, memory, .. } = self;
        let len = match header.read(decoder.head()) {
            Err(Fault::Cut) if !is_last => return Ok(()),
            outcome => outcome?,
        };
        if usize::BITS < 64 && !header.has_addresses() {
            return Err(Fault::TooLarge);
        } else if header.isa.is_some_and(|isa| ISAS & isa.bit() == 0) {
            return Err(Fault::NeedsIsa);
        }
        let memory =
            memory.as_mut().get_mut(..layout::memory_len(header.ram)).ok_or(Fault::NeedsRam)?;
        if decoder.unread() < len + COUNT && !is_last {
            return Ok(());
        }
        let mut holds = |len: u64, expected: u64| {
            let is_possible = storage.storage.may_have(len);
            Ok(is_possible
                && digest_of(storage, len as usize, &mut progress.digest, memory)? == expected)
        };
        if !holds(header.old_len, header.old_digest)? {
            let is_new = holds(header.new_len, header.new_digest)?;
            return Err(if is_new { Fault::AlreadyNew } else { Fault::WrongOld });
        }
        memory.fill(0);

        decoder.start(len);
        self.entries = u16::from_le_bytes([decoder.stored(0), decoder.stored(0)]);
        decoder.check()?;
        if usize::from(self.entries) > layout::most_entries(header.ram) {
            return Err(Fault::Damaged);
        }
        self.stage = Stage::Body;
        storage.call(|storage| storage.start_new(header.new_len))
    }

    /// Goes on with the body, and checks the patch once the new image is complete.
    fn rebuild<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        bytes: &mut &[u8],
        reserve: u8,
    ) -> Result<(), Fault> {
        if !self.decode(storage, bytes, reserve)? {
            return Ok(());
        }
        let Self { header, decoder, progress, .. } = self;
        let is_right =
            reserve > 0 || decoder.is_sealed() && progress.digest.finish() == header.new_digest;
        if is_right && decoder.unread() == 0 && bytes.is_empty() {
            Ok(())
        } else {
            Err(Fault::Damaged)
        }
    }

    /// Decodes while at least `reserve` bytes are unread, and says whether the new image is complete.
    fn decode<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        bytes: &mut &[u8],
        reserve: u8,
    ) -> Result<bool, Fault> {
        let Self { memory, header, entries, decoder, history, progress, .. } = self;
        // Only a memory that has shrunk since the header can fail here.
        let Layout { buffer, map, weights } =
            Layout::new(memory.as_mut(), header.ram, (*entries).into()).ok_or(Fault::NeedsRam)?;
        let model = Model::new(decoder, weights, history, header.ram);
        let mut rebuild = Rebuild::<_, ISAS> { header, model, map, buffer, progress, storage };
        while !rebuild.is_done() {
            let decoder = &mut *rebuild.model.coder;
            if decoder.unread() < reserve {
                decoder.fill(bytes);
                if decoder.unread() < reserve {
                    return Ok(false);
                }
            }
            // A cut patch soon reads like nonsense, but the cut is the cause.
            let outcome = rebuild.advance(reserve);
            rebuild.model.coder.check().and(outcome)?;
        }
        rebuild.flush().map(|()| true)
    }
}

/// The digest of the first `len` bytes of the old image. `digest` has no bytes before and after, and
/// `buffer` is scratch.
fn digest_of<S: Storage>(
    storage: &mut Guarded<'_, S>,
    len: usize,
    digest: &mut Digest,
    buffer: &mut [u8],
) -> Result<u64, Fault> {
    /// More than this would not stay in a processor's cache.
    const MOST: usize = 1 << 15;

    let mut done = 0;
    while done < len {
        let part = buffer.get_mut(..(len - done).min(buffer.len()).min(MOST)).or_bug();
        storage.read(done, part)?;
        digest.update(part);
        done += part.len();
    }
    let value = digest.finish();
    *digest = Digest::new();
    Ok(value)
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
