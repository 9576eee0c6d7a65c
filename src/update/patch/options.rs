//! The choices for making a patch, and how its memory is divided.
//!
//! The blocks are found first and compressed afterwards, so both stages can have nearly all memory.

use super::spool::{SPOOLS_PART, Spool};
use super::{Error, Format};
use crate::update::tsp::in_place::Sectors;
use crate::update::{delta, tsp};

const MIB: usize = 1 << 20;

/// The program itself, and its small buffers.
const BASE: usize = 4 * MIB;

/// A bzip2 encoder at its greatest block size, and the three decoders that try a patch.
pub(super) const ENCODER: usize = 8 * MIB;
const DECODERS: usize = 12 * MIB;

/// What kind of patch to make, and what that may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Options {
    pub(super) format: Format,
    memory: usize,
    pub(super) threads: usize,
    pub(super) tsp: tsp::Options,
}

impl Options {
    /// A patch in this `format`, on one thread and within 1 GiB.
    pub const fn new(format: Format) -> Self {
        Self { format, memory: 1 << 30, threads: 1, tsp: tsp::Options::new() }
    }

    /// Bounds the bytes that are taken beside the two files. With less, shorter matches are missed.
    /// Streams that outgrow their share go to files in [`std::env::temp_dir`].
    pub const fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Lets it use up to `threads` threads, with the `parallel` feature; 0 counts as 1. The patch
    /// does not depend on it.
    pub const fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets what a [`Format::Tsp`] patch may ask of its patcher. Other formats ignore it.
    pub const fn tsp(self, tsp: tsp::Options) -> Self {
        Self { tsp, ..self }
    }

    /// The slot that the patch is for, if it is to work in place.
    pub(super) fn slot(self) -> Option<Sectors> {
        self.tsp.slot.filter(|_| self.format == Format::Tsp)
    }

    /// Fails unless the slot and the memory are enough for files of these lengths.
    pub(super) fn check(self, old_len: usize, new_len: usize) -> Result<(), Error> {
        if let Some(slot) = self.slot()
            && slot.size() < slot.least_slot(old_len, new_len)
        {
            return Err(Error::SmallSlot { least: slot.least_slot(old_len, new_len) });
        }
        let coders = if self.format == Format::Tsp { self.tsp.encoder_memory() } else { DECODERS };
        let work = delta::least_memory(old_len, new_len).max(coders);
        let least = (BASE + work).div_ceil(SPOOLS_PART - 1) * SPOOLS_PART;
        if self.memory < least { Err(Error::LowMemory { least }) } else { Ok(()) }
    }

    /// The bytes for finding the blocks, and then for the coders. [`check`](Self::check) comes first.
    pub(super) fn work_memory(self) -> usize {
        self.memory - self.memory / SPOOLS_PART - BASE
    }

    pub(super) fn spool(self) -> Spool {
        Spool::within(self.memory)
    }
}
