//! The maximal matches whose string occurs once in the reference.
//!
//! A second occurrence lies in another maximal match, which covers this one's stretch of the query.
//! So a match is unique exactly when no other covers it there.

use core::fmt;
use core::ops::ControlFlow;

use super::prepared::{Prepared, Wanted};
use super::strand::Strand;
use super::{Match, relay};
use crate::base::bits::{NoRoom, OrBug};
use crate::base::error::Error;
use crate::base::text::Text;

/// A [`Reference`](super::Reference) that gives only the matches whose string occurs once in it.
///
/// It does not visit the others, so a tandem repeat, which has quadratically many, takes about as
/// long as sorting its samples. Only without the `std` feature, all matches are visited that start
/// in a run, or that a least length under 11 gives.
///
/// ```
/// use core::ops::ControlFlow;
/// use tausync::Bytes;
/// use tausync::matches::{Match, Strand, Unique};
///
/// let reference = Unique::new(&[Bytes::new(b"one fish, two fish")], 3, 1)?;
/// let (query, mut found) = ([Strand::forward(Bytes::new(b"fish/two"))], Vec::new());
/// let keep = |m: Match| {
///     found.push((m.query_start, m.reference_start, m.len));
///     ControlFlow::<()>::Continue(())
/// };
/// reference.find(&query, 1, keep, |_| {})?;
/// assert_eq!(found, [(5, 10, 3)]);
/// # Ok::<(), tausync::Error>(())
/// ```
pub struct Unique<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    prepared: Prepared<'a, BITS, WORD>,
}

impl<'a, const BITS: u32, const WORD: u32> Unique<'a, BITS, WORD> {
    /// Builds the tables, as [`Reference::new`](super::Reference::new) does.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn new(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        threads: usize,
    ) -> Result<Self, Error> {
        Prepared::new(texts, min_len, Wanted::Covering, threads).map(|prepared| Self { prepared })
    }

    /// [`new`](Self::new), which calls `check` as [`Reference::new_with`](super::Reference::new_with) does.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn new_with<E: From<Error> + From<NoRoom> + Send>(
        texts: &[Text<'a, BITS, WORD>],
        min_len: usize,
        threads: usize,
        check: impl Fn() -> Result<(), E> + Sync,
    ) -> Result<Self, E> {
        Prepared::new_with(texts, min_len, Wanted::Covering, threads, check)
            .map(|prepared| Self { prepared })
    }

    /// [`Reference::maximal_with_progress`](super::Reference::maximal_with_progress), for the unique
    /// matches.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn find<B>(
        &self,
        query: &[Strand<'_, BITS, WORD>],
        threads: usize,
        found: impl FnMut(Match) -> ControlFlow<B>,
        mut progress: impl FnMut(f64),
    ) -> Result<Option<B>, Error> {
        self.find_with(query, threads, found, |share| {
            progress(share);
            ControlFlow::Continue(())
        })
    }

    /// [`find`](Self::find), where `progress` can break too.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn find_with<B>(
        &self,
        query: &[Strand<'_, BITS, WORD>],
        threads: usize,
        mut found: impl FnMut(Match) -> ControlFlow<B>,
        progress: impl FnMut(f64) -> ControlFlow<B>,
    ) -> Result<Option<B>, Error> {
        let mut uncovered = Uncovered::default();
        let filter = |next: Match| {
            let strand = query.get(next.query).none_is_bug();
            let start = strand.map(|strand| strand.start_in_text(next.query_start, next.len));
            let sure = start.and_then(|start| uncovered.push(start, next));
            sure.map_or(ControlFlow::Continue(()), &mut found)
        };
        let value = relay::search(&self.prepared, query, threads, filter, progress)?;
        Ok(value.or_else(|| found(uncovered.candidate?).break_value()))
    }
}

/// Filters out the covered matches. It takes them strand by strand, in the order of their starts.
#[derive(Default)]
struct Uncovered {
    /// The stretch that ends last so far, as the strand's number and a position along it.
    start: (usize, usize),
    end: (usize, usize),
    /// Its match, unless a second has the same stretch.
    candidate: Option<Match>,
}

impl Uncovered {
    /// Takes the next match, which is at `start` along its strand. It may give an earlier one that
    /// is now sure to be uncovered.
    fn push(&mut self, start: usize, found: Match) -> Option<Match> {
        let (start, end) = ((found.query, start), (found.query, start + found.len));
        if (start, end) == (self.start, self.end) {
            self.candidate = None;
        }
        if end <= self.end {
            return None;
        }
        let last = core::mem::replace(self, Self { start, end, candidate: Some(found) });
        last.candidate.filter(|_| last.start < start)
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Unique<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unique").field("min_len", &self.prepared.lmers.len).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Unique<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Unique {{ min_len: {}, .. }}", self.prepared.lmers.len);
    }
}
