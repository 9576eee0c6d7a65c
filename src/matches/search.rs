//! The matches of one least length that start in a piece of the query.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use super::Match;
use super::joint::{Joint, Part};
use super::reference::Reference;
use super::tasks;
use super::windows::{Kind, Series, Stretch, Windows};
use crate::error::Error;

pub(super) struct Search<'a, const BITS: u32, const WORD: u32> {
    joint: &'a Joint<'a, BITS, WORD>,
    windows: Windows<'a, BITS, WORD>,
    reference: Reference,
}

impl<'a, const BITS: u32, const WORD: u32> Search<'a, BITS, WORD> {
    pub(super) fn new(
        joint: &'a Joint<'a, BITS, WORD>,
        min_len: usize,
        threads: usize,
    ) -> Result<Self, Error> {
        let windows = Windows::new(joint.text, min_len);
        let reference = Reference::new(&joint.reference, &windows, threads)?;
        Ok(Self { joint, windows, reference })
    }

    /// The query's positions, in pieces.
    pub(super) fn tasks(&self) -> Vec<Range<usize>> {
        tasks::cut(self.joint.query.span(), self.windows.len)
    }

    /// Reports the matches that start in `task`.
    pub(super) fn run<B>(
        &self,
        task: Range<usize>,
        found: &mut dyn FnMut(Match) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut rolling = self.windows.rolling();
        self.joint.query.parts(task.clone()).try_for_each(|part| {
            self.windows.stretches(part, &task, |stretch| {
                if let Kind::Sampled(sample) = stretch.kind
                    && let Some(others) = self.reference.samples(self.windows.sample_key(sample))
                {
                    let others = others.iter().map(|other| other.position);
                    let mut matches = others.filter_map(|at| self.through(at, sample, &stretch));
                    return matches.try_for_each(&mut *found);
                }
                self.windows.keyed(&stretch, &mut rolling).try_for_each(|(key, series)| {
                    let mut partners = self.reference.partners(key);
                    partners.try_for_each(|other| self.pair(other, series, part, found))
                })
            })
        })
    }

    /// The match that aligns the reference's sample `other` with the query's `sample`, if it starts
    /// with a window of `stretch`.
    #[inline]
    fn through(&self, other: usize, sample: usize, stretch: &Stretch) -> Option<Match> {
        let (home, part) = (self.joint.reference.part(other), stretch.part);
        let room = (other - home.start).min(sample - part.start);
        let most = room.min(sample + 1 - stretch.starts.start);
        let back = self.joint.text.common_suffix(other, sample, most);
        stretch.starts.contains(&(sample - back)).then_some(())?;
        self.extend(other - back, home, sample - back, part)
    }

    /// Reports the matches that start with a window of the reference's `other` and one of `series`.
    #[inline]
    fn pair<B>(
        &self,
        other: Series,
        series: Series,
        part: Part,
        found: &mut dyn FnMut(Match) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let home = self.joint.reference.part(other.first);
        let pairs = other.starts().flat_map(|at| series.starts().map(move |start| (at, start)));
        // If hashes have collided, the first pair shows it for all.
        pairs.map_while(|(at, start)| self.extend(at, home, start, part)).try_for_each(found)
    }

    /// The match from `other` in the reference's `home` and `start` in the query's `part`, if it
    /// is long enough.
    #[inline]
    fn extend(&self, other: usize, home: Part, start: usize, part: Part) -> Option<Match> {
        let len = self.joint.lce.lce(other, start).min(home.end - other).min(part.end - start);
        (len >= self.windows.len).then_some(Match {
            query: part.number,
            query_start: start - part.start,
            reference: home.number,
            reference_start: other - home.start,
            len,
        })
    }
}
