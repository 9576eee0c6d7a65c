//! How a patch's RAM is divided. The number of weights follows from it, so it is part of the format.

use super::map::Entry;
use super::weights::Weights;

/// The least RAM that a patch can ask for.
pub const LEAST_RAM: usize = 2 << 10;

/// The bytes of a patch's RAM that are set aside for the [`Patcher`](super::Patcher) itself.
pub(super) const STATE: usize = 768;

/// The memory to lend a [`Patcher`](super::Patcher) for patches of up to this `ram`. The patcher itself
/// takes no more than the rest.
pub const fn memory_len(ram: usize) -> usize {
    ram.saturating_sub(STATE)
}

/// The bytes of the new image that are gathered for one write.
pub(super) const fn buffer_len(ram: usize) -> usize {
    32 + ram / 64
}

/// The most entries that the shift map can have. They leave half of the tables' room to the weights.
pub(super) const fn most_entries(ram: usize) -> usize {
    (memory_len(ram) - buffer_len(ram)) / 2 / size_of::<Entry>()
}

pub(super) struct Layout<'a> {
    pub(super) buffer: &'a mut [u8],
    pub(super) map: &'a mut [Entry],
    pub(super) weights: Weights<'a>,
}

impl<'a> Layout<'a> {
    /// The parts of `memory` for a patch with this `ram` and this many `entries`, if it is large enough.
    pub(super) fn new(memory: &'a mut [u8], ram: usize, entries: usize) -> Option<Self> {
        debug_assert!(ram >= LEAST_RAM && entries <= most_entries(ram));
        let (buffer, tables) =
            memory.get_mut(..memory_len(ram))?.split_at_mut_checked(buffer_len(ram))?;
        let (map, weights) = tables.split_at_mut_checked(entries * size_of::<Entry>())?;
        Some(Self {
            buffer,
            map: map.as_chunks_mut().0.as_chunks_mut().0,
            weights: Weights::new(weights.as_chunks_mut().0)?,
        })
    }
}
