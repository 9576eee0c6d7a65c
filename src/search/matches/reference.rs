//! A reference with its tables, which is built once and asked many times.

use core::fmt;
use core::ops::ControlFlow;

use super::prepared::{Prepared, Wanted};
use super::strand::Strand;
use super::{Match, relay};
use crate::base::bits::NoRoom;
use crate::base::error::Error;
use crate::base::text::Text;

/// Texts in which to find the maximal exact matches of one least length, for any number of queries.
///
/// It borrows the texts, and its tables take about `36 / min_len` bytes for each symbol. That rises
/// to about 20 bytes where `min_len` is under 11, and inside passages that the texts repeat more
/// than 32 to 128 times. For `n` symbols in the texts and all queries together, finding `k` matches
/// takes `O((n + k) log n)` time, as long as hashes spread as expected. Memory does not follow `k`.
///
/// ```
/// use core::ops::ControlFlow;
/// use tausync::Dna;
/// use tausync::matches::{Reference, Strand};
///
/// let (mut genome, mut read) = ([0; 5], [0; 3]);
/// let genome = Dna::from_letters(b"CCCCGATTACAGGTCCCC", &mut genome)?;
/// let reference = Reference::new(&[genome], 8, 1)?;
///
/// let read = Dna::from_letters(b"TTCCTGTAATCA", &mut read)?;
/// let mut found = Vec::new();
/// reference.maximal(&[Strand::forward(read), Strand::reverse(read)], 1, |m| {
///     found.push((m.query, m.query_start, m.reference_start, m.len));
///     ControlFlow::<()>::Continue(())
/// })?;
/// assert_eq!(found, [(1, 2, 4, 9)]);
/// # Ok::<(), tausync::Error>(())
/// ```
pub struct Reference<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    prepared: Prepared<'a, BITS, WORD>,
}

impl<'a, const BITS: u32, const WORD: u32> Reference<'a, BITS, WORD> {
    /// Builds the tables for matches of at least `min_len` symbols with one of `texts`.
    ///
    /// Matches are never empty, so a `min_len` of 0 acts as 1. `threads` counts only with the
    /// `parallel` feature, here and in the searches, and never changes a result.
    ///
    /// # Errors
    ///
    /// [`Error::NoRoom`] if the heap is exhausted; [`Error::TooLong`] from 2^38 symbols in all.
    pub fn new(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        threads: usize,
    ) -> Result<Self, Error> {
        Prepared::new(texts, min_len, Wanted::All, threads).map(|prepared| Self { prepared })
    }

    /// [`new`](Self::new), which calls `check` now and then, from any of its threads. So the caller
    /// can stop a long build.
    ///
    /// # Errors
    ///
    /// The one that `check` gives, and those of [`new`](Self::new).
    pub fn new_with<E: From<Error> + From<NoRoom> + Send>(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        threads: usize,
        check: impl Fn() -> Result<(), E> + Sync,
    ) -> Result<Self, E> {
        Prepared::new_with(texts, min_len, Wanted::All, threads, check)
            .map(|prepared| Self { prepared })
    }

    /// Calls `found` once for each maximal exact match with a strand of `query`, until it breaks;
    /// gives the value that it broke with.
    ///
    /// Matches come strand by strand, in the order in which they start along it. So on a reverse
    /// strand, their ends in the text descend.
    ///
    /// # Errors
    ///
    /// [`Error::NoRoom`] if the heap is exhausted; [`Error::TooLong`] if the number of symbols in
    /// all strands is no `usize`.
    pub fn maximal<B>(
        &self,
        query: &[Strand<'_, BITS, WORD>],
        threads: usize,
        found: impl FnMut(Match) -> ControlFlow<B>,
    ) -> Result<Option<B>, Error> {
        self.maximal_with_progress(query, threads, found, |_| {})
    }

    /// [`maximal`](Self::maximal), which also tells `progress` now and then what share of the query
    /// is done, from 0 to 1.
    ///
    /// # Errors
    ///
    /// As for [`maximal`](Self::maximal).
    pub fn maximal_with_progress<B>(
        &self,
        query: &[Strand<'_, BITS, WORD>],
        threads: usize,
        found: impl FnMut(Match) -> ControlFlow<B>,
        mut progress: impl FnMut(f64),
    ) -> Result<Option<B>, Error> {
        self.maximal_with(query, threads, found, |share| {
            progress(share);
            ControlFlow::Continue(())
        })
    }

    /// [`maximal_with_progress`](Self::maximal_with_progress), where `progress` can break too. So the
    /// caller can stop a long search that finds nothing.
    ///
    /// # Errors
    ///
    /// As for [`maximal`](Self::maximal).
    pub fn maximal_with<B>(
        &self,
        query: &[Strand<'_, BITS, WORD>],
        threads: usize,
        found: impl FnMut(Match) -> ControlFlow<B>,
        progress: impl FnMut(f64) -> ControlFlow<B>,
    ) -> Result<Option<B>, Error> {
        relay::search(&self.prepared, query, threads, found, progress)
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Reference<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reference")
            .field("min_len", &self.prepared.lmers.len)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Reference<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Reference {{ min_len: {}, .. }}", self.prepared.lmers.len);
    }
}
