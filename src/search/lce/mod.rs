//! Longest common extensions: how far the text reads alike from two positions.
//!
//! An [`Lce`] keeps the suffixes at a synchronizing set in sorted order. Two positions that agree
//! on `3 * tau` symbols reach their next samples together, or else lie in runs, whose ends those
//! samples mark. So a query takes `O(tau / w)` word comparisons plus a constant, for `w` symbols
//! in a word, and the index takes `O(n / tau)` words. No fingerprints are used. The method is
//! Kempa and Kociumaka's (STOC 2019).
//!
//! ```
//! use tausync::{Bytes, lce::Lce};
//!
//! let text = "a rose is ".repeat(1000) + "a rose";
//! let index = Lce::new(Bytes::new(text.as_bytes()), 16)?;
//! assert_eq!(index.lce(0, 10), text.len() - 10);
//! assert!(index.compare(10, 0).is_lt());
//! # Ok::<(), tausync::Error>(())
//! ```

mod minima;
mod suffixes;
mod tables;

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

pub(crate) use tables::Tables;

use crate::base::bits::NoRoom;
use crate::base::error::Error;
use crate::base::text::Text;

/// The words that a query compares before it turns to the index. Most pairs differ by then.
const FIRST_WORDS: usize = 4;

/// An index for longest common extensions in one text.
///
/// On real text it keeps about `60 / tau` bytes a symbol on a 64-bit machine.
#[derive(Clone)]
pub struct Lce<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    text: Text<'a, BITS, WORD>,
    tables: Tables,
}

impl<'a, const BITS: u32, const WORD: u32> Lce<'a, BITS, WORD> {
    /// Indexes `text`. A greater `tau` gives a smaller index and slower long extensions.
    ///
    /// Takes the time of one synchronizing set and of sorting its `m` samples: `O(log m)`
    /// comparisons for each word of text, and `O(m log² m)` steps at worst.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; [`Error::NoRoom`] if the heap is exhausted; those of
    /// [`Index::new`](crate::Index::new), which is built only for a text that one pass samples
    /// too densely.
    pub fn new(text: Text<'a, BITS, WORD>, tau: usize) -> Result<Self, Error> {
        Ok(Self { text, tables: Tables::new(text, tau)? })
    }

    /// How many symbols match from `i` and from `j` on; 0 if either lies at or past the end.
    ///
    /// Compares four words, and then at most `3 * tau` symbols, a word at a time.
    ///
    /// ```
    /// use tausync::{Bytes, lce::Lce};
    ///
    /// assert_eq!(Lce::new(Bytes::new(b"banana"), 2)?.lce(1, 3), "ana".len());
    /// # Ok::<(), tausync::Error>(())
    /// ```
    #[inline]
    pub fn lce(&self, i: usize, j: usize) -> usize {
        let first = FIRST_WORDS * Text::<BITS, WORD>::PER_WORD;
        let matched = self.text.common_prefix(i, j, first);
        if matched < first { matched } else { self.tables.lce(self.text, i, j) }
    }

    /// The lexicographic order of the suffixes from `i` and from `j`, at the cost of
    /// [`lce`](Self::lce). A suffix from the end, or past it, is empty.
    pub fn compare(&self, i: usize, j: usize) -> Ordering {
        let matched = self.lce(i, j);
        self.text.get(i + matched).cmp(&self.text.get(j + matched))
    }

    /// The samples in the lexicographic order of their suffixes: a sparse suffix array. It takes a step for each.
    ///
    /// They are a `tau`-synchronizing set: that of [`scan`](crate::scan) below a tau of 64, and else of
    /// [`bitscan`](crate::bitscan). If that has over `8 n / tau` positions, it is the thin set of an
    /// [`Index`](crate::Index).
    ///
    /// ```
    /// use tausync::{Bytes, lce::Lce};
    ///
    /// // A tau of 1 samples all but the last position.
    /// let index = Lce::new(Bytes::new(b"banana"), 1)?;
    /// assert_eq!(index.suffix_array()?, [3, 1, 0, 4, 2]);
    /// assert_eq!(index.lcp_array(), [0, 3, 0, 0, 2]);
    /// # Ok::<(), tausync::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The heap is exhausted.
    pub fn suffix_array(&self) -> Result<Vec<usize>, NoRoom> {
        self.tables.suffix_array()
    }

    /// For each suffix of the [`suffix_array`](Self::suffix_array), the symbols that it shares with the one before it. The
    /// first has 0. It takes constant time.
    pub fn lcp_array(&self) -> &[usize] {
        self.tables.lcp_array()
    }

    /// The bytes that the index holds on the heap, beside the text.
    pub fn heap_bytes(&self) -> usize {
        self.tables.heap_bytes()
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Lce<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lce").field("text", &self.text).field("tau", &self.tables.tau).finish()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Lce<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Lce {{ text: {}, tau: {} }}", self.text, self.tables.tau);
    }
}
