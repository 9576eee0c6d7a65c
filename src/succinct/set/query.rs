//! The set type and its queries.

use core::fmt;
use core::hint::select_unpredictable;
use core::ops::Deref;

use super::members::{Bits, FOLLOWING, MemberCursor, Members};
use super::row::{NARROW, WIDE};
use super::support::{Mark, Support, SupportShape};
use crate::base::bits::Buffer;
use crate::succinct::sparse::Encoding;

/// Bytes that a set reads: someone else's, or its own.
pub(super) enum Memory<'a> {
    Borrowed(&'a [u8]),
    Taken(Buffer<'a, u8>),
}

impl Deref for Memory<'_> {
    type Target = [u8];

    #[cfg_attr(not(small), inline(always))]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Taken(bytes) => bytes,
        }
    }
}

/// A set of positions below a bound, in sparse encoding, with rank and select.
///
/// Ranks count from 0, so `select(rank(x))` is `succ(x)`. A *search* below is one query to a
/// [van Emde Boas tree](crate::veb) and constant time more.
pub struct Set<'a> {
    encoding: Memory<'a>,
    /// The support, and perhaps zeros after it.
    support: Memory<'a>,
    pub(super) shape: SupportShape,
    layout: Support,
}

impl<'a> Set<'a> {
    /// If the parts do not belong together, answers are meaningless, but no query panics or takes
    /// longer than otherwise, given that `shape.order <= MAX_ORDER`.
    pub(super) const fn from_parts(
        encoding: Memory<'a>,
        support: Memory<'a>,
        shape: SupportShape,
    ) -> Self {
        Self { encoding, support, shape, layout: Support::new(shape) }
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
        8 * self.shape.support_bytes as u64
    }

    /// The member with `rank` smaller ones, in constant time.
    ///
    /// ```
    /// # use tausync::{Workspace, set::Set};
    /// # let mut words = [0; Set::workspace_words(1000, 3)];
    /// let set = Set::from_positions([7, 20, 900], 1000, &mut Workspace::lend(&mut words))?;
    /// assert_eq!((set.select(1), set.select(3)), (Some(20), None));
    /// # Ok::<(), tausync::sparse::Error>(())
    /// ```
    #[inline]
    pub fn select(&self, rank: u64) -> Option<u64> {
        if rank >= self.shape.len {
            return None;
        }
        let (start, bits) = (self.layout.before_rank(&self.support, rank + 1), self.bits());
        // Only a set whose parts do not belong together is further than a row from its mark.
        let steps = (rank + 1).wrapping_sub(start.rank) & (self.shape.row_members() - 1);
        Some((0..steps).fold(start.cursor, |cursor, _| cursor.next(bits)).member())
    }

    /// The number of members below `position`, by one search.
    ///
    /// ```
    /// # use tausync::{Workspace, set::Set};
    /// # let mut words = [0; Set::workspace_words(1000, 3)];
    /// let set = Set::from_positions([7, 20, 900], 1000, &mut Workspace::lend(&mut words))?;
    /// assert_eq!((set.rank(20), set.rank(21)), (1, 2));
    /// # Ok::<(), tausync::sparse::Error>(())
    /// ```
    #[inline]
    pub fn rank(&self, position: u64) -> u64 {
        self.seek(position).rank
    }

    /// Whether `position` is a member, by one search.
    #[inline]
    pub fn contains(&self, position: u64) -> bool {
        self.succ(position) == Some(position)
    }

    /// The greatest member that is at most `position`, by one search.
    ///
    /// ```
    /// # use tausync::{Workspace, set::Set};
    /// # let mut words = [0; Set::workspace_words(1000, 3)];
    /// let set = Set::from_positions([7, 20, 900], 1000, &mut Workspace::lend(&mut words))?;
    /// assert_eq!((set.pred(20), set.pred(6)), (Some(20), None));
    /// # Ok::<(), tausync::sparse::Error>(())
    /// ```
    #[inline]
    pub fn pred(&self, position: u64) -> Option<u64> {
        let Mark { rank, cursor } = self.seek(position.saturating_add(1));
        (rank > 0).then_some(cursor.member())
    }

    /// The least member that is at least `position`, by one search.
    ///
    /// ```
    /// # use tausync::{Workspace, set::Set};
    /// # let mut words = [0; Set::workspace_words(1000, 3)];
    /// let set = Set::from_positions([7, 20, 900], 1000, &mut Workspace::lend(&mut words))?;
    /// assert_eq!((set.succ(8), set.succ(901)), (Some(20), None));
    /// # Ok::<(), tausync::sparse::Error>(())
    /// ```
    #[inline]
    pub fn succ(&self, position: u64) -> Option<u64> {
        self.iter_from(position).next()
    }

    /// The members in increasing order, in constant time each.
    pub fn iter(&self) -> Members<'_> {
        Members { bits: self.bits(), cursor: MemberCursor::default(), left: self.shape.len }
    }

    /// The members from `position` on: one search, then constant time each.
    #[inline]
    pub fn iter_from(&self, position: u64) -> Members<'_> {
        let Mark { rank, cursor } = self.seek(position);
        Members { bits: self.bits(), cursor, left: self.shape.len - rank }
    }

    pub(super) fn support(&self) -> &[u8] {
        self.support.get(..self.shape.support_bytes).unwrap_or_default()
    }

    #[cfg_attr(not(small), inline(always))]
    fn bits(&self) -> Bits<'_> {
        self.encoding().source()
    }

    /// The place after the members below `position`.
    #[cfg_attr(not(small), inline(always))]
    fn seek(&self, position: u64) -> Mark {
        let direct = usize::BITS == 64
            && self.shape.order == (FOLLOWING + 1).ilog2()
            && position < self.shape.universe;
        let found = match (direct, self.shape.wide) {
            (false, _) => None,
            (true, false) => self.seek_directly::<NARROW>(position),
            (true, true) => self.seek_directly::<WIDE>(position),
        };
        found.unwrap_or_else(|| self.seek_by_walking(position))
    }

    /// The usual case for a synchronizing set: small pieces, evenly spread. It has no branch that
    /// depends on the query, so the cache misses of successive queries overlap.
    #[cfg_attr(not(small), inline(always))]
    fn seek_directly<const SIZE: usize>(&self, position: u64) -> Option<Mark> {
        let mut mark = self.layout.piece_at::<SIZE>(&self.support, position)?;
        // Members of wide rows are too long for three to share a word.
        for next in mark.cursor.following(&self.encoding, SIZE == WIDE)? {
            let passed = next.position <= position;
            mark.rank = mark.rank.wrapping_add(passed.into());
            mark.cursor = select_unpredictable(passed, next, mark.cursor);
        }
        (mark.rank < self.shape.len).then_some(mark)
    }

    #[cold]
    #[inline(never)]
    fn seek_by_walking(&self, position: u64) -> Mark {
        let Mark { rank, mut cursor } = self.layout.before_position(&self.support, position);
        let (mut rank, bits) = (rank.min(self.shape.len), self.bits());
        let end = self.shape.len.min(rank | (self.shape.row_members() - 1));
        while rank < end {
            let next = cursor.next(bits);
            if next.position > position {
                break;
            }
            (rank, cursor) = (rank + 1, next);
        }
        Mark { rank, cursor }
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
        let SupportShape { len, universe, .. } = &self.shape;
        f.debug_struct("Set").field("len", len).field("universe", universe).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Set<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Set {{ len: {}, universe: {}, .. }}", self.len(), self.universe());
    }
}
