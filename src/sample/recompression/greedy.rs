//! The paper's rounds with its greedy cut, on one list of phrases for the whole text.
//!
//! Sorting stands in for the paper's phrase names, and each group of equal phrases is a node of
//! its graph. A node takes the side that merges more pairs if all open nodes then toss a coin, so
//! at least a quarter of the pairs of short phrases merge.

use core::cmp::Ordering;
use core::ops::Range;

use super::depths::Depths;
use super::{Options, schedule, sort};
use crate::base::bits::mask::low_bits;
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::text::Text;

/// A list item holds a phrase's start, and an order item its number, in these bits.
const NUMBER: u64 = low_bits(schedule::LEN_BITS as usize);
/// The states of a phrase, above its start. One that is too long to merge has none.
const OPEN: u64 = 1 << 61;
const LEFT: u64 = 1 << 62;
const RIGHT: u64 = 1 << 63;

/// What a node has to gain, in half pairs, from each side.
#[derive(Default)]
pub(super) struct Gains {
    as_left: u64,
    as_right: u64,
}

impl Gains {
    /// Counts `pairs` with a node before this one: open (`None`), or placed on the right or not.
    pub(super) fn after(&mut self, is_right: Option<bool>, pairs: u64) {
        self.as_right += pairs * is_right.map_or(1, |right| 2 * u64::from(!right));
    }

    /// Counts `pairs` with a node after this one.
    pub(super) fn before(&mut self, is_right: Option<bool>, pairs: u64) {
        self.as_left += pairs * is_right.map_or(1, |right| 2 * u64::from(right));
    }

    pub(super) fn is_right(&self) -> bool {
        self.as_right > self.as_left
    }
}

pub(super) const fn workspace_words(len: usize) -> usize {
    2 * len + 4
}

/// Runs the stages from `first` on, whose level `depths` holds, until no boundary is left.
pub(super) fn run<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    first: usize,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
    mut progress: impl FnMut(usize),
) -> Result<(), NoRoom> {
    let size = depths.count(first);
    let mut list = workspace.take::<u64>(size + 2)?;
    let mut order = workspace.take::<u64>(size + 1)?;
    depths.list_with_ends((first, size), options, &mut list);

    let mut phrases = MarkedPhrases { text, list: &mut list };
    for stage in first..schedule::REACHED {
        depths.set_size(stage, phrases.list.len() - 2);
        progress(phrases.list.len() - 2);
        if phrases.list.len() <= 2 {
            break;
        }
        let limit = schedule::limit(stage);
        phrases.remove(stage, depths, |[before, at, after]| {
            let [before, at, after] = [before, at, after].map(start);
            at - before == after - at
                && at - before <= limit
                && text.matches(before, at, after - at)
        });
        phrases.cut(limit, &mut order);
        phrases.remove(stage, depths, |[before, at, _]| before & LEFT != 0 && at & RIGHT != 0);
    }
    Ok(())
}

fn start(item: u64) -> usize {
    (item & NUMBER) as usize
}

/// The phrases' starts and states, and then the text's end.
struct MarkedPhrases<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    list: &'a mut [u64],
}

impl<const BITS: u32, const WORD: u32> MarkedPhrases<'_, BITS, WORD> {
    fn item(&self, number: usize) -> u64 {
        self.list.get(number).copied().unwrap_or(0)
    }

    fn fragment(&self, number: usize) -> Range<usize> {
        start(self.item(number))..start(self.item(number + 1))
    }

    fn mark(&mut self, number: usize, state: u64) {
        if let Some(item) = self.list.get_mut(number).none_is_bug() {
            *item = *item & NUMBER | state;
        }
    }

    /// Removes the boundaries for which `goes` holds, given each with its two neighbours.
    fn remove(&mut self, stage: usize, depths: &mut Depths<'_>, goes: impl Fn([u64; 3]) -> bool) {
        let (mut before, mut kept, last) = (self.item(0), 1, self.list.len().saturating_sub(1));
        for number in 1..=last {
            let at = self.item(number);
            if number < last && goes([before, at, self.item(number + 1)]) {
                depths.set(start(at), stage);
            } else if let Some(slot) = self.list.get_mut(kept).none_is_bug() {
                *slot = at;
                kept += 1;
            }
            before = at;
        }
        self.list = core::mem::take(&mut self.list).get_mut(..kept).or_bug();
    }

    /// Gives a side to each phrase of up to `limit` symbols that stands beside another.
    fn cut(&mut self, limit: usize, order: &mut [u64]) {
        let (phrases, mut count) = (self.list.len().saturating_sub(1), 0);
        for number in 0..phrases {
            let is_short = |number| number < phrases && self.fragment(number).len() <= limit;
            let open =
                is_short(number) && (is_short(number.wrapping_sub(1)) || is_short(number + 1));
            self.mark(number, if open { OPEN } else { 0 });
            if let Some(slot) = order.get_mut(count).filter(|_| open) {
                *slot = self.key(self.fragment(number)) << schedule::LEN_BITS | number as u64;
                count += 1;
            }
        }

        sort::groups(order.get_mut(..count).or_bug(), !NUMBER, |mut group| {
            if self.equal_prefix(group) < group.len() {
                sort::heapsort(group, |a, b| self.compare(a, b).is_lt());
            }
            while let Some(node @ [_, ..]) = group.split_off_mut(..self.equal_prefix(group)) {
                self.place(node);
            }
        });
    }

    /// A 24-bit key for a phrase; single symbols keep their order.
    fn key(&self, phrase: Range<usize>) -> u64 {
        let (len, within) = (phrase.len() as u64, phrase.len().min(8));
        if len == 1 {
            return self.text.symbol(phrase.start).into();
        }
        let octet = |at| self.text.octet(at) & low_bits(8 * within);
        let hash = (octet(phrase.start) ^ len << 3).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = hash.rotate_left(29) ^ octet(phrase.end - within);
        hash.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> schedule::LEN_BITS
    }

    fn compare(&self, a: u64, b: u64) -> Ordering {
        self.text.compare(self.fragment(start(a)), self.fragment(start(b)))
    }

    /// How many items at the start of `group` are equal phrases.
    fn equal_prefix(&self, group: &[u64]) -> usize {
        let [first, rest @ ..] = group else { return 0 };
        1 + rest.iter().take_while(|&&other| self.compare(*first, other).is_eq()).count()
    }

    /// Puts a node, given by all its occurrences, on its better side.
    fn place(&mut self, node: &[u64]) {
        let mut gains = Gains::default();
        for number in node.iter().copied().map(start) {
            let neighbour = |number| {
                let item = self.item(number);
                ((item & OPEN == 0).then_some(item & RIGHT != 0), u64::from(item & !NUMBER != 0))
            };
            let (side, pairs) = neighbour(number.wrapping_sub(1));
            gains.after(side, pairs);
            let (side, pairs) = neighbour(number + 1);
            gains.before(side, pairs);
        }
        let side = if gains.is_right() { RIGHT } else { LEFT };
        node.iter().for_each(|&item| self.mark(start(item), side));
    }
}
