//! The sampler for the bitscan rules in firmware, which has no room for lists.
//!
//! It reads the marks that have the top score once. A queue holds those that may still be the least of a
//! window, in rising order of rank. A window is identified by the position of its last anchor.
//!
//! ```text
//! for each mark:
//!     decide the windows before it, by the front of the queue
//!     drop the marks with greater ranks from the back, and add this one
//! ```
//!
//! Where a window has no such mark, or two ranks are equal, the general search (`window::roller`) takes
//! over for a while. That covers the runs: in a periodic context the least mark recurs a period later.

use core::ops::{ControlFlow, Range};

use super::anchors::Scored;
use super::cursor::{Visit, each_mark};
use super::limits::LEAST_TAU;
use super::pattern::Pattern;
use super::strands::Strands;
use crate::base::arch::Cpu;
use crate::base::bits::{NoRoom, OrBug};
use crate::base::text::Text;
use crate::sample::window::roller::{Carry, Roller, Scalar};
use crate::sample::window::rule::Priorities;
use crate::sample::window::sampler::{Sample, Sink};

/// The most marks in the queue.
const QUEUED: usize = 8;

/// The queue cannot pause after a sample, so it serves only calls that take all samples. `next` uses the roller.
#[derive(Clone)]
pub(crate) struct Skimmer<'a, S: Strands, const BITS: u32, const WORD: u32>(
    Roller<'a, Scored<'a, S, BITS, WORD>, Scalar, BITS, WORD>,
);

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Sample<'a, BITS, WORD>
    for Skimmer<'a, S, BITS, WORD>
{
    #[inline(always)]
    fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
    ) -> Self {
        Self(Roller::new(text, tau, cpu, (Scored::new(text, tau), Scalar::new()), positions, carry))
    }

    #[inline(always)]
    fn visit(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        _: Cpu,
        mut positions: Range<usize>,
        mut carry: Carry,
        mut found: impl FnMut(usize),
    ) -> Carry {
        while positions.start < positions.end {
            let end = if tau < LEAST_TAU {
                usize::MAX
            } else if carry.of_run() != Carry::default() {
                positions.start.saturating_add(tau.saturating_mul(8))
            } else {
                skim::<S, _, _>(text, tau, &mut positions, &mut found)
            };
            let rolled = positions.start..end.min(positions.end);
            if rolled.start < rolled.end {
                positions.start = rolled.end;
                carry = roll::<S, _, _>(text, tau, rolled, carry, &mut found);
            }
        }
        carry
    }

    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom> {
        let (&Scored { text, .. }, tau, positions) = self.0.task();
        let mut result = Ok(());
        let found = |position| result = result.and_then(|()| sink(&[position as u32]));
        Self::visit(text, tau, Cpu::Portable, positions, Carry::default(), found);
        result
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Iterator for Skimmer<'_, S, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }
}

#[inline(never)]
fn roll<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: Range<usize>,
    carry: Carry,
    found: &mut impl FnMut(usize),
) -> Carry {
    let way = (Scored::<S, _, _>::new(text, tau), Scalar::new());
    // Only the run is carried over. Carrying the least anchor too costs flash and rarely helps.
    let mut roller = Roller::new(text, tau, Cpu::Portable, way, positions, carry.of_run());
    roller.by_ref().for_each(found);
    roller.carry()
}

/// Samples from the start of `positions`, and moves that start on, until the queue cannot decide a window.
/// Returns the end of the positions that the roller must then take.
#[inline(never)]
fn skim<S: Strands, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    positions: &mut Range<usize>,
    found: &mut impl FnMut(usize),
) -> usize {
    let priorities = Scored::<S, _, _>::new(text, tau);
    let (radius, Pattern { top, offset, .. }) = (priorities.radius(), priorities.pattern.clone());
    let (matcher, lead) = (priorities.pattern.matcher(top), 2 * tau - radius);
    let starts = positions.start + radius - offset..positions.end + lead - offset;
    let mut queue = Queue {
        // The plane of a periodic context has the same period, which is at least the score.
        may_be_periodic: 2 * radius >= 3 * top as usize,
        priorities,
        found,
        reach: tau - radius,
        lead,
        window: positions.start + lead,
        end: positions.end + lead,
        marks: [(0, 0); QUEUED],
        front: 0,
        back: 0,
    };
    if each_mark(text, &matcher, starts.clone(), &mut queue).is_continue() {
        let _ = queue.visit(starts.end, 0);
    }
    positions.start = queue.window - lead;
    queue.end - lead
}

struct Queue<'a, 'found, S: Strands, F, const BITS: u32, const WORD: u32> {
    priorities: Scored<'a, S, BITS, WORD>,
    may_be_periodic: bool,
    found: &'found mut F,
    reach: usize,
    /// How far a window's last place lies after the position that it decides.
    lead: usize,
    /// The first window that is not decided.
    window: usize,
    /// The end of the windows to decide. After a break, the end of the windows that need the roller.
    end: usize,
    /// A ring of positions and ranks. `heapless::Deque` would cost a third more for each mark.
    marks: [(usize, u16); QUEUED],
    front: usize,
    back: usize,
}

impl<S: Strands, F: FnMut(usize), const BITS: u32, const WORD: u32> Visit
    for Queue<'_, '_, S, F, BITS, WORD>
{
    /// Decides the windows before the next mark, and queues it. The end of the stretch is passed as a last mark.
    fn visit(&mut self, start: usize, _: u32) -> ControlFlow<()> {
        let mark = start + self.priorities.pattern.offset;
        while self.window < mark {
            if self.front == self.back {
                self.end = mark;
                return ControlFlow::Break(());
            }
            // The next window whose first, middle or last anchor is the queue's front.
            let (mut place, _) = self.marks.get(self.front % QUEUED).copied().or_bug();
            let mut is_last = false;
            if place < self.window {
                place += self.reach;
                if place < self.window {
                    (place, is_last) = (place + self.reach, true);
                }
            }
            if place >= mark {
                self.window = mark;
                break;
            }
            (self.window, self.front) = (place + 1, self.front + usize::from(is_last));
            (self.found)(place - self.lead);
        }
        if mark == self.end
            || !self.priorities.admits(mark)
            || self.may_be_periodic && self.priorities.skip_to_anchor(mark) != mark
        {
            return ControlFlow::Continue(());
        }
        let (rank, mut back) = (self.priorities.rank_of_mark(mark), self.back);
        while back != self.front {
            let (earlier, other) = self.marks.get((back - 1) % QUEUED).copied().or_bug();
            if other > rank {
                back -= 1;
            } else if other < rank && back - self.front < QUEUED {
                break;
            } else {
                self.end = earlier + 2 * self.reach + 1;
                return ControlFlow::Break(());
            }
        }
        if let Some(entry) = self.marks.get_mut(back % QUEUED) {
            (*entry, self.back) = ((mark, rank), back + 1);
        }
        ControlFlow::Continue(())
    }
}
