//! Reading the positions of a classic or thin set from an index.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::ops::Range;

use super::Method;
use super::sampler::{Centres, Sampler};
use super::thin::{self, LevelAnchors, Winners};
#[cfg(feature = "alloc")]
use crate::base::bits::{NoRoom, Workspace};
use crate::base::opaque::opaque;
use crate::base::text::Text;
use crate::sample::recompression::{Boundaries, Levels};
use crate::sample::runs::Runs;
#[cfg(vectors)]
use crate::sample::window::DENSE_MAX_TAU;
use crate::sample::window::contexts::{contexts, least_run};
#[cfg(vectors)]
use crate::sample::window::dense::Dense;

/// The centres that a method chooses. The classic rule takes every boundary of one level.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(super) enum MethodCentres<'a, const BITS: u32, const WORD: u32> {
    Classic(Boundaries<'a>),
    Thin(Winners<LevelAnchors<'a, BITS, WORD>>),
}

impl<const BITS: u32, const WORD: u32> Centres for MethodCentres<'_, BITS, WORD> {
    #[inline]
    fn first_from(&mut self, from: usize) -> Option<usize> {
        match self {
            Self::Classic(level) => level.first_from(from),
            Self::Thin(minima) => minima.first_from(from),
        }
    }
}

/// The members of a set in `positions`, a non-empty range of positions with a context.
#[inline]
pub(super) fn sample<'a, const BITS: u32, const WORD: u32>(
    (text, levels): (Text<'a, BITS, WORD>, &'a Levels<'a>),
    tau: usize,
    method: Method,
    positions: Range<usize>,
) -> IndexSampler<'a, BITS, WORD> {
    #[cfg(vectors)]
    if let Some(vectors) = levels.depths.cpu.vectors()
        && method == Method::Thin
        && tau <= DENSE_MAX_TAU
        && BITS <= 8
        && levels.shortlist(thin::stage(tau)).is_none()
    {
        let anchors = LevelAnchors::new(text, levels, tau);
        return IndexSampler::Dense(Dense::new(text, tau, vectors, anchors, positions));
    }
    let (choice, min_len) = match method {
        Method::Classic => {
            (MethodCentres::Classic(Boundaries::new(levels, method.stage(tau))), tau)
        }
        Method::Thin => {
            let centres = positions.start + tau..positions.end + tau;
            (MethodCentres::Thin(thin::centres(text, levels, tau, centres)), least_run(tau))
        }
    };
    let runs = Runs::within(text, contexts(&positions, tau), min_len, tau / 3);
    IndexSampler::Sparse(Sampler::new(tau, positions, choice, runs.guided(levels)))
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(super) enum IndexSampler<'a, const BITS: u32, const WORD: u32> {
    Sparse(Sampler<'a, MethodCentres<'a, BITS, WORD>, BITS, WORD>),
    #[cfg(vectors)]
    Dense(Dense<'a, LevelAnchors<'a, BITS, WORD>, BITS, WORD>),
}

impl<const BITS: u32, const WORD: u32> Iterator for IndexSampler<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::Sparse(sampler) => sampler.next(),
            #[cfg(vectors)]
            Self::Dense(dense) => dense.next(),
        }
    }
}

/// The members of a set in a stretch of the text.
#[cfg(feature = "alloc")]
#[derive(Default)]
pub(super) struct SetPart {
    pub(super) start: usize,
    pub(super) offsets: Vec<u32>,
}

#[cfg(feature = "alloc")]
impl SetPart {
    /// The part that has these `offsets`, which pass through `buffer`.
    #[inline]
    pub(super) fn new(
        start: usize,
        mut offsets: impl Iterator<Item = usize>,
        buffer: &mut Vec<u32>,
    ) -> Result<Self, NoRoom> {
        buffer.clear();
        offsets.try_for_each(|offset| Workspace::push(buffer, offset as u32))?;
        Ok(Self { start, offsets: Workspace::collect(buffer.iter().copied())? })
    }

    pub(super) fn count(parts: &[Self]) -> usize {
        parts.iter().map(|part| part.offsets.len()).sum()
    }
}

/// The positions of a [`SyncSet`](crate::SyncSet), in increasing order.
#[derive(Clone)]
pub struct Positions<'a, const BITS: u32, const WORD: u32 = { usize::BITS }> {
    sampler: Option<IndexSampler<'a, BITS, WORD>>,
    /// For a set that is kept: the parts that are left, and the members read from the first.
    #[cfg(feature = "alloc")]
    listed: (&'a [SetPart], usize),
}

impl<'a, const BITS: u32, const WORD: u32> Positions<'a, BITS, WORD> {
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn sampled(sampler: Option<IndexSampler<'a, BITS, WORD>>) -> Self {
        Self {
            sampler,
            #[cfg(feature = "alloc")]
            listed: (&[], 0),
        }
    }

    #[cfg(feature = "alloc")]
    pub(super) fn listed(parts: &'a [SetPart]) -> Self {
        Self { sampler: None, listed: (parts, 0) }
    }
}

impl<const BITS: u32, const WORD: u32> Iterator for Positions<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        #[cfg(feature = "alloc")]
        while let ([part, later @ ..], read) = self.listed {
            if let Some(&offset) = part.offsets.get(read) {
                self.listed.1 += 1;
                return Some(part.start + offset as usize);
            }
            self.listed = (later, 0);
        }
        self.sampler.as_mut()?.next()
    }

    #[cfg(feature = "alloc")]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let (parts, read) = self.listed;
        let left = SetPart::count(parts) - read;
        (left, self.sampler.is_none().then_some(left))
    }
}

impl<const BITS: u32, const WORD: u32> FusedIterator for Positions<'_, BITS, WORD> {}

opaque!(Positions);
