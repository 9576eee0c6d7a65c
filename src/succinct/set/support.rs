//! The support: where each piece of an encoding starts.
//!
//! A *piece* has `2^order` members, and eight pieces share a [`Row`]. The position at which a row
//! starts is its key in a van Emde Boas structure.

use super::members::{Bits, MemberCursor};
use super::row::{FAR, NARROW, PIECES, Row, WIDE};
use crate::base::bits::clamp;
use crate::succinct::veb::TreeLayout;

/// A piece has at most `2^MAX_ORDER` members.
pub(super) const MAX_ORDER: u32 = 7;

/// The numbers that give a set's bytes their meaning.
#[derive(Clone, Copy)]
pub(super) struct SupportShape {
    pub(super) universe: u64,
    pub(super) len: u64,
    /// The size of the encoding.
    pub(super) bits: u64,
    pub(super) support_bytes: usize,
    pub(super) order: u32,
    /// That of the [`TreeLayout`].
    pub(super) shift: u32,
    /// Whether the rows are [`WIDE`] and not [`NARROW`].
    pub(super) wide: bool,
}

impl SupportShape {
    /// The members of a full row.
    pub(super) const fn row_members(self) -> u64 {
        (PIECES as u64).wrapping_shl(self.order)
    }

    /// The rows: the full ones and one more, but none for a set that fills none.
    pub(super) const fn rows(self) -> usize {
        match clamp(self.len.wrapping_shr(self.order) / PIECES as u64) {
            0 => 0,
            full => full.saturating_add(1),
        }
    }
}

/// A place in the encoding, and the number of members before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) rank: u64,
    pub(super) cursor: MemberCursor,
}

/// Where the parts of a support lie. No query panics, whatever the bytes are.
#[derive(Clone, Copy)]
pub(super) struct Support {
    starts: TreeLayout,
    order: u32,
    wide: bool,
}

impl Support {
    pub(super) const fn new(shape: SupportShape) -> Self {
        let (row, key) = match shape.wide {
            false => (NARROW, Row::<NARROW>::KEY_BYTES),
            true => (WIDE, Row::<WIDE>::KEY_BYTES),
        };
        let starts = TreeLayout::new(shape.rows(), shape.universe, shape.shift, row - key, key);
        Self { starts, order: shape.order, wide: shape.wide }
    }

    /// Writes the support for `len` members to the start of `bytes`, which are zero, and returns
    /// its size. There is none if it does not fit, or if it needs wider rows.
    pub(super) fn fill(&self, encoding: Bits<'_>, len: u64, bytes: &mut [u8]) -> Option<usize> {
        if self.starts.len == 0 {
            return Some(0);
        }
        if self.starts.cells > bytes.len() {
            return None;
        }
        let mut mark = Mark::default();
        for index in 0..self.starts.len {
            let starts = [(); PIECES].map(|()| {
                let start = (mark.rank <= len).then_some(mark.cursor);
                let end = mark.rank + 1u64.wrapping_shl(self.order);
                mark.cursor =
                    (mark.rank..end.min(len)).fold(mark.cursor, |at, _| at.next(encoding));
                mark.rank = end;
                start
            });
            match self.wide {
                false => Row::<NARROW>::write(bytes, index, &starts)?,
                true => Row::<WIDE>::write(bytes, index, &starts)?,
            }
        }
        self.starts.build(bytes).ok()
    }

    /// The last known start of a piece with at most `rank` members before it.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn before_rank(&self, bytes: &[u8], rank: u64) -> Mark {
        let piece = rank.wrapping_shr(self.order) as usize;
        let (index, piece) = (piece / PIECES, piece % PIECES);
        let found = match self.wide {
            false => self.row::<NARROW>(bytes, index).map(|row| row.known_start(piece)),
            true => self.row::<WIDE>(bytes, index).map(|row| row.known_start(piece)),
        };
        found.map_or_else(Mark::default, |found| self.mark(index, found))
    }

    /// The last known start of a piece that is at most `position`.
    pub(super) fn before_position(&self, bytes: &[u8], position: u64) -> Mark {
        let index = self.starts.count_through(bytes, position).wrapping_sub(1);
        let found = match self.wide {
            false => self.row::<NARROW>(bytes, index).map(|row| row.start_before(position)),
            true => self.row::<WIDE>(bytes, index).map(|row| row.start_before(position)),
        };
        found.map_or_else(Mark::default, |found| self.mark(index, found))
    }

    /// The start of the piece that holds `position <= universe`, if the rows around it are evenly
    /// spread and full. `SIZE` must be that of the rows.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn piece_at<const SIZE: usize>(&self, bytes: &[u8], position: u64) -> Option<Mark> {
        let first = self.starts.short_bucket(bytes, position)?.checked_sub(1)?;
        let rows = bytes.as_chunks::<SIZE>().0.get(..self.starts.len.saturating_sub(1))?;
        let rows: &[_; 3] = rows.get(first..first + 3)?.first_chunk()?;
        let passed = usize::from(Row(&rows[1]).key() <= position)
            + usize::from(Row(&rows[2]).key() <= position);
        let row = Row(rows.get(passed)?);
        let near = position.wrapping_sub(row.key()) < FAR.into();
        near.then(|| self.mark(first + passed, row.start_before(position)))
    }

    #[cfg_attr(not(small), inline(always))]
    fn row<'b, const SIZE: usize>(&self, bytes: &'b [u8], index: usize) -> Option<Row<'b, SIZE>> {
        bytes.as_chunks().0.get(index).filter(|_| index < self.starts.len).map(Row)
    }

    #[cfg_attr(not(small), inline(always))]
    fn mark(&self, index: usize, (piece, cursor): (usize, MemberCursor)) -> Mark {
        let piece = index.wrapping_mul(PIECES).wrapping_add(piece) as u64;
        Mark { rank: piece.wrapping_shl(self.order), cursor }
    }
}
