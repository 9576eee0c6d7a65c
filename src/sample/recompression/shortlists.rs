//! Shortlists: the boundaries of a level that have a low rank. Few others ever win a window of the thin
//! rule.
//!
//! A window holds about 200 boundaries of its level, whatever tau is. So the twentieth of all boundaries
//! with the lowest ranks nearly always holds a window's least, and a query for a middling tau need not
//! read every depth.

use core::iter;

use super::depths::Depths;
use super::{Entry, Options};
use crate::base::arch::Kernel;
use crate::base::arch::vector::Isa;
use crate::base::bits::mask::list_ones;
use crate::base::bits::{Buffer, OrBug, Workspace, shift_down, threads};
use crate::base::text::Text;
use crate::base::text::low::LowRanks;
use crate::base::text::rank::LOW;

/// The first list is of this stage's level. Below it, the dense kernel is as fast.
const FIRST_STAGE: usize = 10;
/// Each list serves this many stages.
const STEP: usize = 11;
/// All lists together have at most one entry in this many positions.
const GAP: usize = 36;
/// The words of 64 positions that are worth a thread.
const TASK: usize = 4096;

/// A list for every [`STEP`] stages, as far as they fit.
#[derive(Default)]
pub(super) struct Shortlists<'a> {
    entries: Buffer<'a, Entry>,
    /// Where each list ends.
    ends: Buffer<'a, usize>,
}

impl<'a> Shortlists<'a> {
    /// The lists only save time, so there may be none if room is short.
    pub(super) fn new<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        depths: &Depths<'_>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Option<Self> {
        let mut entries = workspace.take(text.len() / GAP).ok()?;
        let (mut first, mut count) = (0, first_list(text, depths, options, &mut entries)?);
        let mut ends = heapless::Vec::<usize, 24>::new();
        while ends.push(count).is_ok() && first < count {
            let (listed, free) = entries.split_at_mut_checked(count)?;
            let added = Entry::sift(listed.get(first..)?, FIRST_STAGE + STEP * ends.len(), free);
            if added == free.len() {
                break;
            }
            (first, count) = (count, count + added);
        }
        let mut kept = workspace.take(ends.len()).ok()?;
        crate::base::bits::copy(&mut kept, &ends);
        Some(Self { entries, ends: kept })
    }

    /// The list that serves `stage`, and that list's own stage.
    pub(super) fn holding(&self, stage: usize) -> Option<(usize, &[Entry])> {
        let number = stage.checked_sub(FIRST_STAGE)? / STEP;
        let start = self.ends.get(number.wrapping_sub(1)).copied().unwrap_or(0);
        Some((FIRST_STAGE + STEP * number, self.entries.get(start..*self.ends.get(number)?)?))
    }
}

/// Writes the first list to `out` and counts it, if it fits. Each thread fills a share of `out`.
fn first_list<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &Depths<'_>,
    options: &Options<'_>,
    out: &mut [Entry],
) -> Option<usize> {
    let (words, mut counts) = (&*depths.bytes, [None; 16]);
    let workers = options.threads_for((words.len() / TASK).min(counts.len()));
    let (share, room) = (words.len().div_ceil(workers), (out.len() / workers).max(1));
    let tasks = words.chunks(share.max(1)).zip(out.chunks_mut(room)).zip(&mut counts).enumerate();
    threads::share(iter::repeat_n((), workers), tasks, |(), (task, ((words, out), count))| {
        *count = depths.cpu.run(ListShortlist { text, words, first: 64 * share * task, out });
    });
    let mut total = 0;
    for (task, count) in counts.into_iter().take(workers).enumerate() {
        let Some(count) = count else {
            let alone = || depths.cpu.run(ListShortlist { text, words, first: 0, out });
            return (workers > 1).then(alone)?;
        };
        if task > 0 {
            shift_down(out.get_mut(total..task * room + count)?, task * room - total);
        }
        total += count;
    }
    Some(total)
}

struct ListShortlist<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    words: &'a [[u8; 64]],
    first: usize,
    out: &'a mut [Entry],
}

impl<const BITS: u32, const WORD: u32> Kernel for ListShortlist<'_, BITS, WORD> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> Option<usize> {
        /// The words whose boundaries are found before their entries are made.
        const GROUP: usize = 16;

        let Self { text, words, first, out } = self;
        let (mut ranks, mut found, mut total) = (LowRanks::new(text), [0; 64 * GROUP + 3], 0);
        for (first, words) in (first..).step_by(64 * GROUP).zip(words.chunks(GROUP)) {
            let mut count = 0;
            for (offset, word) in (0..).step_by(64).zip(words) {
                let low = ranks.at_most(isa, first + offset as usize, LOW);
                let bits = low & isa.at_least(word, FIRST_STAGE as u8);
                count += list_ones::<3>(bits, offset, found.get_mut(count..)?);
            }
            for (&offset, slot) in found.iter().zip(out.get_mut(total..total + count)?) {
                let depth = words.as_flattened().get(offset as usize).copied().or_bug();
                *slot = Entry::new(text, first + offset as usize, depth);
            }
            total += count;
        }
        Some(total)
    }
}
