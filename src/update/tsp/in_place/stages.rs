//! The updater's inside: a machine whose stages are the steps of `docs/tsp-resume.md`.
//!
//! ```text
//! check    Restarting, Decoding (dry), HashingPatch
//! begin    Clearing, a checkpoint
//! resume   Finding, Confirming, HashingPatch, Restarting, and then
//!            with no state:  Decoding (its check of the old image), a checkpoint
//!            with a state:   Loading, Decoding (dry), Loading, HashingSlot, a checkpoint
//!          Moving and Storing, with checkpoints
//!          Decoding and Storing, with checkpoints
//!          HashingSlot, a checkpoint, Clearing
//! ```
//!
//! A checkpoint is Erasing, Recording, Committing and Continuing.
//!
//! Each stage notes a call of the flash as done before it makes the next. So after a busy flash, the stage
//! can simply run again.

use bytemuck::Zeroable;

use super::flash::{Area, Flash, Port, Sectors};
use super::journal::{BEGUN, DONE, MOVING, Number, PATCHING, RECORD, Record, STATE};
use super::old::{Needs, Old};
use crate::base::bits::{self, OrBug};
use crate::update::tsp::error::Fault;
use crate::update::tsp::patcher::Turn;
use crate::update::tsp::storage::Guarded;
use crate::update::tsp::{LEAST_RAM, Patcher};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Call {
    Check,
    Begin,
    Ask,
    Resume,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// No call is unfinished.
    Idle,
    /// The same, after a successful check.
    Checked,
    /// Reading both records, for the newer one.
    Finding,
    /// Reading its commit word.
    Confirming,
    /// Reading the record in the other half instead.
    Switching,
    HashingPatch,
    /// Making a fresh patcher.
    Restarting,
    /// Reading its state from the journal.
    Loading,
    /// Reading back as much of the new image as the patcher has made.
    HashingSlot,
    /// Letting the patcher work, and gathering its bytes in the page.
    Decoding,
    /// Reading a page of the old image, to store it higher up.
    Moving,
    /// Writing the page to the slot.
    Storing,
    /// Erasing the half for the next record.
    Erasing,
    Recording,
    Committing,
    /// Going on from the record that is now committed.
    Continuing,
    /// Erasing both records, the older one first.
    Clearing,
}

// Small fields come first: firmware reaches them with shorter instructions.
#[repr(C)]
pub(super) struct Machine<'a, const ISAS: u32> {
    pub(super) stage: Stage,
    pub(super) call: Call,
    /// Whether the patcher's bytes go nowhere.
    pub(super) is_dry: bool,
    /// Whether the sector that the page starts has been erased for it.
    pub(super) is_erased: bool,
    /// Whether `record` is that of the journal's second half.
    pub(super) half: bool,
    /// How often this call has been in [`Stage::Switching`].
    pub(super) switches: u8,
    /// How far the stage has come. Each starts at 0.
    pub(super) at: usize,
    /// Where in the slot the page belongs.
    pub(super) offset: usize,
    /// How far the old image moves up.
    pub(super) lift: usize,
    /// Those with a state that a dry run would have written.
    pub(super) checkpoints: usize,
    pub(super) needs: Needs,
    pub(super) slot: Sectors,
    /// Each half of the journal.
    pub(super) journal: Sectors,
    pub(super) page: &'a mut [u8],
    /// The digest that [`Stage::HashingSlot`] must find.
    pub(super) expected: u64,
    pub(super) record: Record,
    pub(super) patcher: Patcher<&'a mut [u8], ISAS>,
}

type Next = Result<Stage, Fault>;

impl<const ISAS: u32> Machine<'_, ISAS> {
    /// Makes `call`, or goes on with it if a busy flash has left it unfinished. Only a check has a `patch_len`.
    #[inline(always)]
    pub(super) fn run<F: Flash>(
        &mut self,
        port: &mut Port<'_, F>,
        (call, patch_len): (Call, usize),
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Fault> {
        if self.call != call || matches!(self.stage, Stage::Idle | Stage::Checked) {
            self.stage = self.start(call, patch_len)?;
        }
        loop {
            let next = match self.stage {
                Stage::Idle | Stage::Checked => return Ok(()),
                Stage::Finding => self.find(port),
                Stage::Confirming => self.confirm(port),
                Stage::Switching => self.switch(port),
                Stage::HashingPatch => self.hash_patch(port),
                Stage::Restarting => Ok(self.restart()),
                Stage::Loading => self.load(port),
                Stage::HashingSlot => self.hash_slot(port),
                Stage::Decoding => self.decode(port, visit),
                Stage::Moving => self.fetch(port),
                Stage::Storing => self.store(port),
                Stage::Erasing => self.erase(port),
                Stage::Recording => self.write_record(port),
                Stage::Committing => self.commit(port),
                Stage::Continuing => port.sync().map(|()| self.go_on()),
                Stage::Clearing => self.clear(port),
            };
            self.stage = match next {
                Ok(stage) => stage,
                Err(Fault::Storage) if port.failure.as_ref().is_some_and(F::is_busy) => {
                    return Err(Fault::Storage);
                }
                Err(fault) => self.give_up(fault)?,
            };
            self.at = 0;
        }
    }

    #[inline(always)]
    fn start(&mut self, call: Call, patch_len: usize) -> Next {
        let before = core::mem::replace(&mut self.stage, Stage::Idle);
        (self.call, self.at) = (call, 0);
        if call == Call::Begin {
            return if before == Stage::Checked {
                Ok(Stage::Clearing)
            } else {
                Err(Fault::NotChecked)
            };
        }
        (self.is_dry, self.is_erased, self.half, self.switches) = (true, false, false, 0);
        (self.checkpoints, self.needs.shortfall, self.record) = (0, 0, Record::zeroed());
        if call != Call::Check {
            return Ok(Stage::Finding);
        }
        let (record, len) = (&mut self.record, Number::of_size(self.slot.len));
        (record.kind, record.slot_len, record.unmoved) = (BEGUN, len, len);
        (record.sector, record.patch_len) =
            (Number::of_size(self.slot.sector), Number::of_size(patch_len));
        Ok(Stage::Restarting)
    }

    /// After a `fault`: drops an update that cannot go on if the slot holds a whole image, and else fails.
    #[inline(always)]
    fn give_up(&mut self, fault: Fault) -> Next {
        let is_taken = self.call == Call::Resume && self.stage != Stage::Finding;
        if is_taken && fault != Fault::Storage && self.record.leaves_an_image() {
            return Ok(Stage::Clearing);
        }
        self.stage = Stage::Idle;
        Err(match fault {
            // The patch is the one that has passed the dry run, so the slot is to blame.
            Fault::Cut | Fault::Damaged | Fault::WrongOld | Fault::AlreadyNew if is_taken => {
                Fault::OtherSlot
            }
            _ => fault,
        })
    }

    /// Where a half of the journal starts.
    #[inline(always)]
    fn start_of(&self, half: bool) -> usize {
        if half { self.journal.len } else { 0 }
    }

    /// Takes the record in `half` if it is whole, and its sequence number is over `least`.
    #[inline(never)]
    fn take<F: Flash>(
        &mut self,
        port: &mut Port<'_, F>,
        half: bool,
        least: usize,
    ) -> Result<bool, Fault> {
        let mut record = Record::zeroed();
        port.read(
            Area::Journal,
            self.start_of(half) + RECORD,
            bytemuck::bytes_of_mut(&mut record),
        )?;
        let is_taken = record.is_whole()? && record.sequence.size() > least;
        if is_taken {
            (self.record, self.half) = (record, half);
        }
        Ok(is_taken)
    }

    #[inline(always)]
    fn find<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        while self.at < 2 {
            self.take(port, self.at == 1, self.record.sequence.size())?;
            self.at += 1;
        }
        let is_wanted = self.call == Call::Resume && self.record.sequence.size() != 0;
        Ok(if is_wanted { Stage::Confirming } else { Stage::Idle })
    }

    /// A record without its commit word may be torn, and read as whole only this once.
    #[inline(always)]
    fn confirm<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        let mut word = Number::zeroed();
        port.read(Area::Journal, self.start_of(self.half), bytemuck::bytes_of_mut(&mut word))?;
        Ok(if word == self.record.checksum { Stage::HashingPatch } else { Stage::Switching })
    }

    /// If the other half has no record, this one stays.
    #[inline(always)]
    fn switch<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        // One switch is for a missing commit word, and one for a torn state.
        if self.switches == 2 {
            return Err(Fault::BadState);
        }
        self.take(port, !self.half, 0)?;
        self.switches += 1;
        Ok(Stage::HashingPatch)
    }

    /// The digest of the first `len` bytes of `area`. The patcher's own digest does the work, and keeps them.
    #[inline(never)]
    fn hash<F: Flash>(
        &mut self,
        port: &mut Port<'_, F>,
        area: Area,
        len: usize,
    ) -> Result<u64, Fault> {
        let digest = &mut self.patcher.progress.digest;
        if self.at == 0 {
            digest.reset();
        }
        while self.at < len {
            let part = self.page.get_mut(..self.page.len().min(len - self.at)).or_bug();
            port.read(area, self.at, part)?;
            digest.update(part);
            self.at += part.len();
        }
        Ok(digest.finish())
    }

    #[inline(always)]
    fn hash_patch<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        let Record { kind, slot_len, sector, patch_len, unmoved, .. } = self.record;
        if kind == DONE {
            return Ok(Stage::Clearing);
        } else if (slot_len.size(), sector.size()) != (self.slot.len, self.slot.sector) {
            return Err(Fault::OtherSlot);
        } else if !self.slot.is_start(unmoved.size()) {
            return Err(Fault::BadState);
        }
        let digest = Number::of(self.hash(port, Area::Patch, patch_len.size())?);
        if self.call == Call::Check {
            self.record.patch_digest = digest;
            return Ok(Stage::Checked);
        }
        if digest == self.record.patch_digest {
            Ok(Stage::Restarting)
        } else {
            Err(Fault::OtherPatch)
        }
    }

    #[inline(always)]
    fn restart(&mut self) -> Stage {
        self.patcher = Patcher::new(core::mem::take(&mut self.patcher.memory));
        (self.offset, self.needs.lowest) = (0, usize::MAX);
        if self.record.kind == PATCHING { Stage::Loading } else { Stage::Decoding }
    }

    /// The first time, a dry run from the state then proves that the slot still has the old bytes that it needs.
    #[inline(always)]
    fn load<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        // The state's first bytes give the RAM, which is where it ends.
        while STATE + self.at < self.patcher.header.ram.max(LEAST_RAM).min(self.journal.len) {
            let (start, len) =
                (self.start_of(self.half) + STATE, self.page.len().min(STATE - RECORD));
            let part = self.page.get_mut(..len).or_bug();
            port.read(Area::Journal, start + self.at, part)?;
            self.patcher.load(self.at, part);
            self.at += len;
        }
        self.offset = self.patcher.progress.written;
        if self.patcher.restore().is_err() || !self.slot.is_start(self.offset) {
            return Ok(Stage::Switching);
        }
        Ok(if self.is_dry { Stage::Decoding } else { self.read_back() })
    }

    #[inline(always)]
    fn read_back(&mut self) -> Stage {
        self.expected = self.patcher.progress.digest.finish();
        Stage::HashingSlot
    }

    #[inline(always)]
    fn hash_slot<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        if self.at == 0 {
            port.sync()?;
        }
        let written = self.patcher.progress.written;
        let is_right = self.hash(port, Area::Slot, written)? == self.expected;
        match (is_right, written == self.patcher.header.new_len as usize) {
            (false, true) => return Err(Fault::WrongNew),
            (false, false) => return Err(Fault::OtherSlot),
            (true, true) => self.record.kind = DONE,
            (true, false) => {}
        }
        Ok(Stage::Erasing)
    }

    #[inline(always)]
    fn decode<F: Flash>(&mut self, port: &mut Port<'_, F>, visit: &mut dyn FnMut(&[u8])) -> Next {
        self.lift = self.slot.lift(self.patcher.header.old_len as usize);
        let (slot, lift, written) = (self.slot, self.lift, self.patcher.progress.written);
        let (unmoved, erased) = (self.record.unmoved.size(), slot.round_up(written + 1));
        let mut old = Old { port, needs: &mut self.needs, slot, unmoved, lift, erased };
        let unread = self.record.patch_len.size().saturating_sub(self.patcher.arrived);
        let new_len = self.patcher.header.new_len;
        match self.patcher.work(&mut Guarded { storage: &mut old, failure: None }, unread == 0)? {
            Turn::Working => {}
            Turn::Hungry => {
                let mut bytes = [0; 48];
                let bytes = bytes.get_mut(..unread.min(48)).or_bug();
                port.read(Area::Patch, self.patcher.arrived, bytes)?;
                self.patcher.fill(&mut &*bytes);
            }
            Turn::Started if new_len > slot.len as u64 => return Err(Fault::NeedsSlot),
            Turn::Started if self.patcher.header.ram > self.journal.len => {
                return Err(Fault::NeedsJournal);
            }
            Turn::Started if self.call == Call::Resume => {
                self.is_dry = false;
                return Ok(Stage::Erasing);
            }
            Turn::Started => {}
            Turn::Ready => {
                let (room, ready) =
                    (self.page.get_mut(written - self.offset..).or_bug(), self.patcher.ready());
                let (len, room_len) = (ready.len().min(room.len()), room.len());
                let ready = ready.get(..len).or_bug();
                visit(ready);
                room.fill(0xff);
                bits::copy(room, ready);
                self.patcher.pass(len);
                if len == room_len || written + len == new_len as usize {
                    return Ok(Stage::Storing);
                }
            }
            Turn::Done if self.call == Call::Check => {
                self.record.patch_len = Number::of_size(self.patcher.read());
                let fits = self.needs.shortfall == 0;
                return if fits { Ok(Stage::HashingPatch) } else { Err(Fault::NeedsSlot) };
            }
            Turn::Done if core::mem::take(&mut self.is_dry) => return Ok(Stage::Restarting),
            Turn::Done => return Ok(self.read_back()),
        }
        Ok(Stage::Decoding)
    }

    #[inline(always)]
    fn fetch<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        port.read(Area::Slot, self.offset - self.lift, self.page).map(|()| Stage::Storing)
    }

    /// A torn word may read as erased, so a sector is always erased right before its first page.
    #[inline(always)]
    fn store<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        let (sector, unmoved) = (self.slot.sector, self.record.unmoved.size());
        if !self.is_dry {
            if self.slot.is_start(self.offset) && !self.is_erased {
                port.erase(Area::Slot, self.offset, sector)?;
                self.is_erased = true;
            }
            port.write(Area::Slot, self.offset, self.page)?;
            self.is_erased = false;
        }
        self.offset += self.page.len();
        let is_moving = self.record.kind == MOVING && !self.is_dry && unmoved > 0;
        if !self.slot.is_start(self.offset) {
            return Ok(if is_moving { Stage::Moving } else { Stage::Decoding });
        }
        // A checkpoint is due if the next erase would take bytes that are needed from the last one on.
        if is_moving {
            let (moved_to, left) = (self.offset - sector, self.offset - sector - self.lift);
            if moved_to > unmoved && left > 0 {
                self.offset = moved_to - sector;
                return Ok(Stage::Moving);
            }
            self.record.unmoved = Number::of_size(left);
            return Ok(Stage::Erasing);
        }
        let is_last = self.offset >= self.patcher.header.new_len as usize;
        if is_last || self.needs.lowest >= self.offset + sector {
            return Ok(Stage::Decoding);
        }
        (self.needs.lowest, self.checkpoints) = (usize::MAX, self.checkpoints + 1);
        if self.is_dry {
            return Ok(Stage::Decoding);
        }
        self.record.kind = PATCHING;
        Ok(Stage::Erasing)
    }

    /// Where the record and its state end in a half.
    #[inline(always)]
    fn record_end(&self) -> usize {
        if self.record.kind == PATCHING { self.patcher.header.ram } else { STATE }
    }

    #[inline(always)]
    fn erase<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        while self.at < self.record_end() {
            port.erase(Area::Journal, self.start_of(!self.half) + self.at, self.journal.sector)?;
            self.at += self.journal.sector;
        }
        self.half = !self.half;
        self.record.seal();
        Ok(Stage::Recording)
    }

    #[inline(always)]
    fn write_record<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        while RECORD + self.at < self.record_end() {
            // The rest of the record, if any, and then a part of the state.
            let record = bytemuck::bytes_of(&self.record).get(self.at..).unwrap_or_default();
            self.page.fill(0xff);
            bits::copy(self.page, record);
            if self.record.kind == PATCHING
                && let Some(rest) = self.page.get_mut(record.len()..)
            {
                self.patcher.copy_state(self.at.saturating_sub(STATE - RECORD), rest);
            }
            port.write(Area::Journal, self.start_of(self.half) + RECORD + self.at, self.page)?;
            self.at += self.page.len();
        }
        Ok(Stage::Committing)
    }

    #[inline(always)]
    fn commit<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        port.sync()?;
        self.page.fill(0xff);
        bits::copy(self.page, bytemuck::bytes_of(&self.record.checksum));
        port.write(Area::Journal, self.start_of(self.half), self.page).map(|()| Stage::Continuing)
    }

    #[inline(always)]
    fn go_on(&mut self) -> Stage {
        match self.record.kind {
            _ if self.call == Call::Begin => return Stage::Idle,
            DONE => return Stage::Clearing,
            PATCHING => return Stage::Decoding,
            _ => {}
        }
        let lift = self.lift;
        let unmoved = self.record.unmoved.size().min(self.slot.len - lift);
        (self.record.kind, self.record.unmoved) = (MOVING, Number::of_size(unmoved));
        if unmoved == 0 {
            self.offset = 0;
            return Stage::Decoding;
        }
        self.offset = unmoved + lift - self.slot.sector;
        Stage::Moving
    }

    #[inline(always)]
    fn clear<F: Flash>(&mut self, port: &mut Port<'_, F>) -> Next {
        while self.at < 2 {
            let start = self.start_of(self.half == (self.at == 1));
            // The sector that holds the record.
            let first = RECORD & !(self.journal.sector - 1);
            port.erase(Area::Journal, start + first, self.journal.sector)?;
            port.sync()?;
            self.at += 1;
        }
        Ok(if self.call == Call::Begin { Stage::Erasing } else { Stage::Idle })
    }
}
