//! The matches of one least length that start in a piece of the query.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use super::Match;
use super::hash::Rolling;
use super::joint::{Joint, Part};
use super::reference::Reference;
use super::tasks;
use super::windows::{Kind, Series, Stretch, Windows};
use crate::bits::NoRoom;
use crate::error::Error;

/// The stretches whose look-ups wait for memory together.
type Batch = heapless::Vec<(u64, Stretch), 64>;

/// The symbols of long matches that a task compares directly, for each of its positions. That
/// costs about as much as sampling them.
const CREDIT: usize = 128;

pub(super) struct Search<'s, 'a, const BITS: u32, const WORD: u32> {
    joint: &'s Joint<'a, BITS, WORD>,
    windows: Windows<'a, BITS, WORD>,
    reference: Reference,
}

impl<'s, 'a, const BITS: u32, const WORD: u32> Search<'s, 'a, BITS, WORD> {
    pub(super) fn new(
        joint: &'s Joint<'a, BITS, WORD>,
        min_len: usize,
        threads: usize,
    ) -> Result<Self, Error> {
        let windows = Windows::new(joint.text, min_len);
        let reference = Reference::new(&joint.reference, &windows, threads)?;
        Ok(Self { joint, windows, reference })
    }

    /// The query's positions, in pieces.
    pub(super) fn tasks(&self) -> Result<Vec<Range<usize>>, NoRoom> {
        tasks::cut(self.joint.query.span(), self.windows.len)
    }

    /// Reports the matches that start in `task`.
    pub(super) fn run<B>(
        &self,
        task: Range<usize>,
        found: &mut dyn FnMut(Match) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut rolling, credit) = (self.windows.rolling(), task.len().saturating_mul(CREDIT));
        let (mut state, mut batch) = (Task { search: self, credit, found }, Batch::new());
        for part in self.joint.query.parts(task.clone()) {
            self.windows.stretches(part, &task, |stretch| {
                let key = match stretch.kind {
                    Kind::Sampled(sample) => self.windows.sample_key(sample),
                    Kind::Periodic(_) | Kind::Short => 0,
                };
                // A full batch is drained at once, so there is room.
                let _ = batch.push((key, stretch));
                if batch.is_full() {
                    state.drain(&mut batch, &mut rolling)?;
                }
                ControlFlow::Continue(())
            })?;
        }
        state.drain(&mut batch, &mut rolling)
    }
}

/// A search in progress.
struct Task<'s, 'a, B, const BITS: u32, const WORD: u32> {
    search: &'s Search<'s, 'a, BITS, WORD>,
    credit: usize,
    found: &'s mut dyn FnMut(Match) -> ControlFlow<B>,
}

impl<'a, B, const BITS: u32, const WORD: u32> Task<'_, 'a, B, BITS, WORD> {
    /// Reports the matches that start in the stretches of `batch`, each with its sample's key.
    fn drain(
        &mut self,
        batch: &mut Batch,
        rolling: &mut Rolling<'a, BITS, WORD>,
    ) -> ControlFlow<B> {
        let Search { windows, reference, .. } = self.search;
        reference.prefetch_samples(batch.iter().map(|&(key, _)| key));
        for (key, stretch) in batch.drain(..) {
            if let Kind::Sampled(sample) = stretch.kind
                && let Some(others) = reference.samples(key)
            {
                others
                    .iter()
                    .try_for_each(|other| self.through(other.position, sample, &stretch))?;
                continue;
            }
            for (key, series) in windows.keyed(&stretch, rolling) {
                reference
                    .partners(key)
                    .try_for_each(|other| self.pair(other, series, stretch.part))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Reports the match that aligns the reference's sample `other` with the query's `sample`, if
    /// it starts with a window of `stretch`.
    #[inline]
    fn through(&mut self, other: usize, sample: usize, stretch: &Stretch) -> ControlFlow<B> {
        let Joint { text, reference, .. } = self.search.joint;
        let (home, part) = (reference.part(other), stretch.part);
        let room = (other - home.start).min(sample - part.start);
        let back = text.common_suffix(other, sample, room.min(sample + 1 - stretch.starts.start));
        if stretch.starts.contains(&(sample - back))
            && let Some(found) = self.extend(other - back, home, sample - back, part)
        {
            (self.found)(found)?;
        }
        ControlFlow::Continue(())
    }

    /// Reports the matches that start with a window of the reference's `other` and one of `series`.
    #[inline]
    fn pair(&mut self, other: Series, series: Series, part: Part) -> ControlFlow<B> {
        let home = self.search.joint.reference.part(other.first);
        for at in other.starts() {
            for start in series.starts() {
                // If hashes have collided, the first pair shows it for all.
                let Some(found) = self.extend(at, home, start, part) else {
                    return ControlFlow::Continue(());
                };
                (self.found)(found)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The match from `other` in the reference's `home` and `start` in the query's `part`, if it
    /// is long enough.
    #[inline]
    fn extend(&mut self, other: usize, home: Part, start: usize, part: Part) -> Option<Match> {
        let room = (home.end - other).min(part.end - start);
        let len = self.search.joint.lce(other, start, room, &mut self.credit);
        (len >= self.search.windows.len).then_some(Match {
            query: part.number,
            query_start: start - part.start,
            reference: home.number,
            reference_start: other - home.start,
            len,
        })
    }
}
