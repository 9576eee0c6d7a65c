//! The shift map: how far each address of the old image has moved.

/// The first address of a range, and how far that has moved, each with its lowest byte first.
pub(super) type Entry = [[u8; 4]; 2];

pub(super) fn entry([start, moved]: [u32; 2]) -> Entry {
    [start.to_le_bytes(), moved.to_le_bytes()]
}

#[inline(always)]
pub(super) fn fields(&[start, moved]: &Entry) -> [u32; 2] {
    [u32::from_le_bytes(start), u32::from_le_bytes(moved)]
}

/// Entries by rising address. A range ends where the next begins.
#[derive(Clone, Copy)]
pub(super) struct Map<'a>(pub(super) &'a [Entry]);

impl Map<'_> {
    /// How far `address` has moved. Nothing before the first range has.
    #[inline]
    pub(super) fn moved(self, address: u32) -> u32 {
        let is_reached = |entry: &Entry| matches!(fields(entry), [start, _] if start <= address);
        // Most words that could be pointers lie outside all ranges.
        let count = match self.0 {
            [first, ..] if !is_reached(first) => 0,
            [.., last] if is_reached(last) => self.0.len(),
            entries => entries.partition_point(is_reached),
        };
        let [_, moved] = self.0.get(count.wrapping_sub(1)).map_or([0; 2], fields);
        moved
    }
}
