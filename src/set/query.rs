//! The set type and its queries (`lem:sparse_select`, `lem:sparse_rank`).

use core::fmt;
use core::ops::Deref;

use super::members::{Cursor, Members};
use crate::bits::Buffer;
use crate::sparse::Encoding;
use crate::veb::Layout;

/// A piece has at most `2^MAX_ORDER` members.
pub(super) const MAX_ORDER: u32 = 8;

/// Bytes that a set reads: someone else's, or the first so many of its own.
pub(super) enum Memory<'a> {
    Borrowed(&'a [u8]),
    Taken(Buffer<'a, u8>, usize),
}

impl Deref for Memory<'_> {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Taken(bytes, used) => bytes.get(..*used).unwrap_or_default(),
        }
    }
}

/// The numbers that give a set's bytes their meaning.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) universe: u64,
    pub(super) len: u64,
    /// The size of the encoding.
    pub(super) bits: u64,
    /// A piece has `2^order` members; the last piece has fewer.
    pub(super) order: u32,
    /// That of the support's [`Layout`].
    pub(super) shift: u32,
}

impl Shape {
    /// The support has a row for each full piece: its last member, and the bit after that.
    pub(super) const fn layout(self) -> Layout {
        Layout::new(self.len.wrapping_shr(self.order), self.universe, self.shift, self.bits)
    }
}

/// A set of positions below a bound, in sparse encoding, with rank and select.
///
/// Ranks count from 0, so `select(rank(x))` is `succ(x)`. A *search* below is one query to a
/// [van Emde Boas tree](crate::veb) and constant time more.
pub struct Set<'a> {
    encoding: Memory<'a>,
    pub(super) support: Memory<'a>,
    pub(super) shape: Shape,
    ends: Layout,
}

impl<'a> Set<'a> {
    /// If the parts do not belong together, answers are meaningless, but no query panics or takes
    /// longer than otherwise, given that `shape.order <= MAX_ORDER`.
    pub(super) const fn from_parts(
        encoding: Memory<'a>,
        support: Memory<'a>,
        shape: Shape,
    ) -> Self {
        Self { encoding, support, shape, ends: shape.layout() }
    }

    /// The number of members, in constant time.
    pub const fn len(&self) -> u64 {
        self.shape.len
    }

    /// Whether there are no members, in constant time.
    pub const fn is_empty(&self) -> bool {
        self.shape.len == 0
    }

    /// The length of the encoded mask, which every member is below, in constant time.
    pub const fn universe(&self) -> u64 {
        self.shape.universe
    }

    /// The encoded mask, in constant time.
    #[inline]
    pub fn encoding(&self) -> Encoding<'_> {
        Encoding::trusted(&self.encoding, self.shape.bits, self.shape.universe)
    }

    /// The size of the support in bits, in constant time. It is at most that of the encoding.
    pub fn support_bits(&self) -> u64 {
        8 * self.support.len() as u64
    }

    /// The member with `rank` smaller ones, in constant time.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<u64> {
        if rank >= self.shape.len {
            return None;
        }
        let source = self.encoding().source();
        let mut cursor = self.piece_start((rank + 1).wrapping_shr(self.shape.order));
        for _ in 0..(rank + 1) & self.inner_members() {
            cursor = cursor.next(source);
        }
        Some(cursor.member)
    }

    /// The number of members below `position`, by one search.
    #[inline]
    pub fn rank(&self, position: u64) -> u64 {
        self.seek(position).0
    }

    /// Whether `position` is a member, by one search.
    #[inline]
    pub fn contains(&self, position: u64) -> bool {
        self.succ(position) == Some(position)
    }

    /// The greatest member that is at most `position`, by one search.
    #[inline]
    pub fn pred(&self, position: u64) -> Option<u64> {
        let (rank, cursor) = self.seek(position.saturating_add(1));
        (rank > 0).then_some(cursor.member)
    }

    /// The least member that is at least `position`, by one search.
    #[inline]
    pub fn succ(&self, position: u64) -> Option<u64> {
        self.iter_from(position).next()
    }

    /// The members in increasing order, in constant time each.
    pub fn iter(&self) -> Members<'_> {
        Members { source: self.encoding().source(), cursor: Cursor::START, left: self.shape.len }
    }

    /// The members from `position` on: one search, then constant time each.
    #[inline]
    pub fn iter_from(&self, position: u64) -> Members<'_> {
        let (rank, cursor) = self.seek(position);
        Members { source: self.encoding().source(), cursor, left: self.shape.len - rank }
    }

    /// The members of a full piece but for its last.
    #[inline(always)]
    fn inner_members(&self) -> u64 {
        !u64::MAX.wrapping_shl(self.shape.order)
    }

    #[inline(always)]
    fn piece_start(&self, piece: u64) -> Cursor {
        let Some(row) = piece.checked_sub(1) else { return Cursor::START };
        let Layout { keys, values, .. } = self.ends;
        Cursor { member: keys.get(&self.support, row), bit: values.get(&self.support, row) }
    }

    /// The number of members below `position`, and the place after them.
    #[inline]
    fn seek(&self, position: u64) -> (u64, Cursor) {
        let Some(below) = position.checked_sub(1) else { return (0, Cursor::START) };
        let piece = self.ends.count_through(&self.support, below).min(self.ends.len);
        let (mut rank, mut cursor) =
            (piece.wrapping_shl(self.shape.order), self.piece_start(piece));
        let (end, source) =
            (self.shape.len.min(rank | self.inner_members()), self.encoding().source());
        while rank < end {
            let next = cursor.next(source);
            if next.member > below {
                break;
            }
            (rank, cursor) = (rank + 1, next);
        }
        (rank, cursor)
    }
}

impl<'s> IntoIterator for &'s Set<'_> {
    type Item = u64;
    type IntoIter = Members<'s>;

    fn into_iter(self) -> Members<'s> {
        self.iter()
    }
}

impl fmt::Debug for Set<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shape { len, universe, .. } = &self.shape;
        f.debug_struct("Set").field("len", len).field("universe", universe).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Set<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Set {{ len: {}, universe: {}, .. }}", self.len(), self.universe());
    }
}
