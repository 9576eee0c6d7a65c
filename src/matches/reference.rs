//! The tables in which the query's windows find their equals in the reference.
//!
//! Most windows are found through their sample's context. But the pairs that share a context need
//! not start a match, so trying all would be quadratic where one context is frequent. The windows
//! of such a *crowded* context are listed one by one, as are short windows and the phases of runs.
//! Equal windows are sorted by the symbol before them, so every pair tried is a match.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use super::joint::Side;
use super::table::{self, Entry, Table};
use super::tasks::{self, each};
use super::windows::{BEFORE, Kind, Series, Stretch, Windows};
use crate::bits::{NoRoom, Workspace};

pub(super) struct Reference {
    samples: Table,
    /// A context with more samples than this is crowded.
    crowd: usize,
    listed: Table,
    /// The listed series that have several windows, in order.
    series: Vec<Series>,
}

impl Reference {
    pub(super) fn new<const BITS: u32, const WORD: u32>(
        side: &Side,
        windows: &Windows<'_, BITS, WORD>,
        threads: usize,
    ) -> Result<Self, NoRoom> {
        let visit = |positions: Range<usize>,
                     visit: &mut dyn FnMut(Stretch) -> Result<(), NoRoom>| {
            let outcome = side.parts(positions.clone()).try_for_each(|part| {
                windows.stretches(part, &positions, |stretch| {
                    visit(stretch).map_or_else(ControlFlow::Break, ControlFlow::Continue)
                })
            });
            outcome.break_value().map_or(Ok(()), Err)
        };

        let mut sampled = each(&tasks::cut(side.span(), windows.len)?, threads, |task| {
            let (mut samples, mut others) = (Vec::new(), Vec::new());
            visit(task, &mut |stretch| match stretch.kind {
                Kind::Sampled(position) => {
                    let key = windows.sample_key(position);
                    Workspace::push(&mut samples, Entry { key, position })
                }
                Kind::Periodic(_) | Kind::Short => Workspace::push(&mut others, stretch),
            })?;
            // A copy of the exact size, since shrinking cannot report a failure.
            Ok((Workspace::collect(samples.iter().copied())?, others))
        })?;
        let lists = sampled.iter_mut().map(|(samples, _)| core::mem::take(samples));
        let samples = Table::new(Workspace::collect(lists)?)?;

        let (mut listed, mut series, mut rolling) = (Vec::new(), Vec::new(), windows.rolling());
        let mut list = |stretch: &Stretch| {
            let keyed = windows.keyed(stretch, &mut rolling);
            Workspace::reserve(&mut listed, keyed.len())?;
            for (key, found) in keyed {
                listed.push(Entry { key, position: found.first });
                if !found.is_single() {
                    Workspace::push(&mut series, found)?;
                }
            }
            Ok(())
        };
        sampled
            .into_iter()
            .flat_map(|(_, others)| others)
            .try_for_each(|stretch| list(&stretch))?;

        // A sample stands for about tau windows, so trying as many pairs costs no more than those.
        let crowd = windows.tau.clamp(16, 128);
        let groups = samples.groups().filter(|group| group.len() > crowd);
        let mut crowded = Workspace::collect(groups.flatten().map(|entry| entry.position))?;
        crowded.sort_unstable();
        // Sampling their surroundings again spares every sample a note of its windows.
        for cluster in crowded.chunk_by(|a, b| b - a <= windows.len) {
            let (Some(&first), Some(&last)) = (cluster.first(), cluster.last()) else { continue };
            visit(windows.first_around(first)..last + 1, &mut |stretch| match stretch.kind {
                Kind::Sampled(at) if cluster.binary_search(&at).is_ok() => list(&stretch),
                _ => Ok(()),
            })?;
        }
        let listed = Table::new(Workspace::collect(core::iter::once(listed))?)?;
        Ok(Self { samples, crowd, listed, series })
    }

    /// Brings what [`samples`](Self::samples) will read for `keys` into the cache.
    pub(super) fn prefetch_samples(&self, keys: impl Iterator<Item = u64> + Clone) {
        self.samples.prefetch(keys);
    }

    /// The samples whose context has this `key`, or `None` if it is crowded.
    #[inline]
    pub(super) fn samples(&self, key: u64) -> Option<&[Entry]> {
        Some(self.samples.between(key, key)).filter(|group| group.len() <= self.crowd)
    }

    /// The listed windows that hash like the one with this `key`, and follow no equal symbol.
    #[inline]
    pub(super) fn partners(&self, key: u64) -> impl Iterator<Item = Series> {
        let alike = self.listed.between(key & !BEFORE, key | BEFORE);
        let [below, same, above] = table::within(alike, key, key);
        let at_starts = if key & BEFORE == 0 { same } else { &[] };
        [below, at_starts, above].into_iter().flatten().map(|entry| {
            let found = self.series.binary_search_by_key(&entry.position, |series| series.first);
            let series = found.ok().and_then(|found| self.series.get(found).copied());
            series.unwrap_or(Series::single(entry.position))
        })
    }
}
