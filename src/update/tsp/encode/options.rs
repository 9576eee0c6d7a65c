//! The choices for making a patch.

use crate::update::tsp::Isa;
use crate::update::tsp::in_place::Sectors;

/// What a patch may ask of its patcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use]
pub struct Options {
    pub(super) ram: usize,
    /// `None` if it is to be found.
    pub(super) isa: Option<Option<Isa>>,
    pub(crate) slot: Option<Sectors>,
}

impl Options {
    /// 1 MiB of RAM, and the instruction set that the images seem to have.
    pub const fn new() -> Self {
        Self { ram: 1 << 20, isa: None, slot: None }
    }

    /// Bounds all the memory that the patcher needs, from [`LEAST_RAM`](crate::tsp::LEAST_RAM) on. It is
    /// rounded down to four significant bits, and to 16 MiB.
    pub const fn ram(self, bytes: usize) -> Self {
        Self { ram: bytes, ..self }
    }

    /// States the instruction set. With `None`, only pointers are predicted.
    pub const fn isa(self, isa: Option<Isa>) -> Self {
        Self { isa: Some(isa), ..self }
    }

    /// Makes a patch that also works [in place](crate::tsp::in_place), in this `slot` or a larger one with the
    /// same sectors. It is an ordinary patch that copies no bytes which would be erased by then. The more room
    /// the slot has beyond the images, the fewer those are.
    pub const fn slot(self, slot: Sectors) -> Self {
        Self { slot: Some(slot), ..self }
    }

    /// The most bytes that making the patch takes, and then applying it.
    #[cfg(feature = "patch")]
    pub(crate) fn encoder_memory(self) -> usize {
        use crate::update::tsp::header::{LAST_RAM, ram_of};
        (20 << 20) + self.ram.min(ram_of(LAST_RAM))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
