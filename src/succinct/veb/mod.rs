//! Predecessor search: a static, deterministic van Emde Boas tree.
//!
//! [`Veb`] holds `n` sorted keys of `l <= 64` bits in `O(n + m)` words, and is built in `O(n + m)`
//! time on every input. A table resolves about `lg m` leading bits of a query; the remaining bits
//! are halved until eight are left, which takes at most three dictionary look-ups. It is the
//! structure of Ellert and Kociumaka's theorem on deterministic van Emde Boas trees;
//! `docs/succinct.md` has its exact bounds.
//!
//! ```
//! use tausync::{Workspace, veb::Veb};
//!
//! let keys = [3, 40, 41, 1 << 60];
//! let mut words = [0; Veb::workspace_words(4, 4)];
//! let veb = Veb::new(&keys, keys.len(), &mut Workspace::lend(&mut words))?;
//! assert_eq!(veb.rank(41), 2);
//! assert_eq!(veb.pred(1000), Some(41));
//! assert_eq!(veb.succ(1000), Some(1 << 60));
//! # Ok::<(), tausync::veb::Error>(())
//! ```

mod buckets;
mod cells;
mod column;
mod dictionary;
mod ladder;
mod layout;
#[cfg(test)]
mod tests;
mod tree;

use core::fmt;

use buckets::Buckets;
pub(crate) use column::chunk;
use layout::BATCH;
pub(crate) use layout::TreeLayout;

use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace, clamp};

/// Among up to 262,144 keys, the ladder's six steps are quicker than halving.
type Layout = layout::Layout<3>;

/// Why a [`Veb`] could not be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// A key is not greater than the one before it.
    NotIncreasing {
        /// The index of that key.
        index: usize,
    },
    /// The workspace is too small.
    NoRoom(NoRoom),
}

impl From<NoRoom> for Error {
    fn from(error: NoRoom) -> Self {
        Self::NoRoom(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotIncreasing { index } => write!(
                f,
                "key {index} is not greater than the one before it; keys must be sorted and distinct"
            ),
            Self::NoRoom(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

/// A static set of 64-bit keys with rank, predecessor and successor queries.
///
/// A query reads the table, makes at most three dictionary look-ups, and compares at most 30 keys.
pub struct Veb<'a> {
    bytes: Buffer<'a, u8>,
    layout: Layout,
    /// The least key. The layout has the distances from it, so leading bits that all keys share cost nothing.
    first: u64,
}

impl<'a> Veb<'a> {
    /// The lent words that suffice for any `len` keys and the space parameter `m`.
    pub const fn workspace_words(len: usize, m: usize) -> usize {
        let entries = if m < 2 { 3 } else { m.saturating_add(1) };
        let table = entries.saturating_mul(Layout::width_for(len as u64));
        let bytes = len.saturating_mul(8).saturating_add(table);
        Workspace::words_for::<u8>(bytes.saturating_add(Layout::max_cell_bytes(len)))
    }

    /// Builds the structure from a copy of `keys`, in time linear in their number and `m`.
    ///
    /// The table for the leading bits gets up to `m` entries. The paper has `m >= keys.len()`, and
    /// `keys.len()` is a good choice; less works too, and leaves more bits to the halving.
    ///
    /// # Errors
    ///
    /// The keys are not strictly increasing, or the workspace is too small (see
    /// [`workspace_words`](Self::workspace_words)).
    pub fn new(keys: &[u64], m: usize, workspace: &mut Workspace<'a>) -> Result<Self, Error> {
        if let Some(before) = keys.iter().zip(keys.iter().skip(1)).position(|(a, b)| a >= b) {
            return Err(Error::NotIncreasing { index: before + 1 });
        }
        let [first, last] = [keys.first(), keys.last()].map(|key| key.copied().unwrap_or(0));
        // The room follows from the keys themselves. Their distances from the first get no larger table.
        let (len, shift) = (keys.len(), Layout::shift_for(last, m));
        let room = Layout::new(len, last, shift, 0, Layout::width_for(last)).cells;
        let needed = room.saturating_add(Layout::max_cell_bytes(len));
        let (count, last) = (clamp(last >> shift).saturating_add(1), last - first);
        let buckets = Buckets::suiting(keys, Layout::shift_for(last, count), count);
        let layout = Layout::with_buckets(len, last, buckets, 0, Layout::width_for(last));
        let mut bytes = workspace.take(needed)?;
        for (index, &key) in keys.iter().enumerate() {
            layout.keys.set(&mut bytes, index, key - first);
        }
        layout.build(&mut bytes).map_err(|_| NoRoom { needed, available: bytes.len() })?;
        Ok(Self { bytes, layout, first })
    }

    /// The number of keys, in constant time.
    pub const fn len(&self) -> usize {
        self.layout.len
    }

    /// Whether there are no keys, in constant time.
    pub const fn is_empty(&self) -> bool {
        self.layout.len == 0
    }

    /// The number of keys below `key`, by one query.
    #[inline]
    pub fn rank(&self, key: u64) -> usize {
        key.checked_sub(1).map_or(0, |below| self.count_through(below))
    }

    /// The greatest key that is at most `key`, by one query.
    #[inline]
    pub fn pred(&self, key: u64) -> Option<u64> {
        self.key(self.count_through(key).wrapping_sub(1))
    }

    /// The least key that is at least `key`, by one query.
    #[inline]
    pub fn succ(&self, key: u64) -> Option<u64> {
        self.key(self.rank(key))
    }

    /// Calls `answer` with the [`rank`](Self::rank) of each of the `keys`, in their order.
    ///
    /// Here and in the other batches, the queries need not be sorted. Their cache misses overlap, so
    /// a hundred of them are quicker than as many calls.
    ///
    /// ```
    /// # use tausync::{Workspace, veb::Veb};
    /// # let mut words = [0; Veb::workspace_words(3, 3)];
    /// let veb = Veb::new(&[3, 40, 41], 3, &mut Workspace::lend(&mut words))?;
    /// let mut ranks = Vec::new();
    /// veb.rank_many(&[41, 3, 1000], |rank| ranks.push(rank));
    /// assert_eq!(ranks, [2, 0, 3]);
    /// # Ok::<(), tausync::veb::Error>(())
    /// ```
    pub fn rank_many(&self, keys: &[u64], answer: impl FnMut(usize)) {
        self.count_many(keys, 1, answer);
    }

    /// Calls `answer` with the [`pred`](Self::pred) of each of the `keys`, in their order.
    pub fn pred_many(&self, keys: &[u64], mut answer: impl FnMut(Option<u64>)) {
        self.count_many(keys, 0, |count| answer(self.key(count.wrapping_sub(1))));
    }

    /// Calls `answer` with the [`succ`](Self::succ) of each of the `keys`, in their order.
    pub fn succ_many(&self, keys: &[u64], mut answer: impl FnMut(Option<u64>)) {
        self.count_many(keys, 1, |rank| answer(self.key(rank)));
    }

    #[inline]
    fn key(&self, index: usize) -> Option<u64> {
        (index < self.layout.len).then(|| self.first + self.layout.keys.get(&self.bytes, index))
    }

    /// The number of keys up to `key`.
    #[inline]
    fn count_through(&self, key: u64) -> usize {
        key.checked_sub(self.first).map_or(0, |key| self.layout.count_through(&self.bytes, key))
    }

    /// For each key `x`, the number of keys up to `x - less`.
    fn count_many(&self, keys: &[u64], less: u64, mut answer: impl FnMut(usize)) {
        let distance = |key: u64| key.checked_sub(less)?.checked_sub(self.first);
        let counts = &mut [0; BATCH];
        for keys in keys.chunks(BATCH) {
            let counts = counts.get_mut(..keys.len()).or_bug();
            counts
                .iter_mut()
                .zip(keys)
                .for_each(|(count, &key)| *count = distance(key).unwrap_or(0));
            self.layout.count_each(&self.bytes, counts);
            for (&count, &key) in counts.iter().zip(keys) {
                answer(distance(key).map_or(0, |_| count as usize));
            }
        }
    }
}

impl fmt::Debug for Veb<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Veb").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Veb<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Veb {{ len: {}, .. }}", self.len());
    }
}
