//! A roller's search among many marks of one rank, as in a table of rows that are nearly equal.
//!
//! There the tie-breaks decide. So the marks up to that rank are listed with vectors, and each gets its
//! tie-break once. Those that the window has passed go into a *queue*, which keeps the marks that no
//! later one beats. Its first is the window's least.
//!
//! ```text
//! from              merged            listed
//!  | ---- queue ---- | ---- list ----- |
//! ```
//!
//! A window whose first queued mark is missing, or is no anchor, is left to the [`Scalar`] search.

use core::ops::{ControlFlow, Range};

use super::anchors::{Scored, full_rank};
use super::found::Found;
use super::listing::{self, Scratch};
use super::marks::{CAPACITY, Marks, rank_of};
use super::pattern::least_score;
use super::strands::Strands;
use super::threshold::TWIN_RADIUS;
use super::walker::MAX_TAU;
use crate::base::arch::Cpu;
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::sample::scan::anchors::max_period;
use crate::sample::window::roller::{Anchor, AnchorSearch, Carry, Compare, Roller, Scalar, Tie};
use crate::sample::window::rule::{FullRank, Priorities};

/// Outside runs, a window has under 48 anchors with one context. Random tie-breaks queue fewer.
const QUEUED: usize = 64;

/// From this tau on, listing a window twice is quicker than one scalar search of it.
const LISTED_TAU: usize = 176;

/// Whether there are enough `positions` to pay for setting up the lists.
#[inline]
pub(super) fn takes(positions: &Range<usize>, tau: usize) -> bool {
    positions.len() >= 256 && tau <= MAX_TAU
}

/// Fills `found` with the first samples among the `positions`, and leaves the rest of those. It breaks at a window with no
/// mark, if many are left.
///
/// The lists live only in this frame, so that a sampler stays quick to make and to move.
#[inline(never)]
pub(super) fn sample<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    cpu: Cpu,
    positions: &mut Range<usize>,
    found: &mut Found,
) -> ControlFlow<()> {
    let priorities = Scored::<S, _, _>::new(text, tau);
    // A roller reads ahead, so it gets no more than `found` is likely to hold.
    let end = positions.end.min(positions.start.saturating_add(tau * (Found::ROOM / 5)));
    let crowd = Crowd::new(tau, cpu, end + 2 * tau - priorities.radius());
    let mut roller =
        Roller::new(text, tau, cpu, (priorities, crowd), positions.start..end, Carry::default());
    (found.origin, found.unread) = (positions.start, 0..0);
    for slot in &mut found.offsets {
        let sample = roller.next();
        let (crowd, rest) = roller.rest();
        positions.start = rest.start;
        let Some(sample) = sample else { break };
        (*slot, found.unread.end) = ((sample - found.origin) as u32, found.unread.end + 1);
        if crowd.is_blank && positions.len() / 4 >= tau {
            return ControlFlow::Break(());
        }
    }
    ControlFlow::Continue(())
}

struct Crowd {
    tau: usize,
    cpu: Cpu,
    /// The end of the anchors that the roller can ask for.
    end: usize,
    scalar: Scalar,
    /// The greatest rank that is listed, or `None` while the scalar search runs.
    limit: Option<FullRank>,
    from: usize,
    merged: usize,
    listed: usize,
    /// After a failure, no list is tried for a window that starts before this.
    pause: usize,
    /// The last window that was tried had no mark at all.
    is_blank: bool,
    queue: heapless::Deque<Anchor, QUEUED>,
    marks: Marks,
    /// The tie-break of each of the `marks`, and the first of them that is not merged.
    ties: [u32; CAPACITY],
    index: usize,
    scratch: Scratch,
}

/// For a large radius this is costly, so only a winner is asked. For a small one, only anchors are listed.
#[inline(always)]
fn is_anchor(priorities: &mut impl Priorities, mark: Anchor) -> bool {
    priorities.radius() < TWIN_RADIUS || priorities.skip_to_anchor(mark.position) == mark.position
}

impl Crowd {
    #[inline(always)]
    fn new(tau: usize, cpu: Cpu, end: usize) -> Self {
        Self {
            tau,
            cpu,
            end,
            scalar: Scalar::new(),
            limit: None,
            from: 0,
            merged: 0,
            listed: 0,
            pause: 0,
            is_blank: false,
            queue: heapless::Deque::new(),
            marks: Marks::new(),
            ties: [0; _],
            index: 0,
            scratch: Scratch::new(),
        }
    }

    #[inline(always)]
    fn position(&self, index: usize) -> usize {
        self.marks.origin + self.marks.position(index) as usize
    }

    #[inline(always)]
    fn mark(&self, index: usize) -> Anchor {
        let tie = Tie::of(self.ties.get(index).copied().or_bug());
        Anchor::new(self.position(index), rank_of(self.marks.key(index)), tie)
    }

    /// Moves the listed marks before `end <= listed` into the queue. It fails if that is full.
    #[inline(always)]
    fn merge(&mut self, end: usize) -> Option<()> {
        let first = self.index;
        while self.index < self.marks.len && self.position(self.index) < end {
            self.index += 1;
        }
        self.merged = self.merged.max(end);
        let (mut kept, mut least) = (heapless::Vec::<Anchor, QUEUED>::new(), Anchor::none(0));
        for index in (first..self.index).rev() {
            let mark = self.mark(index);
            if !least.is_below(mark) {
                least = mark;
                kept.push(mark).ok()?;
            }
        }
        while self.queue.back().is_some_and(|&last| least.is_below(last)) {
            self.queue.pop_back();
        }
        self.forget(end.saturating_sub(2 * self.tau));
        kept.iter().rev().try_for_each(|&anchor| self.queue.push_back(anchor).ok())
    }

    /// Drops the marks before `start` from the queue.
    #[inline(always)]
    fn forget(&mut self, start: usize) {
        self.from = self.from.max(start);
        while self.queue.front().is_some_and(|first| first.position < start) {
            self.queue.pop_front();
        }
    }

    /// Lists the marks among the first of the `anchors`, and gives the position after them.
    fn list<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &Scored<'_, S, BITS, WORD>,
        anchors: Range<usize>,
        limit: FullRank,
    ) -> usize {
        listing::list(
            &mut self.marks,
            priorities,
            &mut self.scratch,
            self.cpu,
            anchors,
            limit,
            self.tau,
        );
        self.position(self.marks.len)
    }

    /// Merges the whole list, and makes the next.
    #[inline(never)]
    fn advance<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
    ) -> Option<()> {
        self.merge(self.listed)?;
        // Once a better rank has a crowd too, the others need no more tie-breaks.
        let mut ranks = self.queue.iter().map(|anchor| anchor.rank());
        let limit = ranks.next().filter(|&rank| ranks.next() == Some(rank)).or(self.limit)?;
        while self.queue.back().is_some_and(|last| last.rank() > limit) {
            self.queue.pop_back();
        }
        // A list that soon proves useless should not have cost much.
        let (start, near) = (self.listed, max_period(priorities.radius()));
        let end = self.end.min(start + (2 * self.tau).max(1 << 12));
        (self.listed, self.limit, self.index) =
            (self.list(priorities, start..end, limit), Some(limit), 0);

        // Marks with equal contexts that lie close are the sign of a run, which is passed at once.
        let (mut kept, mut skipped) = (0, 0);
        for index in 0..self.marks.len {
            let position = self.position(index);
            let is_periodic = priorities.radius() < TWIN_RADIUS
                && priorities.skip_to_anchor(position) != position;
            if position < skipped || is_periodic || !priorities.admits(position) {
                continue;
            }
            let tie = priorities.tie_break_of_listed(position);
            if let Some(last) = usize::checked_sub(kept, 1)
                && self.ties.get(last) == Some(&tie)
                && position - self.position(last) <= near
            {
                skipped = priorities.skip_to_anchor(self.position(last));
                if position < skipped {
                    kept = last;
                    continue;
                }
            }
            self.marks.set(kept, self.marks.position(index), self.marks.key(index));
            *self.ties.get_mut(kept).none_is_bug()? = tie;
            kept += 1;
        }
        self.marks.len = kept;
        self.marks.close(self.listed);
        Some(())
    }

    /// The least rank of a mark in `range`.
    fn least_rank<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &Scored<'_, S, BITS, WORD>,
        mut range: Range<usize>,
    ) -> Option<FullRank> {
        let (any, mut least) = (full_rank(least_score(priorities.pattern.top), u16::MAX), None);
        while range.start < range.end {
            range.start = self.list(priorities, range.clone(), least.unwrap_or(any));
            least = (0..self.marks.len).map(|index| rank_of(self.marks.key(index))).min().or(least);
        }
        least
    }

    /// The least anchor of `range`, if the lists reach there and it has a listed one.
    #[inline(always)]
    fn listed_least<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
        range: &Range<usize>,
    ) -> Option<Anchor> {
        self.limit.filter(|_| {
            (self.from..=self.listed).contains(&range.start) && self.merged <= range.end
        })?;
        while self.listed < range.end {
            self.advance(priorities)?;
        }
        self.merge(range.end)?;
        self.forget(range.start);
        // A mark that is no anchor may have pushed the least one out.
        self.queue.front().copied().filter(|&least| is_anchor(priorities, least))
    }

    /// The same, with new lists that start there.
    #[inline(never)]
    fn restart<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
        range: &Range<usize>,
        floor: Anchor,
    ) -> Option<Anchor> {
        // If the last least was a mark that needed its tie-break, the next is likely to have its rank.
        let has_tied =
            self.limit.take().is_none() && floor.rank() < 0 && floor.tie() != Tie::UNKNOWN;
        if range.start < self.pause || !has_tied && self.tau < LISTED_TAU {
            return None;
        }
        self.limit =
            if has_tied { Some(floor.rank()) } else { self.least_rank(priorities, range.clone()) };
        self.is_blank = self.limit.is_none();
        (self.from, self.merged, self.listed) = (range.start, range.start, range.start);
        (self.index, self.marks.len) = (0, 0);
        self.queue.clear();
        let least = self.listed_least(priorities, range);
        if least.is_none() {
            (self.limit, self.pause) = (None, range.end + (2 * self.tau).max(1 << 10));
        }
        least
    }

    /// The outer `None` says that the lists cannot tell.
    #[inline(always)]
    fn listed_better<S: Strands, const BITS: u32, const WORD: u32>(
        &mut self,
        priorities: &mut Scored<'_, S, BITS, WORD>,
        range: &Range<usize>,
        least: &mut Anchor,
    ) -> Option<Option<Anchor>> {
        self.limit.filter(|&limit| {
            least.rank() <= limit && (self.from..=self.listed).contains(&range.start)
        })?;
        priorities.tie(least);
        if range.start < self.merged {
            // Only a tie with the window's least is asked for here, and the queue has all those.
            let mut queued = self.queue.iter().take_while(|anchor| anchor.is_below(*least));
            if let Some(&anchor) = queued.find(|anchor| anchor.position >= range.start) {
                return Some(Some(anchor).filter(|anchor| anchor.position < range.end));
            }
        }
        self.merge(range.start)?;
        loop {
            for index in self.index..self.marks.len {
                let mark = self.mark(index);
                if mark.position >= range.end {
                    return Some(None);
                } else if mark.is_below(*least) && is_anchor(priorities, mark) {
                    return Some(Some(mark));
                }
            }
            if self.listed >= range.end {
                return Some(None);
            }
            self.advance(priorities)?;
            self.limit.filter(|&limit| least.rank() <= limit)?;
        }
    }
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> AnchorSearch<Scored<'a, S, BITS, WORD>>
    for Crowd
{
    #[inline]
    fn first_better(
        &mut self,
        priorities: &mut Scored<'a, S, BITS, WORD>,
        range: Range<usize>,
        least: &mut Anchor,
    ) -> Option<Anchor> {
        self.listed_better(priorities, &range, least).unwrap_or_else(|| {
            self.limit = None;
            self.scalar.first_better(priorities, range, least)
        })
    }

    #[inline]
    fn least(
        &mut self,
        priorities: &mut Scored<'a, S, BITS, WORD>,
        range: Range<usize>,
        floor: &mut Anchor,
    ) -> Anchor {
        let listed = self
            .listed_least(priorities, &range)
            .or_else(|| self.restart(priorities, &range, *floor));
        listed.unwrap_or_else(|| self.scalar.least(priorities, range, floor))
    }
}
