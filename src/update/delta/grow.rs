//! From seeds to blocks: each grows as far as most of its bytes are equal.

use core::ops::Range;

use super::Block;
use super::files::{Files, count_equal};
use crate::base::bits::OrBug;

/// The bytes that are weighed at a time.
const STRIDE: usize = 64;

/// Two blocks with one shift are joined if the bytes between them are up to this many times as long
/// as the second. Such bytes are mostly a table that has changed, whose differences compress well.
const BRIDGED: usize = 4;

/// The length of the prefix of `len` bytes in which the gains outweigh the losses the most. `weigh`
/// counts both for a range of up to [`STRIDE`] bytes.
#[inline(always)]
fn best_prefix(len: usize, weigh: impl Fn(Range<usize>) -> [usize; 2]) -> usize {
    // How far the sum so far lies under that of the best prefix.
    let (mut deficit, mut best) = (0, 0);
    for start in (0..len).step_by(STRIDE) {
        let end = len.min(start + STRIDE);
        let [gains, losses] = weigh(start..end);
        if gains <= deficit {
            deficit = deficit + losses - gains;
        } else if gains == end - start {
            (deficit, best) = (0, end);
        } else {
            for at in start..end {
                let [gain, loss] = weigh(at..at + 1);
                if gain > deficit {
                    best = at + 1;
                }
                deficit = (deficit + loss).saturating_sub(gain);
            }
        }
    }
    best
}

/// The equal and the unequal bytes in `range` of two slices.
#[inline(always)]
fn weigh_equal(a: &[u8], b: &[u8], range: Range<usize>) -> [usize; 2] {
    let equal = count_equal(a.get(range.clone()).or_bug(), b.get(range.clone()).or_bug());
    [equal, range.end - range.start - equal]
}

/// How many bytes of `gap` go to the block that continues with `after`, and how many to the one that
/// `before` leads up to.
fn divide(gap: &[u8], after: &[u8], before: &[u8]) -> (usize, usize) {
    let ahead = best_prefix(gap.len().min(after.len()), |range| weigh_equal(gap, after, range));
    let len = gap.len().min(before.len());
    let [tail, before] = [gap, before].map(|bytes| bytes.get(bytes.len() - len..).or_bug());
    let back =
        best_prefix(len, |range| weigh_equal(tail, before, len - range.end..len - range.start));
    if ahead + back <= gap.len() {
        return (ahead, back);
    }
    // Both want the bytes from here, and the first keeps those that it matches better.
    let start = gap.len() - back;
    let shared = [(gap, start), (after, start), (before, len - back)];
    let shared = shared.map(|(bytes, from)| bytes.get(from..).or_bug());
    let kept = best_prefix(ahead - start, |range| {
        let [new, first, second] = shared.map(|bytes| bytes.get(range.clone()).or_bug());
        let pairs = new.iter().zip(first.iter().zip(second));
        let only = pairs.map(|(new, (a, b))| [new == a && new != b, new != a && new == b]);
        let sums = only.fold([0, 0], |[a, b], [x, y]| [a + u8::from(x), b + u8::from(y)]);
        sums.map(usize::from)
    });
    (start + kept, back - kept)
}

/// Takes seeds from left to right, and gives blocks.
pub(super) struct Grower<'a> {
    files: Files<'a>,
    /// The block that may still grow. At first it is empty, with a shift of 0.
    last: Block,
}

impl<'a> Grower<'a> {
    pub(super) fn new(files: Files<'a>) -> Self {
        Self { files, last: Block::new(0, 0, 0) }
    }

    pub(super) fn shift(&self) -> usize {
        self.last.shift()
    }

    /// Takes the `next` seed, and gives the block before it if that is now complete.
    pub(super) fn push(&mut self, next: Block) -> Option<Block> {
        let (Files { old, new }, last) = (self.files, &mut self.last);
        let (ahead, back) = divide(
            new.get(last.new_end()..next.new_start).or_bug(),
            old.get(last.old_start + last.len..).or_bug(),
            old.get(..next.old_start).or_bug(),
        );
        last.len += ahead;
        let next = Block::shifted(next.new_start - back..next.new_end(), next.shift());
        let hole = next.new_start - last.new_end();
        if last.shift() == next.shift() && hole / BRIDGED <= next.len {
            last.len = next.new_end() - last.new_start;
            return None;
        }
        Some(core::mem::replace(last, next)).filter(|block| block.len > 0)
    }

    /// Gives the last block.
    pub(super) fn finish(mut self) -> Option<Block> {
        let block = self.push(Block::new(self.files.new.len(), 0, 0));
        block.or(Some(self.last).filter(|block| block.len > 0))
    }
}
