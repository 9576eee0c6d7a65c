//! From seeds to blocks: each grows as far as most of its bytes are equal.

use alloc::vec::Vec;

use super::Block;
use super::seeds::{TASK, gains};
use crate::bits::{NoRoom, OrBug, Workspace};

/// The length of the prefix in which the `gains` add up to the most.
#[inline]
fn best_prefix(gains: impl Iterator<Item = isize>) -> usize {
    let (mut sum, mut best, mut len) = (0, 0, 0);
    for (gain, count) in gains.zip(1..) {
        sum += gain;
        if sum > best {
            (best, len) = (sum, count);
        }
    }
    len
}

#[inline(always)]
fn gain((a, b): (&u8, &u8)) -> isize {
    if a == b { 1 } else { -1 }
}

/// The blocks of the `seeds`, which come from left to right and do not overlap in `new`.
pub(super) fn blocks(
    old: &[u8],
    new: &[u8],
    seeds: impl Iterator<Item = Block>,
) -> Result<Vec<Block>, NoRoom> {
    let from = |at: usize| old.get(at..).or_bug();
    let (mut blocks, mut last) = (Vec::new(), Block { new_start: 0, old_start: 0, len: 0 });
    let end = Block { new_start: new.len(), old_start: 0, len: 0 };
    for mut next in seeds.chain([end]) {
        // A task does not know the shift that it starts with.
        let is_first = last.new_end().saturating_sub(1) / TASK != next.new_start / TASK;
        if is_first
            && next != end
            && next.shift() != last.shift()
            && !gains(old, new, next, last.shift())
        {
            continue;
        }
        let gap = new.get(last.new_end()..next.new_start).or_bug();
        let (after, before) = (from(last.old_start + last.len), old.get(..next.old_start).or_bug());
        let mut ahead = best_prefix(gap.iter().zip(after).map(gain));
        let mut back = best_prefix(gap.iter().rev().zip(before.iter().rev()).map(gain));
        if ahead + back > gap.len() {
            // Both want the bytes from here, and the first keeps those that it matches better.
            let start = gap.len() - back;
            let shared =
                gap.iter().zip(after).take(ahead).skip(start).zip(from(next.old_start - back));
            let kept =
                best_prefix(shared.map(|(first, second)| gain(first) - gain((first.0, second))));
            (ahead, back) = (start + kept, back - kept);
        }
        last.len += ahead;
        next = Block {
            new_start: next.new_start - back,
            old_start: next.old_start - back,
            len: next.len + back,
        };
        if (last.new_end(), last.shift()) == (next.new_start, next.shift()) {
            last.len += next.len;
        } else {
            if last.len > 0 {
                Workspace::push(&mut blocks, last)?;
            }
            last = next;
        }
    }
    if last.len > 0 {
        Workspace::push(&mut blocks, last)?;
    }
    Ok(blocks)
}
