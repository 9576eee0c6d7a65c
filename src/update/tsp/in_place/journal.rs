//! A record of the journal, and where its parts lie in a half. `docs/tsp-resume.md` specifies them.

use bytemuck::{Pod, Zeroable};

use crate::base::bits::OrBug;
use crate::base::digest::Digest;
use crate::update::tsp::error::Fault;
use crate::update::tsp::patcher::PIECE;
use crate::update::tsp::{LEAST_RAM, saved_len};

/// The commit word has the longest page to itself. The record follows, and then any saved state.
pub(super) const RECORD: usize = PIECE;
pub(super) const STATE: usize = RECORD + size_of::<Record>();

// So a half with a state is exactly as long as the patch's RAM.
static_assertions::const_assert_eq!(STATE + saved_len(LEAST_RAM), LEAST_RAM);

const MAGIC: u32 = u32::from_le_bytes(*b"\x89TSJ");
const VERSION: u16 = 1;

/// The update is approved, and the slot still starts with the old image.
pub(super) const BEGUN: u8 = 1;
/// The old image is whole, but some or all of it has moved.
pub(super) const MOVING: u8 = 2;
/// A saved state of the patcher follows.
pub(super) const PATCHING: u8 = 3;
/// The new image has been read back.
pub(super) const DONE: u8 = 4;

/// A number of 64 bits, lowest byte first.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Number(u64);

impl Number {
    #[inline(always)]
    pub(super) fn of(value: u64) -> Self {
        Self(value.to_le())
    }

    #[inline(always)]
    pub(super) fn of_size(size: usize) -> Self {
        Self::of(size as u64)
    }

    #[inline(always)]
    pub(super) fn size(self) -> usize {
        u64::from_le(self.0) as usize
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Record {
    magic: u32,
    version: u16,
    pub(super) kind: u8,
    zero: u8,
    /// It counts the update's records from 1. With 0, there is no record.
    pub(super) sequence: Number,
    pub(super) slot_len: Number,
    pub(super) sector: Number,
    pub(super) patch_len: Number,
    pub(super) patch_digest: Number,
    /// The old image's bytes from this position on have moved.
    pub(super) unmoved: Number,
    /// The digest of all of the above. It is also the commit word.
    pub(super) checksum: Number,
}

impl Record {
    /// Makes this the next record of its update.
    #[inline(always)]
    pub(super) fn seal(&mut self) {
        (self.magic, self.version) = (MAGIC.to_le(), VERSION.to_le());
        self.sequence = Number::of_size(self.sequence.size().wrapping_add(1));
        self.checksum = self.digest();
    }

    /// Whether these bytes are a whole record. It fails for one of a later release.
    #[inline(always)]
    pub(super) fn is_whole(&self) -> Result<bool, Fault> {
        let is_whole = self.magic == MAGIC.to_le() && self.checksum == self.digest();
        if is_whole && self.version != VERSION.to_le() {
            Err(Fault::BadState)
        } else {
            Ok(is_whole)
        }
    }

    /// Whether the slot starts with a whole image, so that the record can be dropped.
    #[inline(always)]
    pub(super) fn leaves_an_image(&self) -> bool {
        matches!(self.kind, BEGUN | DONE)
    }

    #[inline(never)]
    fn digest(&self) -> Number {
        let checked = bytemuck::bytes_of(self).get(..size_of::<Self>() - size_of::<Number>());
        let mut digest = Digest::BLANK;
        digest.reset();
        digest.update(checked.or_bug());
        Number::of(digest.finish())
    }
}
