//! The patcher's inside: from the body of a patch to the new image, a little at a time.
//!
//! The input can run dry between any two calls of [`Rebuild::advance`], so all that lasts longer than
//! one call is in [`Progress`].

use super::coder::{Coder, Decoder};
use super::error::Fault;
use super::isa::BEHIND;
use super::map::{self, Entry, Map};
use super::model::{Change, Cursor, Kind, Model};
use super::progress::{Phase, Progress};
use super::storage::Guarded;
use super::strip::{self, LONGEST_STRIP, Place, STRIP};
use super::{Header, Storage};
use crate::base::bits::{self, OrBug};

/// The most bytes of a patch that one inserted byte can take.
const LITERAL_BURST: u8 = 18;

pub(super) struct Rebuild<'a, 'b, S: Storage, const ISAS: u32> {
    pub(super) header: &'a Header,
    pub(super) model: Model<'a, Decoder>,
    pub(super) map: &'a mut [Entry],
    pub(super) buffer: &'a mut [u8],
    pub(super) progress: &'a mut Progress,
    pub(super) storage: &'a mut Guarded<'b, S>,
}

impl<S: Storage, const ISAS: u32> Rebuild<'_, '_, S, ISAS> {
    #[inline(always)]
    pub(super) fn is_done(&self) -> bool {
        self.progress.phase == Phase::Step
            && self.progress.position() == self.header.new_len as usize
    }

    /// Whether the buffer may be too full for [`advance`](Self::advance).
    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.buffer.len() - self.progress.buffered < LONGEST_STRIP
    }

    /// Hands the buffer to the storage.
    pub(super) fn flush(&mut self) -> Result<(), Fault> {
        let Progress { written, buffered, digest, .. } = self.progress;
        let bytes = self.buffer.get(..core::mem::take(buffered)).or_bug();
        if !bytes.is_empty() {
            digest.update(bytes);
            self.storage.call(|storage| storage.write_new(*written as u64, bytes))?;
            *written += bytes.len();
        }
        Ok(())
    }

    /// Decodes a little. It goes on to a further part only while `reserve` bytes are unread. If the storage
    /// fails, nothing has changed.
    #[inline(always)]
    pub(super) fn advance(&mut self, reserve: u8) -> Result<(), Fault> {
        debug_assert!(!self.is_full());
        self.progress.phase = match self.progress.phase {
            Phase::Strip => self.start_strip()?,
            Phase::InStrip => self.continue_strip(reserve),
            Phase::Map => self.entry(),
            Phase::Step => self.step().ok_or(Fault::Damaged)?,
            phase => self.insert_or_skip(phase, reserve)?,
        };
        Ok(())
    }

    fn entry(&mut self) -> Phase {
        let index = usize::from(self.progress.entries);
        // The first entry follows zeros.
        let last = self.map.get(index.wrapping_sub(1)).map_or([0; 2], map::fields);
        let Some(entry) = self.map.get_mut(index) else { return Phase::Step };
        *entry = map::entry(self.model.entry(last, last));
        self.progress.entries += 1;
        Phase::Map
    }

    /// Gives `None` for a step that leaves one of the images.
    fn step(&mut self) -> Option<Phase> {
        let ((kind, len), position) = (self.model.step(Kind::Block, 1), self.progress.position());
        self.progress.left =
            Some(len).filter(|&len| len <= (self.header.new_len as usize) - position)?;
        Some(match kind {
            Kind::Literal => Phase::Literal,
            Kind::Stored => Phase::Stored,
            Kind::Fill => {
                self.progress.filler = self.model.coder.stored(0);
                Phase::Fill
            }
            Kind::Block => {
                let moved = self.model.shift(0);
                let start = position.wrapping_sub(moved);
                (self.header.old_len as usize).checked_sub(start).filter(|&rest| len <= rest)?;
                self.progress.place = Place::new(start, len, moved);
                Phase::Strip
            }
        })
    }

    /// Adds the next `len` bytes of the buffer to the new image.
    #[cfg_attr(not(small), inline(always))]
    fn keep(&mut self, len: usize) {
        let Progress { buffered, last_bytes, .. } = self.progress;
        let bytes = self.buffer.get(*buffered + len.saturating_sub(4)..*buffered + len).or_bug();
        *last_bytes = bytes.iter().fold(*last_bytes, |last, &byte| last << 8 | u32::from(byte));
        *buffered += len;
    }

    /// Goes on with the step or the skip that `phase` is in.
    fn insert_or_skip(&mut self, phase: Phase, reserve: u8) -> Result<Phase, Fault> {
        let (mut position, mut before) =
            (self.progress.position() as u32, self.progress.last_bytes);
        let Progress { left, place, buffered, filler, .. } = self.progress;
        let room = self.buffer.get_mut(*buffered..).or_bug();
        let mut len = (*left).min(room.len());
        let room = room.get_mut(..len).or_bug();
        match phase {
            Phase::Fill => room.fill(*filler),
            Phase::Skip => {
                self.storage.read(place.from, room)?;
                place.from += len;
            }
            _ => {
                len = 0;
                for byte in room {
                    *byte = match phase {
                        Phase::Stored => self.model.coder.stored(0),
                        _ => self.model.literal(position, before, 0),
                    };
                    (position, before) = (position.wrapping_add(1), before << 8 | u32::from(*byte));
                    len += 1;
                    if self.model.coder.unread() < reserve.min(LITERAL_BURST) {
                        break;
                    }
                }
            }
        }
        *left -= len;
        self.keep(len);
        Ok(match phase {
            _ if self.progress.left > 0 => phase,
            Phase::Skip => self.after_strip(),
            _ => Phase::Step,
        })
    }

    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    fn start_strip(&mut self) -> Result<Phase, Fault> {
        let Progress { strip, place, left, buffered, .. } = self.progress;
        let (window, start) =
            strip::visible(&mut strip.window, place.from, self.header.old_len as usize);
        self.storage.read(start, window)?;
        strip.predict::<ISAS>(self.header, Map(self.map), place);
        let change = self.model.change(strip, Change::None);
        if change == Change::Skip {
            let strips = Some(self.model.skip(1))
                .filter(|&strips| strips <= (place.end - place.from) / STRIP);
            *left = strips.ok_or(Fault::Damaged)? * STRIP;
            return Ok(Phase::Skip);
        }
        // What follows the strip is copied too, since a fixed length is quicker.
        let old = strip.window.get(BEHIND..).and_then(|rest| rest.get(..LONGEST_STRIP));
        let room = self.buffer.get_mut(*buffered..).and_then(|rest| rest.get_mut(..LONGEST_STRIP));
        bits::copy_bytes(room.or_bug(), old.or_bug());
        self.progress.cursor = Cursor::new(change == Change::Some);
        Ok(Phase::InStrip)
    }

    #[cfg_attr(small, inline(never))]
    #[cfg_attr(not(small), inline(always))]
    fn continue_strip(&mut self, reserve: u8) -> Phase {
        let Progress { strip, place, buffered, cursor, .. } = self.progress;
        let (bytes, len) = (self.buffer.get_mut(*buffered..).or_bug(), strip.len);
        while cursor.at < len {
            if self.model.coder.unread() < reserve {
                return Phase::InStrip;
            }
            self.model.advance(strip, cursor, bytes);
        }
        place.from += usize::from(len);
        self.keep(len.into());
        self.after_strip()
    }

    #[inline(always)]
    fn after_strip(&self) -> Phase {
        if self.progress.place.from < self.progress.place.end { Phase::Strip } else { Phase::Step }
    }
}
