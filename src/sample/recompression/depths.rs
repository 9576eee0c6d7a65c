//! All even levels in one byte a position: its *depth*, the number of stages that it survives.
//!
//! Each level holds the next, so the level of stage `s` is the positions with a depth of at least `s`.
//! Counting or listing it compares a vector of bytes at a time.

use core::iter;

use super::{Entry, Options, schedule};
use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Item, Kernel, Portable, ROOMY_STACK};
use crate::base::bits::mask::list_ones;
use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace, threads};

/// The words of 64 positions that one task lists.
const TASK: usize = 4096;

pub(crate) struct Depths<'a> {
    /// The depths of the positions `0..=len`, and padding. All but `1..len` end up 0.
    pub(crate) bytes: Buffer<'a, [u8; 64]>,
    /// A lean index has no bytes. It has the level that the blocks leave instead, and knows only
    /// the later ones.
    pub(super) kept: Buffer<'a, Entry>,
    /// The size of each stage's level. For the densest ones it may be an upper bound, or 0.
    sizes: Buffer<'a, usize>,
    pub(crate) len: usize,
    pub(crate) cpu: Cpu,
}

impl<'a> Depths<'a> {
    pub(super) const fn workspace_words(len: usize) -> usize {
        // All texts under 2^32 symbols get as many sizes, so that an empty one's words cover them.
        let stages = schedule::reached(len | u32::MAX as usize);
        8 * (len / 64 + 1) + Workspace::words_for::<usize>(stages)
    }

    pub(super) fn new(len: usize, cpu: Cpu, workspace: &mut Workspace<'a>) -> Result<Self, NoRoom> {
        Ok(Self { bytes: workspace.take(len / 64 + 1)?, ..Self::lean(len, cpu, workspace)? })
    }

    /// With no boundary kept yet.
    pub(super) fn lean(len: usize, cpu: Cpu, space: &mut Workspace<'a>) -> Result<Self, NoRoom> {
        let sizes = space.take(schedule::reached(len).max(schedule::BLOCK_STAGES + 2))?;
        Ok(Self { sizes, ..Self::of(&mut [], len, cpu) })
    }

    /// With no sizes.
    pub(super) fn of(bytes: &'a mut [[u8; 64]], len: usize, cpu: Cpu) -> Self {
        let (kept, sizes) = Default::default();
        Self { bytes: Buffer::Lent(bytes), kept, sizes, len, cpu }
    }

    #[inline]
    pub(crate) fn is_lean(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The stages whose sizes it has: none for one block's depths, which so have no tiers.
    pub(super) fn stages(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn writer(&mut self) -> DepthWriter<'_> {
        DepthWriter { depths: self.bytes.as_flattened_mut(), offset: 0, kept: &mut self.kept }
    }

    #[inline]
    pub(super) fn set(&mut self, position: usize, depth: usize) {
        match self.bytes.as_flattened_mut().get_mut(position) {
            Some(slot) => *slot = depth as u8,
            None => _ = Entry::record(&mut self.kept, position, depth as u8),
        }
    }

    /// The rounds treat the text's ends as boundaries; the levels do not hold them.
    pub(super) fn clear_ends(&mut self) {
        self.set(0, 0);
        self.set(self.len, 0);
    }

    pub(crate) fn size(&self, stage: usize) -> usize {
        self.sizes.get(stage).copied().unwrap_or(0)
    }

    /// Sets the size of a level, and forgets those of the later ones.
    pub(super) fn set_size(&mut self, stage: usize, size: usize) {
        if let Some([own, later @ ..]) = self.sizes.get_mut(stage..) {
            *own = size;
            later.fill(0);
        }
    }

    pub(super) fn is_too_large(&self, stage: usize) -> bool {
        self.size(stage) as u64 > schedule::size_bound(stage, self.len)
    }

    /// Counts the level of `stage`.
    pub(crate) fn count(&self, stage: usize) -> usize {
        match stage {
            0 => self.len.saturating_sub(1),
            _ if self.is_lean() => self.kept_level(stage).count(),
            _ => self.cpu.run(CountLevel { words: &self.bytes, floor: stage as u8 }),
        }
    }

    /// Writes the level of `stage > 0` as a bitmask, as far as `out` goes.
    pub(super) fn mask(&self, stage: usize, out: &mut [u64]) {
        self.cpu.run(MaskLevel { words: &self.bytes, floor: stage as u8, out });
    }

    fn kept_level(&self, stage: usize) -> impl Iterator<Item = &Entry> {
        self.kept.iter().filter(move |entry| usize::from(entry.depth()) >= stage)
    }

    /// Fills `out` with an `entry` for each boundary of `stage > 0`, in order.
    pub(super) fn list<T: Send>(
        &self,
        stage: usize,
        options: &Options<'_>,
        mut out: &mut [T],
        entry: impl Fn(usize, u8) -> T + Sync,
    ) {
        let (cpu, floor, bytes) = (self.cpu, stage as u8, &*self.bytes);
        let workers = options.threads_for(bytes.len() / TASK);
        let task_len = if workers > 1 { TASK } else { usize::MAX };
        let tasks = bytes.chunks(task_len).enumerate().map(|(task, words)| {
            let count = if workers > 1 { cpu.run(CountLevel { words, floor }) } else { out.len() };
            (task * TASK * 64, words, out.split_off_mut(..count).or_bug())
        });
        threads::share(iter::repeat_n((), workers), tasks, |(), (first, words, out)| {
            cpu.run(ListLevel { words, floor, first, out, entry: &entry });
        });
    }

    /// Starts `out` with 0, the `size` boundaries of `stage`, and the text's length.
    pub(super) fn list_with_ends<T: Item>(
        &self,
        (stage, size): (usize, usize),
        options: &Options<'_>,
        out: &mut [T],
    ) {
        let item = |position: usize| T::splat(Portable, position as u64);
        let Some([first, inner @ .., last]) = out.get_mut(..size + 2).none_is_bug() else { return };
        (*first, *last) = (item(0), item(self.len));
        match stage {
            0 => inner.iter_mut().zip(1..).for_each(|(slot, position)| *slot = item(position)),
            _ if self.is_lean() => (inner.iter_mut().zip(self.kept_level(stage)))
                .for_each(|(slot, entry)| *slot = item(entry.position())),
            _ => self.list(stage, options, inner, |position, _| item(position)),
        }
    }

    /// The first word from `word` on with a depth of at least `floor`, and those positions in it.
    #[inline]
    pub(super) fn next_word(&self, word: usize, floor: u8) -> Option<(usize, u64)> {
        let (skipped, bits) = self.cpu.run(NextWord { words: self.bytes.get(word..)?, floor })?;
        Some((word + skipped, bits))
    }
}

/// Where removed boundaries get their depth. Those outside `depths` and `kept` are only context.
pub(super) struct DepthWriter<'a> {
    pub(super) depths: &'a mut [u8],
    /// The start, as a list counts it, that `depths` begins with.
    pub(super) offset: usize,
    pub(super) kept: &'a mut [Entry],
}

impl DepthWriter<'_> {
    /// The `boundaries` increase.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn record<T: Item>(&mut self, boundaries: &[T], depth: usize) {
        if !self.kept.is_empty() {
            let mut rest = &mut *self.kept;
            for &boundary in boundaries {
                let passed = Entry::record(rest, boundary.into() as usize, depth as u8);
                rest = rest.get_mut(passed..).or_bug();
            }
            return;
        }
        for &boundary in boundaries {
            let Some(at) = (boundary.into() as usize).checked_sub(self.offset) else { continue };
            let Some(slot) = self.depths.get_mut(at) else { return };
            *slot = depth as u8;
        }
    }
}

struct CountLevel<'a> {
    words: &'a [[u8; 64]],
    floor: u8,
}

impl Kernel for CountLevel<'_> {
    type Output = usize;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> usize {
        let mut count = 0;
        for word in self.words {
            count += isa.at_least(word, self.floor).count_ones() as usize;
        }
        count
    }
}

struct MaskLevel<'a> {
    words: &'a [[u8; 64]],
    floor: u8,
    out: &'a mut [u64],
}

impl Kernel for MaskLevel<'_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) {
        for (bits, word) in self.out.iter_mut().zip(self.words) {
            *bits = isa.at_least(word, self.floor);
        }
    }
}

struct NextWord<'a> {
    words: &'a [[u8; 64]],
    floor: u8,
}

impl Kernel for NextWord<'_> {
    type Output = Option<(usize, u64)>;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> Self::Output {
        for (skipped, word) in self.words.iter().enumerate() {
            let bits = isa.at_least(word, self.floor);
            if bits != 0 {
                return Some((skipped, bits));
            }
        }
        None
    }
}

struct ListLevel<'a, T, F> {
    words: &'a [[u8; 64]],
    floor: u8,
    first: usize,
    out: &'a mut [T],
    entry: &'a F,
}

impl<T, F: Fn(usize, u8) -> T> Kernel for ListLevel<'_, T, F> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) {
        /// The words whose boundaries are found before their entries are made.
        const GROUP: usize = if ROOMY_STACK { 16 } else { 1 };

        let (mut out, mut found) = (self.out.iter_mut(), [0; 64 * GROUP + 4]);
        for (first, words) in (self.first..).step_by(64 * GROUP).zip(self.words.chunks(GROUP)) {
            let mut count = 0;
            for (offset, word) in (0..).step_by(64).zip(words) {
                let bits = isa.at_least(word, self.floor);
                count += list_ones::<4>(bits, offset, found.get_mut(count..).or_bug());
            }
            for (&offset, slot) in found.iter().take(count).zip(&mut out) {
                let depth = words.as_flattened().get(offset as usize).copied().or_bug();
                *slot = (self.entry)(first + offset as usize, depth);
            }
        }
    }
}
