//! A transducer as the runner sees it, and the runner's state.

use core::marker::PhantomData;

use super::view::Table;
use crate::succinct::sparse::{Error, Reader, Writer};

/// A transducer that writes its own output, which may then be wider than a word.
pub(crate) trait Machine<const STREAMS: usize> {
    /// Whether zeros are known to keep every state and give zeros. Then no code for jumps is linked.
    const IDLE: bool;

    /// Appends one symbol to `out` and returns the next state.
    fn feed<const WORD: u32>(
        &self,
        state: u32,
        input: [u64; STREAMS],
        out: &mut Writer<'_, WORD>,
    ) -> Result<u32, Error>;
}

/// A machine, its table of size `S`, and its place in the input.
pub(crate) struct Runner<'a, S, M, const STREAMS: usize, const WORD: u32> {
    pub(super) machine: &'a M,
    pub(super) table: Table<'a>,
    pub(super) readers: [Reader<'a, WORD>; STREAMS],
    pub(super) state: u32,
    size: PhantomData<S>,
}

impl<'a, S, M, const STREAMS: usize, const WORD: u32> Runner<'a, S, M, STREAMS, WORD> {
    pub(crate) fn new(
        machine: &'a M,
        table: Table<'a>,
        readers: [Reader<'a, WORD>; STREAMS],
        state: u32,
    ) -> Self {
        Self { machine, table, readers, state, size: PhantomData }
    }
}
