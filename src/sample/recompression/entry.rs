//! A boundary in a list.

use super::schedule;
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::text::Text;

/// A boundary with its depth and its rank, so that a query seldom has to read the text.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Entry(u64);

static_assertions::const_assert!(schedule::LEN_BITS + 8 + 16 <= u64::BITS);

impl Entry {
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn new<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        position: usize,
        depth: u8,
    ) -> Self {
        Self((position as u64) << 24 | u64::from(depth) << 16 | u64::from(text.rank(position)))
    }

    /// Gives `depth` to the one of the sorted `entries` at `position`, and counts those before it.
    /// That takes time logarithmic in the count.
    #[inline(never)]
    pub(super) fn record(entries: &mut [Self], position: usize, depth: u8) -> usize {
        let (is_before, mut end) = (|entry: &Self| entry.position() < position, 8);
        while entries.get(end).is_some_and(is_before) {
            end *= 2;
        }
        let passed = entries.get(..end).unwrap_or(entries).partition_point(is_before);
        if let Some(entry) = entries.get_mut(passed).filter(|entry| entry.position() == position) {
            entry.0 = entry.0 & !(0xff << 16) | u64::from(depth) << 16;
        }
        passed
    }

    /// Copies to `out` as many of the `entries` in the level of `stage` as fit, and counts them.
    pub(super) fn sift(entries: &[Self], stage: usize, out: &mut [Self]) -> usize {
        let mut count = 0;
        for entry in entries {
            let Some(slot) = out.get_mut(count) else { break };
            *slot = *entry;
            count += usize::from(usize::from(entry.depth()) >= stage);
        }
        count
    }

    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn position(self) -> usize {
        (self.0 >> 24) as usize
    }

    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn depth(self) -> u8 {
        (self.0 >> 16) as u8
    }

    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn rank(self) -> u16 {
        self.0 as u16
    }

    /// The most entries that [`select`](Self::select) takes.
    pub(crate) const GROUP: usize = 32;

    /// Sets bit `2 * i` if entry `i` has a depth of at least `stage` and a rank of at most
    /// `threshold`.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn select<I: Isa>(isa: I, group: &[Self], stage: u8, threshold: u16) -> u64 {
        let Some(whole) = group.first_chunk::<{ Self::GROUP }>().filter(|_| I::Lanes::LANES > 1)
        else {
            let is_wanted = |entry: &Self| (entry.rank() <= threshold) & (entry.depth() >= stage);
            return group
                .iter()
                .rev()
                .fold(0, |mask, entry| mask << 2 | u64::from(is_wanted(entry)));
        };
        // Vector back ends are little-endian, so every second lane holds a depth and a rank.
        let halves: &[u32; 2 * Self::GROUP] = bytemuck::cast_ref(whole);
        let (ranks, depths) = (I::Lanes::splat(isa, 0xffff), I::Lanes::splat(isa, 0xff_0000));
        let above = I::Lanes::splat(isa, u64::from(threshold) + 1);
        let floor = I::Lanes::splat(isa, u64::from(stage) << 16);
        let mut mask = 0;
        for (vector, halves) in halves.chunks_exact(I::Lanes::LANES).enumerate() {
            let halves = I::Lanes::load(isa, halves);
            let wanted = (halves & ranks).minus(above) & !(halves & depths).minus(floor);
            mask |= u64::from(wanted.signs()) << (vector * I::Lanes::LANES);
        }
        mask & 0x5555_5555_5555_5555
    }
}
