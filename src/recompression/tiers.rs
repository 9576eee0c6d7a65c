//! Sparse levels as lists, so that reading one costs time in its size and not in the text's.

use core::ops::Range;

use super::depths::Depths;
use super::{Options, schedule};
use crate::arch::vector::{Isa, Lanes};
use crate::bits::{Buffer, NoRoom, Workspace};
use crate::text::Text;

/// Both cuts know the sizes of the levels from this stage on.
pub(super) const FIRST_STAGE: usize = 16;
/// The first tier has at most one boundary in this many positions.
const FIRST_GAP: usize = 28;
/// Each later tier is at least this many times smaller than the one before.
const SHRINK: usize = 5;

/// A boundary with its depth and its rank, so that a query seldom has to read the text.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Entry(u64);

static_assertions::const_assert!(schedule::LEN_BITS + 8 + 16 <= u64::BITS);

impl Entry {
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

/// The entries of every tier, one tier after the other.
pub(super) struct Tiers<'a>(Buffer<'a, Entry>);

/// The stage of each tier, and where its entries lie.
fn layout(depths: &Depths<'_>) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (mut most, mut end) = (Some(depths.len / FIRST_GAP), 0);
    (FIRST_STAGE..schedule::REACHED).filter_map(move |stage| {
        let size = depths.size(stage);
        (size <= most?).then(|| {
            most = (size > 0).then_some(size / SHRINK);
            end += size;
            (stage, end - size..end)
        })
    })
}

impl<'a> Tiers<'a> {
    pub(super) fn new<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        depths: &Depths<'_>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let mut entries = workspace.take(layout(depths).last().map_or(0, |(_, all)| all.end))?;
        let (mut free, mut previous): (&mut [Entry], Option<&[Entry]>) = (&mut entries, None);
        for (stage, place) in layout(depths) {
            let tier = free.split_off_mut(..place.len()).unwrap_or_default();
            if let Some(previous) = previous {
                let mut count = 0;
                for entry in previous {
                    let Some(slot) = tier.get_mut(count) else { break };
                    *slot = *entry;
                    count += usize::from(usize::from(entry.depth()) >= stage);
                }
            } else {
                depths.list(stage, options, tier, |position, depth| {
                    let rank = u64::from(text.rank(position));
                    Entry((position as u64) << 24 | u64::from(depth) << 16 | rank)
                });
            }
            previous = Some(tier);
        }
        Ok(Self(entries))
    }

    /// The smallest tier that holds the level of `stage`, if any does.
    pub(super) fn holding(&self, depths: &Depths<'_>, stage: usize) -> Option<Tier<'_>> {
        let (own, place) = layout(depths).take_while(|(own, _)| *own <= stage).last()?;
        Some(Tier { entries: self.0.get(place)?, at: 0, reach: schedule::reach(own) })
    }
}

/// A cursor in the list of one level.
#[derive(Clone, Copy)]
pub(crate) struct Tier<'a> {
    entries: &'a [Entry],
    at: usize,
    /// The level's reach. Kept here, so that the scanner needs no schedule in flash.
    pub(crate) reach: usize,
}

impl<'a> Tier<'a> {
    /// The entries from `position` on. Takes time logarithmic in the distance from the last call.
    #[inline]
    pub(crate) fn from(&mut self, position: usize) -> &'a [Entry] {
        let is_before = |entry: &Entry| entry.position() < position;
        let (mut low, mut high, mut step) = (self.at, self.at, 1);
        while low > 0 && !self.entries.get(low - 1).is_some_and(is_before) {
            (high, low, step) = (low - 1, low.saturating_sub(step), 4 * step);
        }
        // Forwards the steps start at a cache line and grow slowly, so that prefetching works.
        while self.entries.get(high).is_some_and(is_before) {
            (low, high) =
                (high + 1, self.entries.len().min(high + 8 + (high - self.at) / 256 * 64));
        }
        self.at = low + self.entries.get(low..high).unwrap_or_default().partition_point(is_before);
        self.entries.get(self.at..).unwrap_or_default()
    }

    /// Notes that the caller has read `count` of the entries that [`from`](Self::from) gave.
    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        self.at = self.entries.len().min(self.at + count);
    }

    /// The entry before those that [`from`](Self::from) gave.
    pub(crate) fn previous(&self) -> Option<Entry> {
        self.entries.get(self.at.checked_sub(1)?).copied()
    }
}
