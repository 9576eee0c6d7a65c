//! Valleys: the anchors that are the least within `reach` positions on both sides.
//!
//! ```text
//! loop:
//!     take the least anchor of the next reach + 1 positions
//!     while a better one lies within reach after it: take that one instead
//!     it is a valley, unless one as good lies within reach before the positions just read
//!     go on reach positions after it, since it beats all of those
//! ```

use core::ops::Range;

use crate::base::arch::Cpu;
use crate::base::text::Bytes;
use crate::sample::scan::anchors::{Aperiodic, Scan};
#[cfg(vectors)]
use crate::sample::window::roller::BlockMinima;
use crate::sample::window::roller::{Anchor, AnchorSearch, Compare, Scalar, Tie};
use crate::sample::window::rule::WindowRule;

/// The anchors and priorities are the scan rule's for this tau.
const TAU: usize = 256;

/// How far an anchor's context reaches to each side.
pub(super) const RADIUS: usize = TAU / 16;

type ScanPriorities<'a> = Aperiodic<'a, 8, { usize::BITS }>;

/// The search that suits the processor.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
enum BestSearch {
    Scalar(Scalar),
    #[cfg(vectors)]
    BlockMinima(BlockMinima),
}

impl BestSearch {
    /// For windows of `2 * reach + 1` anchors before `end`.
    #[cfg_attr(not(vectors), allow(unused_variables))]
    fn new(cpu: Cpu, reach: usize, end: usize) -> Self {
        #[cfg(vectors)]
        if let Some(vectors) = cpu.vectors() {
            return Self::BlockMinima(BlockMinima::new(vectors, reach, end));
        }
        Self::Scalar(Scalar::new())
    }

    #[inline]
    fn first_better(
        &mut self,
        priorities: &mut ScanPriorities<'_>,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        match self {
            Self::Scalar(plain) => plain.first_better(priorities, range, least),
            #[cfg(vectors)]
            Self::BlockMinima(blocks) => blocks.first_better(priorities, range, least),
        }
    }

    #[inline]
    fn least(
        &mut self,
        priorities: &mut ScanPriorities<'_>,
        range: Range<usize>,
    ) -> Option<Anchor> {
        let floor = &mut Anchor::none(0);
        let least = match self {
            Self::Scalar(plain) => plain.least(priorities, range, floor),
            #[cfg(vectors)]
            Self::BlockMinima(blocks) => blocks.least(priorities, range, floor),
        };
        (least.tie() != Tie::WORST).then_some(least)
    }
}

/// The leftmost least anchor in a non-empty `range` of positions with a context.
pub(super) fn least(text: Bytes<'_>, cpu: Cpu, range: Range<usize>) -> Option<usize> {
    let mut search = BestSearch::new(cpu, range.len() / 2 + 1, range.end);
    search.least(&mut Scan::priorities(text, TAU), range).map(|least| least.position)
}

/// From left to right, the anchors that are the leftmost least of the window around them. The
/// window, and all its contexts, lie in the text.
#[derive(Clone)]
pub(super) struct Valleys<'a> {
    priorities: ScanPriorities<'a>,
    search: BestSearch,
    reach: usize,
    /// The positions that are wanted, and the first that is not ruled out.
    wanted: Range<usize>,
    next: usize,
    /// An anchor that none of the `reach` positions before `next` beats, if there are anchors.
    last: Option<Anchor>,
}

impl<'a> Valleys<'a> {
    /// The valleys from `from` on, for windows that `reach` so far to each side.
    pub(super) fn new(text: Bytes<'a>, cpu: Cpu, reach: usize, from: usize) -> Self {
        let margin = reach + RADIUS;
        let wanted = from.max(margin)..(text.len() + 1).saturating_sub(margin);
        let (priorities, search) =
            (Scan::priorities(text, TAU), BestSearch::new(cpu, reach, text.len()));
        Self { priorities, search, reach, next: wanted.start - reach, wanted, last: None }
    }

    /// Whether no anchor in `range` is as good as `least`.
    fn is_clear(&mut self, mut range: Range<usize>, least: &mut Anchor) -> bool {
        let mut bound = Anchor::new(0, least.rank(), Tie::WORST);
        while let Some(mut other) =
            self.search.first_better(&mut self.priorities, range.clone(), &mut bound)
        {
            if other.rank() < least.rank() || !self.priorities.beats(least, &mut other) {
                return false;
            }
            range.start = other.position + 1;
        }
        true
    }
}

impl Iterator for Valleys<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let reach = self.reach;
        while self.next < self.wanted.end {
            // Each anchor that is passed has a better one within reach.
            let (start, mut read) = (self.next, self.next + reach + 1);
            let Some(mut least) = self.search.least(&mut self.priorities, start..read) else {
                (self.next, self.last) = (read, None);
                continue;
            };
            while least.position < self.wanted.end {
                let rest = read..least.position + reach + 1;
                let Some(better) = self.search.first_better(&mut self.priorities, rest, &mut least)
                else {
                    break;
                };
                (least, read) = (better, better.position + 1);
            }
            self.next = least.position + reach + 1;
            let beats_last = self.last.replace(least).is_none_or(|last| least.rank() < last.rank());
            if self.wanted.contains(&least.position)
                && (beats_last || self.is_clear(least.position - reach..start, &mut least))
            {
                return Some(least.position);
            }
        }
        None
    }
}
