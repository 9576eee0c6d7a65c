//! Driving the patcher in bounded steps.

use super::{Patcher, Stage};
use crate::base::bits::{self, OrBug};
use crate::update::tsp::coder::BURST;
use crate::update::tsp::error::Fault;
use crate::update::tsp::progress::{Phase, Progress};
use crate::update::tsp::storage::Guarded;
use crate::update::tsp::strip::LONGEST_STRIP;
use crate::update::tsp::{Header, PatchError, Storage};

/// No write goes across a multiple of this, so some step ends at the end of each sector.
pub(in crate::update::tsp) const PIECE: usize = 256;

/// The most bytes in one read or write of a step.
const LONGEST: usize = 128;

/// How far [`Patcher::step`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Step {
    /// What the caller should do.
    pub next: Next,
    /// The bytes of the patch that are decoded. A state that is saved now goes on from this byte. At the
    /// end it is the patch's length, without any padding.
    pub read: u64,
    /// The bytes of the new image that the storage has.
    pub written: u64,
    /// Whether this step has written up to a multiple of 256, with more to come. Until the next step the
    /// patcher can then be [saved](Patcher::save).
    pub can_save: bool,
}

/// What the caller of [`Patcher::step`] should do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Next {
    /// Step again, with the bytes that are left, even if none is.
    Again,
    /// Step again with further bytes, or say that there are none. All bytes so far are taken.
    MoreBytes,
    /// The patch has ended, and the storage has been given the whole, right image.
    Done,
}

/// What a bounded piece of work has led to.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::update::tsp) enum Turn {
    Working,
    /// The old image has proved right, and the body comes next.
    Started,
    /// The decoder needs bytes, and has room for at least 48.
    Hungry,
    /// There are [`ready`](Patcher::ready) bytes to write.
    Ready,
    Done,
}

impl<M: AsMut<[u8]>, const ISAS: u32> Patcher<M, ISAS> {
    /// Does a bounded piece of work: it checks or writes at most 128 bytes of an image. It takes what it
    /// needs off the front of `bytes`, also if it fails.
    ///
    /// Set `is_last` if no bytes will follow these, since the patcher holds back up to 80 until it
    /// knows. Bytes after the end of the patch are ignored.
    ///
    /// ```
    /// use tausync::tsp::{InMemory, Next, Patcher, memory_len};
    ///
    /// # #[cfg(feature = "alloc")] {
    /// # let (old, new) = (b"the old image of the firmware", b"the new image of the firmware");
    /// # let patch = tausync::tsp::diff(old, new, tausync::tsp::Options::new().ram(4096)).unwrap();
    /// let padded = [&patch[..], &[0x1a; 100]].concat();
    /// let (mut rest, mut written) = (&padded[..], Vec::new());
    /// let mut storage = InMemory::new(old, |bytes| Ok::<_, ()>(written.extend_from_slice(bytes)));
    /// let mut patcher = Patcher::<_>::new([0; memory_len(4096)]);
    /// while patcher.step(&mut storage, &mut rest, true)?.next != Next::Done {
    ///     // Feed the watchdog, or serve the radio.
    /// }
    /// assert_eq!(written, new);
    /// # }
    /// # Ok::<(), tausync::tsp::PatchError<()>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Any [`PatchError`]. After [`Storage`](PatchError::Storage) the next step tries the same read or write
    /// again. After any other, each call gives [`Ended`](PatchError::Ended).
    pub fn step<S: Storage>(
        &mut self,
        storage: &mut S,
        bytes: &mut &[u8],
        is_last: bool,
    ) -> Result<Step, PatchError<S::Error>> {
        let mut storage = Guarded { storage, failure: None };
        let mut work = || loop {
            self.fill(bytes);
            return Ok(match self.work(&mut storage, is_last && bytes.is_empty())? {
                Turn::Hungry if !bytes.is_empty() => continue,
                Turn::Hungry => self.report(Next::MoreBytes),
                Turn::Working | Turn::Started => self.report(Next::Again),
                Turn::Ready => {
                    let (position, ready) = (self.progress.written, self.ready());
                    let len = ready.len();
                    storage.call(|storage| storage.write_new(position as u64, ready))?;
                    self.pass(len);
                    let step = self.report(Next::Again);
                    let is_inside = step.written < self.header.new_len;
                    Step { can_save: is_inside && (position + len).is_multiple_of(PIECE), ..step }
                }
                Turn::Done => self.report(Next::Done),
            });
        };
        let outcome: Result<Step, Fault> = work();
        if outcome.is_err_and(|fault| fault != Fault::Storage) {
            self.stage = Stage::Ended;
        }
        outcome.map_err(|fault| fault.explain(&self.header, storage.failure))
    }

    /// The patch's header, once the old image has proved right and for as long as the patcher takes steps.
    pub fn header(&self) -> Option<&Header> {
        (self.stage == Stage::Body).then_some(&self.header)
    }

    pub(super) fn report(&self, next: Next) -> Step {
        let written = if self.stage == Stage::Body { self.progress.written } else { 0 };
        Step { next, read: self.read() as u64, written: written as u64, can_save: false }
    }

    /// Gives the decoder as many of the first `bytes` as it has room for.
    pub(in crate::update::tsp) fn fill(&mut self, bytes: &mut &[u8]) {
        let offered = bytes.len();
        self.decoder.fill(bytes);
        self.arrived = self.arrived.wrapping_add(offered - bytes.len());
    }

    /// Works up to the next write, and only reads. If the storage fails, it can be called again.
    #[inline(always)]
    pub(in crate::update::tsp) fn work<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        is_last: bool,
    ) -> Result<Turn, Fault> {
        match self.stage {
            Stage::Body => self.decode_piece(storage, if is_last { 0 } else { BURST }),
            Stage::Ended => Err(Fault::Ended),
            _ => self.start_piece(storage, is_last),
        }
    }

    #[inline(never)]
    fn start_piece<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        is_last: bool,
    ) -> Result<Turn, Fault> {
        match self.stage {
            Stage::Header => self.read_header(is_last)?,
            _ => self.check_old(storage, LONGEST)?,
        }
        Ok(match self.stage {
            Stage::Header => Turn::Hungry,
            Stage::Body => Turn::Started,
            _ => Turn::Working,
        })
    }

    /// It decodes only short of the next multiple of [`PIECE`]. So each read of the old image is for the
    /// sector of the new one that is being written.
    fn decode_piece<S: Storage>(
        &mut self,
        storage: &mut Guarded<'_, S>,
        reserve: u8,
    ) -> Result<Turn, Fault> {
        let mut rebuild = self.rebuild(storage)?;
        // Only a patcher that was pushed can have buffered more than this.
        let len = LONGEST.max(rebuild.progress.buffered + LONGEST_STRIP).min(rebuild.buffer.len());
        rebuild.buffer = rebuild.buffer.get_mut(..len).or_bug();
        loop {
            let Progress { phase, written, buffered, .. } = *rebuild.progress;
            let is_due = written % PIECE + buffered >= PIECE || buffered > LONGEST - LONGEST_STRIP;
            let is_done = rebuild.is_done();
            if is_done && buffered == 0 {
                let crc = self.decoder.settle_crc();
                return self.check_end(crc == 0).map(|()| Turn::Done);
            } else if phase != Phase::InStrip && (is_done || is_due || rebuild.is_full()) {
                return Ok(Turn::Ready);
            } else if rebuild.model.coder.unread() < reserve {
                return Ok(Turn::Hungry);
            }
            // A cut patch soon reads like nonsense, but the cut is the cause.
            let outcome = rebuild.advance(reserve);
            rebuild.model.coder.check().and(outcome)?;
            if phase == Phase::Map {
                return Ok(Turn::Working);
            }
        }
    }

    /// The next bytes of the new image, after [`Turn::Ready`].
    pub(in crate::update::tsp) fn ready(&mut self) -> &[u8] {
        let Progress { written, buffered, .. } = self.progress;
        self.memory.as_mut().get(..buffered.min(PIECE - written % PIECE).min(LONGEST)).or_bug()
    }

    /// Notes that the first `len` of the [`ready`](Self::ready) bytes are written.
    pub(in crate::update::tsp) fn pass(&mut self, len: usize) {
        let Progress { written, buffered, digest, .. } = &mut self.progress;
        let buffer = self.memory.as_mut().get_mut(..*buffered).or_bug();
        digest.update(buffer.get(..len).or_bug());
        bits::shift_down(buffer, len);
        (*written, *buffered) = (*written + len, *buffered - len);
    }
}
