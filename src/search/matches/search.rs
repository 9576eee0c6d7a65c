//! Finding the matches that start in each piece of the query.

use alloc::vec::Vec;
use core::hint::black_box;
use core::ops::Range;

use super::Match;
use super::extend::Extender;
use super::hash::Rolling;
use super::joined::{Joined, Part};
use super::lmers::{Buffers, Piece, Stretch, lmer_key};
use super::prepared::Prepared;
use super::samples::{BATCH, Probes};
use super::shard::CROWDED;
use super::shortcut::Shortcut;
use super::strand::Strand;
use super::symbols::chunk;
use super::table::LmerEntry;
use crate::base::bits::{OrBug, Workspace};
use crate::base::progress::Halt;
use crate::base::text::Text;
use crate::base::text::compare::common_suffix;

pub(super) type MatchSink<'a> = dyn FnMut(Match) -> Result<(), Halt> + 'a;

/// One thread's search, which takes its tasks from left to right.
pub(super) struct Searcher<'r, 'a, const BITS: u32, const WORD: u32> {
    reference: &'r Prepared<'a, BITS, WORD>,
    buffers: Buffers,
    lists: Lists<'r>,
    extender: Extender<'r, 'a, BITS, WORD>,
}

/// Buffers that each piece uses in turn.
#[derive(Default)]
struct Lists<'r> {
    probes: Probes<'r>,
    hits: Vec<(usize, u64)>,
    /// The samples of a crowd that may give a unique match.
    contenders: Vec<usize>,
    /// The matches through one sample, with their starts in the strand as a key to sort by.
    matches: Vec<(usize, Match)>,
    keys: Vec<u64>,
    /// The L-mers in a run's first period that have matches, each with its partners in the reference.
    phases: Vec<(usize, [&'r [LmerEntry]; 3])>,
}

impl<'r, 'a, const BITS: u32, const WORD: u32> Searcher<'r, 'a, BITS, WORD> {
    pub(super) fn new(reference: &'r Prepared<'a, BITS, WORD>) -> Self {
        let extender = Extender::new(&reference.texts, &reference.index);
        Self { reference, buffers: Buffers::default(), lists: Lists::default(), extender }
    }

    /// Reports the matches that start in `task`, in the order of their starts.
    pub(super) fn run(
        &mut self,
        query: &Joined<Strand<'_, BITS, WORD>>,
        task: Range<usize>,
        found: &mut MatchSink<'_>,
    ) -> Result<(), Halt> {
        let Self { reference, buffers, lists, extender } = self;
        extender.earn(task.len());
        for (query, positions) in query.within(task) {
            let Some(piece) = &reference.lmers.piece(query.symbols, positions, buffers)? else {
                continue;
            };
            let (rolling, mut next) = (reference.lmers.rolling, 0);
            let mut walk = PieceSearch {
                reference,
                query,
                piece,
                rolling,
                #[cfg(feature = "std")]
                trailing: rolling,
                covered: 0,
                lists,
                extender,
                found,
            };
            for (number, gap) in piece.gaps() {
                walk.sampled(core::mem::replace(&mut next, number)..number)?;
                walk.listed(&gap)?;
            }
            walk.sampled(next..piece.samples.len())?;
        }
        Ok(())
    }
}

/// A search inside one piece.
struct PieceSearch<'w, 'r, 'a, const BITS: u32, const WORD: u32> {
    reference: &'r Prepared<'a, BITS, WORD>,
    query: &'w Part<Strand<'w, BITS, WORD>>,
    piece: &'w Piece<'w, BITS, WORD>,
    rolling: Rolling,
    /// A second rolling hash, for the shortcut, since `rolling` runs a batch ahead.
    #[cfg(feature = "std")]
    trailing: Rolling,
    /// L-mers that start before this position are skipped. Only the shortcut advances it.
    covered: usize,
    lists: &'w mut Lists<'r>,
    extender: &'w mut Extender<'r, 'a, BITS, WORD>,
    found: &'w mut MatchSink<'w>,
}

impl<'r, 'a, const BITS: u32, const WORD: u32> PieceSearch<'_, 'r, 'a, BITS, WORD> {
    /// Reports the matches whose first L-mers belong to the samples with these `numbers`.
    fn sampled(&mut self, numbers: Range<usize>) -> Result<(), Halt> {
        let (Prepared { texts, lmers, samples, .. }, piece) = (self.reference, self.piece);
        let mut hits = core::mem::take(&mut self.lists.hits);
        let batches = piece.samples.get(numbers.clone()).or_bug().chunks(BATCH);
        for (batch, first) in batches.zip(numbers.step_by(BATCH)) {
            hits.clear();
            let keys = batch.iter().map(|&sample| lmers.sample_key(piece.text, sample as usize));
            samples.find(keys, &mut self.lists.probes, &mut hits)?;
            // Touching the reference at all hits first lets those cache misses overlap.
            let homes = hits.iter().filter_map(|&(_, at)| texts.locate(at as usize));
            black_box(homes.fold(0, |all, (home, at)| all ^ chunk(home.symbols, at, 1)));

            for group in hits.chunk_by(|a, b| a.0 == b.0) {
                match *group {
                    [(number, _), ..] if piece.lmers_of(first + number).end <= self.covered => {}
                    [(number, CROWDED)] => self.crowded(first + number)?,
                    [(number, _), ..] => {
                        self.through(first + number, group.iter().map(|hit| hit.1 as usize))?;
                    }
                    [] => {}
                }
            }
        }
        self.lists.hits = hits;
        Ok(())
    }

    /// Reports the matches whose first L-mers belong to the crowded sample with this `number`.
    fn crowded(&mut self, number: usize) -> Result<(), Halt> {
        let Some(crowds) = &self.reference.crowds else {
            return self.listed(&Stretch::aperiodic(self.piece.lmers_of(number)));
        };
        let mut others = core::mem::take(&mut self.lists.contenders);
        self.shortcut().crowded(crowds, number, &mut others)?;
        self.through(number, others.iter().copied())?;
        self.lists.contenders = others;
        Ok(())
    }

    fn shortcut(&mut self) -> Shortcut<'_, 'r, 'a, BITS, WORD> {
        let Self { reference, query, piece, extender, covered, .. } = self;
        Shortcut { reference, query, piece, extender, covered }
    }

    /// Reports the matches that align the query's sample `number` with one of the reference's samples
    /// `others`, if their first L-mer belongs to that sample.
    #[inline]
    fn through(&mut self, number: usize, others: impl Iterator<Item = usize>) -> Result<(), Halt> {
        let (text, starts) = (self.piece.text, self.piece.lmers_of(number));
        let sample =
            self.piece.samples.get(number).none_is_bug().map_or(0, |&sample| sample as usize);
        let most = (sample + 1).saturating_sub(starts.start);
        self.lists.matches.clear();
        for other in others {
            let Some((home, other)) = self.reference.texts.locate(other) else { continue };
            let back = common_suffix((home.symbols, other), (text, sample), most);
            if starts.contains(&(sample - back))
                && let Some(found) = self.extend(home, other - back, sample - back)
            {
                Workspace::push(&mut self.lists.matches, (sample - back, found))?;
            }
        }
        // The table's own order depends on the threads that built it.
        let matches = &mut self.lists.matches;
        matches.sort_unstable_by_key(|(start, found)| {
            (*start, found.reference, found.reference_start)
        });
        matches.iter().try_for_each(|&(_, found)| (self.found)(found))
    }

    /// Reports the matches that start in `stretch`. In a run, only the L-mers of the first period are
    /// looked up, however long the run is.
    fn listed(&mut self, stretch: &Stretch) -> Result<(), Halt> {
        let (listed, distinct) = (&self.reference.listed, stretch.distinct());
        let mut keys = core::mem::take(&mut self.lists.keys);
        self.lists.phases.clear();
        for first in distinct.clone().step_by(BATCH) {
            let starts = first..distinct.end.min(first + BATCH);
            keys.clear();
            Workspace::reserve(&mut keys, starts.len())?;
            keys.extend(starts.clone().map(|at| lmer_key(self.piece.text, at, &mut self.rolling)));
            listed.prefetch(&keys);
            for (start, &key) in starts.zip(&keys) {
                let partners = listed.partners(key);
                if self.pair(start, partners)? && stretch.repeats(start) {
                    Workspace::push(&mut self.lists.phases, (start, partners))?;
                }
            }
        }
        self.lists.keys = keys;

        let mut phases = core::mem::take(&mut self.lists.phases);
        while !phases.is_empty() {
            phases.retain_mut(|(start, _)| {
                *start += stretch.period;
                *start < stretch.starts.end
            });
            for &(start, partners) in &phases {
                self.pair(start, partners)?;
            }
        }
        self.lists.phases = phases;
        Ok(())
    }

    /// Reports the matches of the L-mer at `start` with its `partners`. Returns whether it may have any.
    #[inline]
    fn pair(&mut self, start: usize, partners: [&[LmerEntry]; 3]) -> Result<bool, Halt> {
        if start < self.covered {
            return Ok(partners.iter().any(|entries| !entries.is_empty()));
        }
        #[cfg(feature = "std")]
        if self.reference.crowds.is_some() {
            let mut trailing = self.trailing;
            let others = self.shortcut().listed(start, partners, &mut trailing)?;
            self.trailing = trailing;
            if let Some(others) = others {
                return others
                    .iter()
                    .try_for_each(|&other| self.report(other, start).map(drop))
                    .map(|()| true);
            }
        }
        let mut any = false;
        for entry in partners.into_iter().flatten() {
            for other in self.reference.listed.starts(entry) {
                // If hashes have collided, the first pair shows it for all.
                if !self.report(other, start)? {
                    break;
                }
                any = true;
            }
        }
        Ok(any)
    }

    /// Reports the match from `other` in the reference and `start` in the piece. Returns false, and
    /// reports nothing, if the match is too short.
    #[inline]
    fn report(&mut self, other: usize, start: usize) -> Result<bool, Halt> {
        let home = self.reference.texts.locate(other);
        let found = home.and_then(|(home, at)| self.extend(home, at, start));
        found.map_or(Ok(false), |found| (self.found)(found).map(|()| true))
    }

    /// The match from `at` in the reference's `home` and `start` in the piece, if it is long enough.
    #[inline]
    fn extend(
        &mut self,
        home: &Part<Text<'a, BITS, WORD>>,
        at: usize,
        start: usize,
    ) -> Option<Match> {
        let start = self.piece.origin + start;
        let len = self.extender.len((home, at), (self.query, start));
        (len >= self.reference.lmers.len).then(|| Match {
            query: self.query.number,
            query_start: self.query.symbols.start_in_text(start, len),
            reference: home.number,
            reference_start: at,
            len,
        })
    }
}
