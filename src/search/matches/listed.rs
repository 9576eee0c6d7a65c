//! The reference's L-mers that are listed one by one.
//!
//! Most L-mers are found through their sample's context. But the pairs that share a context need
//! not start a match, so trying all would be quadratic where one context is frequent. The L-mers
//! around such a *crowded* context are listed, as are all L-mers if `L` is small, and those in a run's first period. Equal
//! L-mers are sorted by the symbol before them, so every pair tried is a match.

use alloc::vec::Vec;
use core::iter::StepBy;
use core::ops::Range;

use super::joined::Joined;
use super::lmers::{BEFORE, Lmers, Stretch, lmer_key};
use super::table::{self, LmerEntry, WindowTable};
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::progress::{Crew, Halt};
use crate::base::text::Text;

/// Marks the position of an L-mer that comes again after each period of its run.
const REPEATS: u64 = 1 << 63;

/// The number of L-mers in one thread's task.
const TASK: usize = 1 << 14;

/// The entries that are zeroed between two checks for a stop. Fresh memory takes about a second a gigabyte.
const CLEARED: usize = 1 << 22;

pub(super) struct ListedLmers {
    table: WindowTable,
    /// The stretches in which L-mers repeat, in order.
    runs: Vec<Stretch>,
}

impl ListedLmers {
    /// Lists the `stretches` that have no sample, and the L-mers around the sorted `crowded` ones.
    pub(super) fn new<B: Send, const BITS: u32, const WORD: u32>(
        texts: &Joined<Text<'_, BITS, WORD>>,
        lmers: &Lmers,
        mut stretches: Vec<Stretch>,
        crowded: Vec<usize>,
        crew: Crew<'_, B>,
    ) -> Result<Self, Halt<B>> {
        let runs = stretches.iter().filter(|stretch| stretch.distinct() != stretch.starts);
        let mut runs = Workspace::collect(runs.cloned())?;
        runs.sort_unstable_by_key(|run| run.starts.start);
        surround(texts, lmers, crowded, &mut stretches)?;

        let count = |stretches: &[Stretch]| stretches.iter().map(|one| one.distinct().len()).sum();
        let total: usize = count(&stretches);
        let mut entries = Vec::new();
        Workspace::reserve(&mut entries, total)?;
        while entries.len() < total {
            crew.check()?;
            entries.resize(total.min(entries.len() + CLEARED), LmerEntry::default());
        }
        let (mut free, size) =
            (&mut entries[..], stretches.len().div_ceil(total / TASK + 1).max(1));
        let work = stretches.chunks(size).map(|some| (some, free.split_off_mut(..count(some))));
        crew.each(
            work,
            || (),
            |(), (stretches, entries)| {
                let mut entries = entries.or_bug().iter_mut();
                for stretch in stretches {
                    let Some(part) = texts.part(stretch.starts.start) else { continue };
                    let mut rolling = lmers.rolling;
                    for (start, entry) in stretch.distinct().zip(&mut entries) {
                        entry.key = lmer_key(part.symbols, start - part.start, &mut rolling);
                        entry.position =
                            start as u64 | if stretch.repeats(start) { REPEATS } else { 0 };
                    }
                }
                Ok(())
            },
        )?;
        drop(stretches);
        Ok(Self { table: WindowTable::new(entries, crew)?, runs })
    }

    /// Brings what [`partners`](Self::partners) will read for `keys` into the cache.
    pub(super) fn prefetch(&self, keys: &[u64]) {
        self.table.prefetch(keys.iter().copied());
    }

    /// The L-mers that hash like the one with this `key`.
    #[inline]
    pub(super) fn group(&self, key: u64) -> &[LmerEntry] {
        self.table.between(key & !BEFORE, key | BEFORE)
    }

    /// The *partners* of the L-mer with this `key`: those with its hash that follow a different symbol.
    #[inline]
    pub(super) fn partners(&self, key: u64) -> [&[LmerEntry]; 3] {
        let [below, same, above] = table::within(self.group(key), key, key);
        [below, if key & BEFORE == 0 { same } else { &[] }, above]
    }

    /// The starts of the equal L-mers that `entry` stands for.
    #[inline]
    pub(super) fn starts(&self, entry: &LmerEntry) -> StepBy<Range<usize>> {
        let first = (entry.position & !REPEATS) as usize;
        let run = (entry.position & REPEATS != 0)
            .then(|| self.runs.get(self.runs.partition_point(|run| run.starts.end <= first)));
        let (end, period) =
            run.flatten().map_or((first + 1, 1), |run| (run.starts.end, run.period));
        (first..end).step_by(period.max(1))
    }
}

#[cfg(feature = "std")]
impl ListedLmers {
    /// Each [`group`](Self::group), in the order of their hashes.
    pub(super) fn groups(&self) -> impl Iterator<Item = &[LmerEntry]> {
        self.table.entries().chunk_by(|a, b| (a.key ^ b.key) & !BEFORE == 0)
    }

    /// The number of L-mers that `entries` stand for.
    pub(super) fn count(&self, entries: &[LmerEntry]) -> usize {
        entries.iter().map(|entry| self.starts(entry).len()).sum()
    }
}

/// Appends each L-mer that holds the context of a `crowded` sample, once.
///
/// Some belong to an earlier sample that is not crowded, and are never asked for. Listing them too
/// saves storing, for every sample, which L-mers belong to it.
fn surround<const BITS: u32, const WORD: u32>(
    texts: &Joined<Text<'_, BITS, WORD>>,
    lmers: &Lmers,
    crowded: Vec<usize>,
    stretches: &mut Vec<Stretch>,
) -> Result<(), NoRoom> {
    let mut open = 0..0;
    for sample in crowded {
        let Some((part, at)) = texts.locate(sample) else { continue };
        let around = lmers.around(at, part.symbols.len());
        let (start, end) = (open.end.max(part.start + around.start), part.start + around.end);
        // No stretch leaves its text, or grows so long that threads cannot share the work.
        if start > open.end || start == part.start || open.len() > TASK.max(lmers.len) {
            Workspace::push(stretches, Stretch::aperiodic(open))?;
            open = start..start;
        }
        open.end = end;
    }
    Workspace::push(stretches, Stretch::aperiodic(open))
}
