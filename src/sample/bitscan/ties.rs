//! The walker's slow step, for a winner that shares its key with another mark, or that may be no anchor.
//!
//! Runs need no search of their own. In a periodic context, the leftmost least mark has a *twin* a
//! period later: a mark with the same context. So only equal keys can mean a run.

use super::anchors::Scored;
use super::limits::LONG_LISTS;
use super::marks::Marks;
use super::strands::Strands;
use crate::base::bits::OrBug;
use crate::base::bits::mask::low_bits;
use crate::base::text::Text;
use crate::sample::scan::anchors::max_period;
use crate::sample::window::contexts::least_run;
use crate::sample::window::rule::Priorities;

/// With more equal keys than this after one winner, a roller is quicker.
pub(super) const MAX_TIES: usize = if LONG_LISTS { 8 } else { 3 };

/// The consecutive windows that one mark wins, as their leftmost least anchor.
pub(super) struct WonWindows {
    /// The index of the mark that wins next.
    pub(super) successor: usize,
    /// The first window that the mark does not win.
    pub(super) end: u32,
    reach: u32,
    /// The mark's position, and for both strands those of the marks that tie with it.
    winners: heapless::Vec<u32, { MAX_TIES + 1 }>,
}

impl WonWindows {
    /// Writes the windows from `first` whose first, middle or last anchor is a winner, and counts them.
    pub(super) fn samples(&self, first: u32, out: &mut [u32]) -> usize {
        let (mut from, mut count) = (first, 0);
        for slot in out {
            let places = |&at: &u32| [at, at + self.reach, at + 2 * self.reach];
            let later = self.winners.iter().flat_map(places).filter(|&window| window >= from);
            let Some(window) = later.min().filter(|&window| window < self.end) else { break };
            (*slot, from, count) = (window, window + 1, count + 1);
        }
        count
    }
}

/// The windows that the mark at `index` wins, or `None` if only a roller can tell.
#[inline(never)]
pub(super) fn settle<S: Strands, const BITS: u32, const WORD: u32>(
    marks: &Marks,
    index: usize,
    priorities: &mut Scored<'_, S, BITS, WORD>,
    tau: usize,
) -> Option<WonWindows> {
    let (text, radius) = (priorities.text, priorities.radius());
    let in_text = |index: usize| marks.origin + marks.position(index) as usize;
    let (winner, key, reach) = (in_text(index), marks.key(index), (tau - radius) as u32);
    let has_close_mark = in_text(index + 1) - winner <= max_period(radius);
    if !priorities.admits(winner) || has_close_mark && priorities.skip_to_anchor(winner) != winner {
        return None;
    }
    let (end, winners) =
        (marks.position(index) + 2 * reach + 1, heapless::Vec::from_array([marks.position(index)]));
    let mut won = WonWindows { successor: index + 1, end, reach, winners };
    let (mut next, mut ties, mut own) = (index + 1, 0, None);
    while marks.position(next) <= end {
        let mut order = marks.key(next).cmp(&key);
        if order.is_eq() {
            let other = in_text(next);
            ties += 1;
            if ties > MAX_TIES || !priorities.admits(other) {
                return None;
            }
            if !are_twins(text, winner - radius, other - radius, 2 * radius) {
                let own = *own.get_or_insert_with(|| priorities.tie_break_of_mark(winner));
                order = priorities.tie_break_of_mark(other).cmp(&own);
            } else if is_in_run(text, winner, other - winner, tau) {
                return None;
            }
        }
        if order.is_lt() {
            (won.successor, won.end) = (next, marks.position(next));
            break;
        } else if S::BOTH && order.is_eq() {
            won.winners.push(marks.position(next)).ok().none_is_bug();
        }
        if marks.key(next) < marks.key(won.successor) {
            won.successor = next;
        }
        next += 1;
    }
    Some(won)
}

/// Whether two contexts of `len` symbols are equal. Short ones need no loop.
#[inline(always)]
fn are_twins<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    one: usize,
    other: usize,
    len: usize,
) -> bool {
    if LONG_LISTS && len <= Text::<BITS, WORD>::PER_WORD {
        return (text.word(one) ^ text.word(other)) & low_bits(len * BITS as usize) == 0;
    }
    text.matches(one, other, len)
}

/// Whether `position` lies in a run with this `period` that has samples of its own.
fn is_in_run<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    position: usize,
    period: usize,
    tau: usize,
) -> bool {
    period <= tau / 3 && {
        let wanted = least_run(tau) - period;
        let wanted = wanted - text.common_prefix(position, position + period, wanted);
        text.common_suffix(position, position + period, wanted) == wanted
    }
}
