//! Appending table entries to a writer, from registers.

use crate::succinct::sparse::Writer;
use crate::succinct::sparse::sink::Cursor;
use crate::succinct::sparse::table::entry::TableEntry;
use crate::succinct::sparse::table::gamma;

/// A writer's end, copied out for a hot loop. It never grows the storage.
pub(super) struct Tape<'a> {
    bytes: &'a mut [u8],
    cursor: Cursor<64>,
    pub(super) zeros: u64,
}

impl Tape<'_> {
    /// Appends an entry's output, unless that takes more than one store or the room is short.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn append(&mut self, entry: TableEntry) -> bool {
        let run = self.zeros.wrapping_add(entry.lead());
        // Whether an entry has a body is as good as random, so this must not be a branch.
        let closed = core::hint::select_unpredictable(entry.body() == 0, 0, run);
        let count = gamma::token_bits(closed) + entry.body_bits();
        let first = (self.cursor.bits / 8) as usize;
        let slot = self.bytes.get_mut(first..first.wrapping_add(8));
        match slot.and_then(<[u8]>::first_chunk_mut) {
            Some(slot) if count <= Cursor::<64>::STEP => {
                let code = closed.wrapping_shl(entry.body_bits()) | entry.body();
                *slot = self.cursor.advance(code, count).to_be_bytes();
                self.zeros = (run - closed).wrapping_add(entry.trail());
                true
            }
            _ => false,
        }
    }
}

impl<const WORD: u32> Writer<'_, WORD> {
    /// Lets `work` append to a tape. It returns how many symbols it appended, and so does this.
    /// The caller has checked that they keep the length within `u64`.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn with_tape(&mut self, work: impl FnOnce(&mut Tape<'_>) -> u64) -> u64 {
        let (cursor, zeros) = (self.cursor.with_word(), self.zeros);
        let mut tape = Tape { bytes: self.storage.bytes_mut(), cursor, zeros };
        let symbols = work(&mut tape);
        (self.cursor, self.zeros) = (tape.cursor.with_word(), tape.zeros);
        self.len += symbols;
        symbols
    }
}
