//! What a search reports while it runs, and how it is stopped.

use core::ops::ControlFlow;

use super::Block;
use crate::base::bits::NoRoom;

/// What [`find`](super::find) tells its caller, always on the caller's thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// Sampling the old file has come this far. The figure rises to the file's length.
    Sampled(usize),
    /// The old file is sampled. This comes once, before any block.
    Sets {
        /// The tau of the finest set.
        finest_tau: usize,
        /// The least length of the shared passages that are sure to be found.
        sure_len: usize,
        /// Whether finer sets were left out to keep the bound on memory.
        is_reduced: bool,
    },
    /// This many bytes of the new file are searched.
    Searched(usize),
    /// The next block.
    Block(Block),
}

/// Why a search ends early.
pub(super) enum Halt {
    NoRoom(NoRoom),
    ByCaller,
}

impl From<NoRoom> for Halt {
    fn from(error: NoRoom) -> Self {
        Self::NoRoom(error)
    }
}

/// Is asked by every thread, many times a second, whether to go on.
pub(crate) type Check<'a> = &'a (dyn Fn() -> ControlFlow<()> + Sync);

pub(super) fn go_on(check: Check<'_>) -> Result<(), Halt> {
    check().continue_value().ok_or(Halt::ByCaller)
}

/// The caller's side of a search.
pub(super) struct Job<'a> {
    pub(super) threads: usize,
    pub(super) check: Check<'a>,
    visit: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
    sampled: usize,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        threads: usize,
        visit: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
        check: Check<'a>,
    ) -> Self {
        Self { threads, check, visit, sampled: 0 }
    }

    pub(super) fn report(&mut self, event: Event) -> Result<(), Halt> {
        (self.visit)(event).continue_value().ok_or(Halt::ByCaller)
    }

    /// Reports progress in the old file. It stands still while a pass is done again.
    pub(super) fn sampled(&mut self, bytes: usize) -> Result<(), Halt> {
        self.sampled = self.sampled.max(bytes);
        self.report(Event::Sampled(self.sampled))
    }
}
