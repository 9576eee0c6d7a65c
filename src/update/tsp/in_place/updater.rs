//! The updater's outside: its four calls.

use core::fmt;

use bytemuck::Zeroable;

use super::flash::{Flash, Geometry, Port};
use super::journal::{DONE, Record, STATE};
use super::old::Needs;
use super::stages::{Call, Machine, Stage};
use crate::update::tsp::error::Fault;
use crate::update::tsp::{self, Header, PatchError, Patcher};

/// Some drivers take only bytes that are aligned in RAM.
const ALIGNMENT: usize = 8;

/// The memory to lend an [`Updater`] for patches of up to this `ram`, with writes of `page` bytes.
pub const fn memory_len(ram: usize, page: usize) -> usize {
    tsp::memory_len(ram).saturating_add(page).saturating_add(ALIGNMENT - 1)
}

/// What an update will take if the power holds, as [`Updater::check`] has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Plan {
    /// The patch's header.
    pub header: Header,
    /// The patch's length, without any padding.
    pub patch_len: usize,
    /// The least size of the journal.
    pub journal_len: usize,
    /// The erases of sectors of the slot. None is erased more than twice.
    pub slot_erases: usize,
    /// The erases of sectors of the journal, in all.
    pub journal_erases: usize,
}

/// Applies a stored `.tsp` patch within one slot, with no allocator. `ISAS` is as for a [`Patcher`].
///
/// It keeps nothing between calls that a reset would lose, but for the result of
/// [`check`](Self::check). If a call fails with an error that [`is_busy`](Flash::is_busy), the same call
/// goes on where it stopped. After any other it starts over.
pub struct Updater<'a, const ISAS: u32 = { u32::MAX }>(Machine<'a, ISAS>);

impl<'a, const ISAS: u32> Updater<'a, ISAS> {
    /// An updater in `memory`, which need not be zero. With less than [`memory_len`] bytes, a patch is
    /// refused as [`PatchError::NeedsRam`]. It gives `None` if not even a page fits.
    #[inline(always)]
    pub fn new(memory: &'a mut [u8], geometry: Geometry) -> Option<Self> {
        let skipped = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        let (page, memory) = memory.get_mut(skipped..)?.split_at_mut_checked(geometry.page)?;
        Some(Self(Machine {
            stage: Stage::Idle,
            call: Call::Check,
            is_dry: false,
            is_erased: false,
            half: false,
            switches: 0,
            at: 0,
            offset: 0,
            lift: 0,
            checkpoints: 0,
            needs: Needs { lowest: 0, shortfall: 0 },
            slot: geometry.slot,
            journal: geometry.half,
            page,
            expected: 0,
            record: Record::zeroed(),
            patcher: Patcher::new(memory),
        }))
    }

    /// The dry run, which writes nothing. It proves that the slot holds the old image, that the patch is
    /// whole, and that it fits the slot and the journal. The patch lies in the first `patch_len` bytes of
    /// its area; padding after it is ignored.
    ///
    /// `visit` gets all bytes of the new image in order, so that a signature can be checked while the old
    /// one still boots. They are right only if the call succeeds.
    ///
    /// # Errors
    ///
    /// Any [`PatchError`] of a [`Patcher`], [`NeedsSlot`](PatchError::NeedsSlot) and
    /// [`NeedsJournal`](PatchError::NeedsJournal).
    #[inline]
    pub fn check<F: Flash>(
        &mut self,
        flash: &mut F,
        patch_len: usize,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<Plan, PatchError<F::Error>> {
        self.run(flash, (Call::Check, patch_len), &mut visit).map(|()| self.plan())
    }

    /// Commits to the update that [`check`](Self::check) has just passed. It writes only the journal, so the
    /// application may call it while it runs from the slot. From then on, leave the stored patch alone.
    ///
    /// # Errors
    ///
    /// [`PatchError::NotChecked`], or the flash's error. After that, the update may or may not be under way.
    #[inline]
    pub fn begin<F: Flash>(&mut self, flash: &mut F) -> Result<(), PatchError<F::Error>> {
        self.run(flash, (Call::Begin, 0), &mut ignore)
    }

    /// Whether an update has begun and is not done. If not, the slot holds a whole image. It reads 128 bytes.
    ///
    /// # Errors
    ///
    /// The flash's error, or [`PatchError::BadState`] for a journal of a later release.
    #[inline]
    pub fn is_under_way<F: Flash>(&mut self, flash: &mut F) -> Result<bool, PatchError<F::Error>> {
        self.run(flash, (Call::Ask, 0), &mut ignore).map(|()| self.0.record.sequence.size() != 0)
    }

    /// Goes on with the update that is under way, to its end. On success the slot holds a whole image, and
    /// no update is under way any more.
    ///
    /// It gives `true` if that is the new image, which it has read back. It gives `false` if there was no
    /// update, or one that it has dropped while the old image was still whole, as when the stored patch has
    /// changed since [`begin`](Self::begin).
    ///
    /// # Errors
    ///
    /// The flash's error, after which it can be called again. Otherwise [`PatchError::OtherPatch`],
    /// [`OtherSlot`](PatchError::OtherSlot), [`WrongNew`](PatchError::WrongNew) or
    /// [`BadState`](PatchError::BadState). After any error, do not boot the slot.
    #[inline]
    pub fn resume<F: Flash>(&mut self, flash: &mut F) -> Result<bool, PatchError<F::Error>> {
        self.run(flash, (Call::Resume, 0), &mut ignore).map(|()| self.0.record.kind == DONE)
    }

    /// Makes the next call start over, after one that was taken for busy has failed.
    #[cfg(feature = "embedded-storage-async")]
    pub(in crate::update::tsp) fn forget(&mut self) {
        self.0.stage = Stage::Idle;
    }

    #[inline(never)]
    fn run<F: Flash>(
        &mut self,
        flash: &mut F,
        call: (Call, usize),
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), PatchError<F::Error>> {
        let mut port = Port { flash, failure: None };
        self.0.run(&mut port, call, visit).map_err(|fault| self.explain(fault, port.failure))
    }

    #[inline(always)]
    fn explain<E>(&self, fault: Fault, failure: Option<E>) -> PatchError<E> {
        let Machine { slot, journal, needs, patcher: Patcher { header, .. }, .. } = &self.0;
        match fault {
            Fault::NeedsSlot => {
                let len = (slot.len + needs.shortfall).max(header.new_len as usize);
                PatchError::NeedsSlot { len: slot.round_up(len) }
            }
            Fault::NeedsJournal => {
                PatchError::NeedsJournal { len: journal.least_journal(header.ram) }
            }
            _ => fault.explain(header, failure),
        }
    }

    #[inline(always)]
    fn plan(&self) -> Plan {
        let Machine { slot, journal, checkpoints, record, patcher, .. } = &self.0;
        let header = patcher.header;
        let count = |len: usize, each: usize| len.div_ceil(each.max(1));
        let [old, new] = [header.old_len, header.new_len].map(|len| slot.round_up(len as usize));
        // `begin` and `resume` each write the first record, and there is a last one.
        let short_records = 3 + count(old, slot.lift(old));
        // Both halves are cleared at the start and at the end.
        let journal_erases = 4
            + short_records * count(STATE, journal.sector)
            + checkpoints * count(header.ram, journal.sector);
        let slot_erases = count(old + new, slot.sector);
        let (patch_len, journal_len) = (record.patch_len.size(), journal.least_journal(header.ram));
        Plan { header, patch_len, journal_len, slot_erases, journal_erases }
    }
}

fn ignore(_: &[u8]) {}

impl<const ISAS: u32> fmt::Debug for Updater<'_, ISAS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Updater").field("patcher", &self.0.patcher).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const ISAS: u32> defmt::Format for Updater<'_, ISAS> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Updater {{ patcher: {}, .. }}", self.0.patcher);
    }
}
