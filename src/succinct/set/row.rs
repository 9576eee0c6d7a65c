//! A row of the support: the starts of eight pieces, as distances from the first.

use super::members::MemberCursor;

pub(super) const PIECES: usize = 8;
/// The distance in positions of a piece that is at least this far away, or does not exist.
pub(super) const FAR: u16 = u16::MAX;
/// The size of a row for dense sets in a universe below 2^32.
pub(super) const NARROW: usize = 32;
/// The size of a row for any set.
pub(super) const WIDE: usize = 48;

/// A row of `SIZE` bytes. It holds these little-endian numbers, in this order:
///
/// - each piece's distance in positions;
/// - each piece's distance in pairs of bits, since every token has an even size;
/// - the bit and the position at which the first piece starts.
#[derive(Clone, Copy)]
pub(super) struct Row<'a, const SIZE: usize>(pub(super) &'a [u8; SIZE]);

impl<const SIZE: usize> Row<'_, SIZE> {
    const PAIR_BYTES: usize = if SIZE == NARROW { 1 } else { 2 };
    pub(super) const KEY_BYTES: usize = 4 * Self::PAIR_BYTES;
    const PAIRS: usize = 2 * PIECES;
    const BIT: usize = Self::PAIRS + PIECES * Self::PAIR_BYTES;
    const KEY: usize = {
        assert!(Self::BIT + 2 * Self::KEY_BYTES == SIZE, "a row is narrow or wide");
        Self::BIT + Self::KEY_BYTES
    };

    /// Writes the row at `index` for the pieces that exist, if their numbers fit.
    pub(super) fn write(
        bytes: &mut [u8],
        index: usize,
        starts: &[Option<MemberCursor>; PIECES],
    ) -> Option<()> {
        let (row, first) = (bytes.as_chunks_mut::<SIZE>().0.get_mut(index)?, starts[0]?);
        for (piece, start) in starts.iter().enumerate() {
            let positions = start.map_or(u64::MAX, |start| start.position - first.position);
            let pairs = start.map_or(0, |start| (start.bit - first.bit) / 2);
            put(row, 2 * piece, 2, positions.min(FAR.into()))?;
            put(row, Self::PAIRS + piece * Self::PAIR_BYTES, Self::PAIR_BYTES, pairs)?;
        }
        put(row, Self::BIT, Self::KEY_BYTES, first.bit)?;
        put(row, Self::KEY, Self::KEY_BYTES, first.position)
    }

    /// The position at which the row starts.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn key(self) -> u64 {
        self.number(Self::KEY, Self::KEY_BYTES)
    }

    /// The last piece up to `piece < PIECES` whose start is known, and that start.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn known_start(self, piece: usize) -> (usize, MemberCursor) {
        if self.number(2 * piece, 2) == u64::from(FAR) {
            core::hint::cold_path();
            return self.start_before(u64::MAX);
        }
        self.start(piece)
    }

    /// The last piece that is known to start at or before `position`, and that start.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn start_before(self, position: u64) -> (usize, MemberCursor) {
        let distance = position.wrapping_sub(self.key()).min((FAR - 1).into()) as u16;
        // In this form it becomes one vector comparison, where the target has vectors.
        let pieces = self.0.as_chunks().0.iter().take(PIECES);
        let reached = pieces.filter(|&&piece| u16::from_le_bytes(piece) <= distance).count();
        self.start(reached.wrapping_sub(1) % PIECES)
    }

    #[cfg_attr(not(small), inline(always))]
    fn start(self, piece: usize) -> (usize, MemberCursor) {
        let pairs = self.number(Self::PAIRS + piece * Self::PAIR_BYTES, Self::PAIR_BYTES);
        let bit = self.number(Self::BIT, Self::KEY_BYTES).wrapping_add(2 * pairs);
        (piece, MemberCursor { position: self.key().wrapping_add(self.number(2 * piece, 2)), bit })
    }

    #[cfg_attr(not(small), inline(always))]
    fn number(self, at: usize, width: usize) -> u64 {
        let rest = self.0.get(at..).unwrap_or_default();
        let number = match width {
            1 => rest.first().map(|&byte| byte.into()),
            2 => rest.first_chunk().map(|&bytes| u16::from_le_bytes(bytes).into()),
            4 => rest.first_chunk().map(|&bytes| u32::from_le_bytes(bytes).into()),
            _ => rest.first_chunk().map(|&bytes| u64::from_le_bytes(bytes)),
        };
        number.unwrap_or(0)
    }
}

/// Writes `number` if it fits in `width` bytes.
#[inline]
fn put(row: &mut [u8], at: usize, width: usize, number: u64) -> Option<()> {
    let place = row.get_mut(at..at + width)?;
    place.iter_mut().zip(number.to_le_bytes()).for_each(|(to, from)| *to = from);
    (number.unbounded_shr(8 * width as u32) == 0).then_some(())
}
