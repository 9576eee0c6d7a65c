//! A set as an Elias-Fano list, for quick queries.
//!
//! Each member is split into a *low part* of a few bits, which is stored as it is, and the rest, its *bucket*.
//! The `highs` have a zero for each bucket, followed by a one for each of its members, and then a last zero.

mod batches;
mod build;
mod highs;

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use highs::{Highs, LOAD_BITS, bits_from};

use crate::base::arch::WordOps;
use crate::base::bits::Buffer;

/// A set of positions below a bound, in the form that is quickest to ask.
///
/// It has the queries of a [`Set`](super::Set), and also answers them in batches. For `n` members below `u` it takes
/// about `lg(u / n) + 3` bits each, a third of what a `Set` does. It is not stored, and transducers do not read it.
///
/// A *look-up* below reads two words where the members are evenly spread, as in a synchronizing set outside runs. At worst
/// it takes a binary search among `n / 1500` numbers, and reads 65 words.
///
/// ```
/// use tausync::{Workspace, set::Compact};
///
/// let mut words = [0; Compact::workspace_words(1000, 4)];
/// let set = Compact::from_list(&[7_u32, 20, 21, 900], 1000, &mut Workspace::lend(&mut words))?;
/// assert_eq!((set.rank(21), set.select(2), set.pred(899)), (2, Some(21), Some(21)));
///
/// let mut ranks = Vec::new();
/// set.rank_many(&[901, 0, 21], |rank| ranks.push(rank));
/// assert_eq!(ranks, [4, 0, 2]);
/// # Ok::<(), tausync::sparse::Error>(())
/// ```
pub struct Compact<'a> {
    len: u64,
    universe: u64,
    highs: Highs<'a>,
    lows: Buffer<'a, u8>,
    /// The bits of a low part, and those as a mask.
    width: u32,
    mask: u64,
    /// For the low parts that share a load: the lowest bit of each, and the highest.
    bottoms: u64,
    tops: u64,
    ops: WordOps,
}

impl Compact<'_> {
    /// The number of members, in constant time.
    pub const fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no members, in constant time.
    pub const fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bound that every member is below, in constant time.
    pub const fn universe(&self) -> u64 {
        self.universe
    }

    /// The bits that it has taken from its workspace, in constant time.
    pub fn bits(&self) -> u64 {
        8 * (self.highs.size() + self.lows.len()) as u64
    }

    /// The member with `rank` smaller ones, by one look-up.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<u64> {
        self.ops.run(
            #[inline(always)]
            |ops| self.select_with(ops, rank),
        )
    }

    /// The number of members below `position`, by one look-up. Where members crowd, it takes a second one, and a
    /// binary search among fewer than `2 u / n`.
    #[inline]
    pub fn rank(&self, position: u64) -> u64 {
        self.ops.run(
            #[inline(always)]
            |ops| self.rank_with(ops, position),
        )
    }

    /// Whether `position` is a member, by a `rank` and a `select`.
    #[inline]
    pub fn contains(&self, position: u64) -> bool {
        self.succ(position) == Some(position)
    }

    /// The greatest member that is at most `position`, by a `rank` and a `select`.
    #[inline]
    pub fn pred(&self, position: u64) -> Option<u64> {
        self.select(self.rank(position.saturating_add(1)).wrapping_sub(1))
    }

    /// The least member that is at least `position`, by a `rank` and a `select`.
    #[inline]
    pub fn succ(&self, position: u64) -> Option<u64> {
        self.select(self.rank(position))
    }

    /// The members in increasing order, by a `select` each.
    pub fn iter(&self) -> CompactMembers<'_> {
        CompactMembers { set: self, ranks: 0..self.len }
    }

    /// The members from `position` on: one `rank`, and then a `select` each.
    #[inline]
    pub fn iter_from(&self, position: u64) -> CompactMembers<'_> {
        CompactMembers { set: self, ranks: self.rank(position)..self.len }
    }

    /// The low parts from that of this `rank` on.
    #[inline(always)]
    fn lows_from(&self, rank: u64) -> u64 {
        bits_from(&self.lows, rank * u64::from(self.width))
    }

    #[inline(always)]
    fn select_with(&self, ops: WordOps, rank: u64) -> Option<u64> {
        if rank >= self.len {
            return None;
        }
        let bucket = self.highs.find::<true>(ops, rank) - rank - 1;
        Some(bucket << self.width | self.lows_from(rank) & self.mask)
    }

    #[inline(always)]
    fn rank_with(&self, ops: WordOps, position: u64) -> u64 {
        if position >= self.universe {
            return self.len;
        }
        let (bucket, low) = (position >> self.width, position & self.mask);
        let Some(start) = self.highs.find_near::<false>(ops, bucket) else {
            return self.rank_by_halving(bucket, low);
        };
        let (first, bits) = (start - bucket, self.highs.ones_from(start + 1) * self.width);
        if bits > LOAD_BITS {
            return self.rank_by_halving(bucket, low);
        }
        // All low parts of the bucket are compared at once. A top bit of `rest` says that the bits under it are no less.
        let (lows, asked) = (self.lows_from(first), low.wrapping_mul(self.bottoms));
        let rest = (lows | self.tops).wrapping_sub(asked & !self.tops);
        let less = !lows & asked | !(lows ^ asked | rest);
        first + u64::from((less & self.tops & !(u64::MAX << bits)).count_ones())
    }

    #[cold]
    #[inline(never)]
    fn rank_by_halving(&self, bucket: u64, low: u64) -> u64 {
        let first_of = |bucket| self.highs.find::<false>(self.ops, bucket) - bucket;
        let (mut start, mut end) = (first_of(bucket), first_of(bucket + 1));
        while start < end {
            let middle = start.midpoint(end);
            (start, end) = if self.lows_from(middle) & self.mask < low {
                (middle + 1, end)
            } else {
                (start, middle)
            };
        }
        start
    }
}

impl<'s> IntoIterator for &'s Compact<'_> {
    type Item = u64;
    type IntoIter = CompactMembers<'s>;

    fn into_iter(self) -> CompactMembers<'s> {
        self.iter()
    }
}

impl fmt::Debug for Compact<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { len, universe, .. } = self;
        f.debug_struct("Compact")
            .field("len", len)
            .field("universe", universe)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Compact<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Compact {{ len: {}, universe: {}, .. }}", self.len, self.universe);
    }
}

/// Members of a [`Compact`] set in increasing order.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct CompactMembers<'a> {
    set: &'a Compact<'a>,
    ranks: Range<u64>,
}

impl Iterator for CompactMembers<'_> {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        self.set.select(self.ranks.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }
}

impl FusedIterator for CompactMembers<'_> {}
