//! A reference with its tables, which is built once and asked many times.

use alloc::vec::Vec;
use core::fmt;
use core::ops::{ControlFlow, Range};

use super::extend::LazyIndex;
use super::layout::Layout;
use super::listed::Listed;
use super::samples::{Samples, Shape};
use super::search::{Halt, Search, Sink};
use super::shard::{CROWDED, Pile};
use super::strand::Strand;
use super::tasks::{self, Tasks};
use super::windows::{Buffers, Stretch, Windows};
use super::{Match, relay};
use crate::bits::{NoRoom, Workspace};
use crate::error::Error;
use crate::text::Text;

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
    pub(super) texts: Layout<Text<'a, BITS, WORD>>,
    pub(super) windows: Windows,
    pub(super) samples: Samples,
    pub(super) listed: Listed,
    pub(super) index: LazyIndex<'a>,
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
        let most = usize::try_from(CROWDED).unwrap_or(usize::MAX - 1);
        let (texts, windows) = (Layout::new(texts, Text::len, most)?, Windows::new(min_len.max(1)));
        let shape = Shape::new(windows.expected_samples(texts.end()));
        let tasks = Tasks::new(texts.end(), windows.len);
        let workers = tasks::workers(threads, tasks.iter().len());
        let mut harvests =
            tasks::each(tasks.iter(), threads, Harvest::default, |harvest, task| {
                if harvest.piles.is_empty() {
                    harvest.piles = shape.piles(workers)?;
                }
                harvest.gather(&texts, &windows, shape, task)
            })?;

        let gaps =
            Workspace::collect(harvests.iter_mut().flat_map(|harvest| harvest.gaps.drain(..)))?;
        let mut piles = Workspace::collect(harvests.into_iter().map(|harvest| harvest.piles))?;
        // A sample stands for about tau windows, so trying as many pairs costs no more than those.
        let (samples, crowded) =
            Samples::new(shape, &mut piles, windows.tau.clamp(32, 128), threads)?;
        let listed = Listed::new(&texts, &windows, gaps, crowded, threads)?;
        Ok(Self { index: LazyIndex::new(&texts)?, texts, windows, samples, listed })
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
        mut found: impl FnMut(Match) -> ControlFlow<B>,
        mut progress: impl FnMut(f64),
    ) -> Result<Option<B>, Error> {
        let (query, mut value) = (&Layout::of_strands(query)?, None);
        let new_worker = || {
            let mut search = Search::new(self);
            move |task, found: &mut Sink<'_>| search.run(query, task, found)
        };
        let mut found = |one| {
            value = found(one).break_value();
            if value.is_some() { Err(Halt::Asked) } else { Ok(()) }
        };
        let mut done = |task: Range<usize>| progress(task.end as f64 / query.end() as f64);
        let tasks = Tasks::new(query.end(), self.windows.len);
        match relay::run(tasks, threads, new_worker, &mut found, &mut done) {
            Err(Halt::Full(full)) => Err(full.into()),
            Ok(()) | Err(Halt::Asked) => Ok(value),
        }
    }
}

/// What one thread has found in the reference.
#[derive(Default)]
struct Harvest {
    buffers: Buffers,
    piles: Vec<Pile>,
    gaps: Vec<Stretch>,
}

impl Harvest {
    /// Keeps the samples and gaps that the windows in `task` belong to.
    fn gather<const BITS: u32, const WORD: u32>(
        &mut self,
        texts: &Layout<Text<'_, BITS, WORD>>,
        windows: &Windows,
        shape: Shape,
        task: Range<usize>,
    ) -> Result<(), NoRoom> {
        for (part, positions) in texts.within(task) {
            let strand = Strand::forward(part.symbols);
            let Some(piece) = windows.piece(strand, positions, &mut self.buffers)? else {
                continue;
            };
            let origin = part.start + piece.origin;
            for sample in piece.own_samples().iter().map(|&sample| sample as usize) {
                let (shard, print) = shape.place(windows.sample_key(piece.text, sample));
                if let Some(pile) = self.piles.get_mut(shard) {
                    pile.push(print, (origin + sample) as u64)?;
                }
            }
            for (_, Stretch { starts, period }) in piece.gaps() {
                let starts = origin + starts.start..origin + starts.end;
                Workspace::push(&mut self.gaps, Stretch { starts, period })?;
            }
        }
        Ok(())
    }
}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Reference<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reference").field("min_len", &self.windows.len).finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Reference<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Reference {{ min_len: {}, .. }}", self.windows.len);
    }
}
