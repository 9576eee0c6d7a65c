//! Where the patcher is in the body of a patch.

use super::fields::Fields;
use super::model::Cursor;
use super::strip::{Place, Strip};
use crate::base::digest::Digest;

/// What comes next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// An entry of the shift map, if there is another.
    Map,
    // A saved state has one of the next six, by its number.
    Step,
    Literal,
    Stored,
    Fill,
    /// The start of a strip.
    Strip,
    /// Old bytes that are as they were.
    Skip,
    /// The rest of a strip.
    InStrip,
}

#[repr(C)]
pub(super) struct Progress {
    pub(super) phase: Phase,
    /// The byte of a fill.
    pub(super) filler: u8,
    /// The entries of the shift map that are known.
    pub(super) entries: u16,
    pub(super) cursor: Cursor,
    /// The bytes that are left of a step other than a block, or of a skip.
    pub(super) left: usize,
    /// The bytes of the new image that the storage has, and those after them in the buffer.
    pub(super) written: usize,
    pub(super) buffered: usize,
    /// The last four bytes of both, the last one lowest.
    pub(super) last_bytes: u32,
    pub(super) place: Place,
    pub(super) strip: Strip,
    /// That of the bytes which are written.
    pub(super) digest: Digest,
}

impl Progress {
    /// Its digest must be reset before its use.
    pub(super) const fn new() -> Self {
        Self {
            phase: Phase::Map,
            filler: 0,
            entries: 0,
            cursor: Cursor::new(false),
            left: 0,
            place: Place::new(0, 0, 0),
            strip: Strip::new(),
            written: 0,
            buffered: 0,
            last_bytes: 0,
            digest: Digest::BLANK,
        }
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        self.written + self.buffered
    }

    /// Whether [`exchange`](Self::exchange) covers all that is needed to go on.
    pub(super) fn can_be_saved(&self) -> bool {
        !matches!(self.phase, Phase::InStrip | Phase::Map)
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, fields: &mut Fields<'_>) {
        let Self { left, written, buffered, place, .. } = self;
        let Place { start, from, end, moved } = place;
        fields.size(written);
        fields.size(buffered);
        fields.size(left);
        fields.size(start);
        fields.size(from);
        fields.size(end);
        fields.size(moved);
        fields.number(&mut self.last_bytes);
        self.strip.trail.exchange(fields);
        let (lanes, len, tail) = self.digest.state();
        fields.numbers(lanes);
        fields.bytes(tail);
        *len = self.written as u64;
        fields.number(&mut self.filler);
        self.phase = match fields.code(self.phase as u8) {
            1 => Phase::Step,
            2 => Phase::Literal,
            3 => Phase::Stored,
            4 => Phase::Fill,
            5 => Phase::Strip,
            _ => Phase::Skip,
        };
    }

    /// Whether what is left of the step lies in both images. A loaded state may say anything.
    #[inline(always)]
    pub(super) fn lies_in(&self, old_len: usize, new_len: usize) -> bool {
        let Place { from, end, .. } = self.place;
        let rest = match self.phase {
            Phase::Step => 0,
            Phase::Strip | Phase::Skip => {
                // A strip has at least one byte.
                let next = if self.phase == Phase::Skip { self.left } else { 1 };
                let Some(rest) = end.checked_sub(from) else { return false };
                if end > old_len || next > rest {
                    return false;
                }
                rest
            }
            _ => self.left,
        };
        let room =
            new_len.checked_sub(self.written).and_then(|room| room.checked_sub(self.buffered));
        room.is_some_and(|room| rest <= room)
    }
}
