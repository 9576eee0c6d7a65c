//! Sparse levels as lists, so that reading one costs time in its size and not in the text's.

use core::iter;
use core::ops::Range;

use super::depths::Depths;
use super::{Entry, Options, schedule};
use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace};
use crate::base::text::Text;

/// Both cuts know the sizes of the levels from this stage on.
pub(super) const FIRST_STAGE: usize = 16;
/// The first tier has at most one boundary in this many positions.
const FIRST_GAP: usize = 96;
/// Each later tier is at least this many times smaller than the one before.
const SHRINK: usize = 5;

/// The entries of every tier, one tier after the other. A lean index's kept level comes before them.
#[derive(Default)]
pub(super) struct Tiers<'a>(Buffer<'a, Entry>);

/// The stage of each tier, and where its entries lie.
fn layout(depths: &Depths<'_>) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (first, most) = match depths.is_lean() {
        true => (schedule::BLOCK_STAGES + 1, depths.kept.len() / SHRINK),
        false => (FIRST_STAGE, depths.len / FIRST_GAP),
    };
    let (mut stages, mut most, mut end) = (first..depths.stages(), most, 0);
    iter::from_fn(move || {
        let stage = stages.find(|&stage| depths.size(stage) <= most)?;
        let size = depths.size(stage);
        if size == 0 {
            stages.end = 0;
        }
        (most, end) = (size / SHRINK, end + size);
        Some((stage, end - size..end))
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
        let (mut free, mut previous) = (&mut *entries, depths.is_lean().then_some(&*depths.kept));
        for (stage, place) in layout(depths) {
            let tier = free.split_off_mut(..place.len()).or_bug();
            if let Some(previous) = previous {
                Entry::sift(previous, stage, tier);
            } else {
                depths.list(stage, options, tier, |at, depth| Entry::new(text, at, depth));
            }
            previous = Some(tier);
        }
        Ok(Self(entries))
    }

    /// Each tier's stage and entries, the largest first.
    pub(super) fn all<'s>(
        &'s self,
        depths: &'s Depths<'_>,
    ) -> impl Iterator<Item = (usize, &'s [Entry])> {
        let kept = depths.is_lean().then_some((schedule::BLOCK_STAGES, &*depths.kept));
        let own = layout(depths).map(|(stage, place)| (stage, self.0.get(place).or_bug()));
        kept.into_iter().chain(own)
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
    /// For `entries` from the level of `stage`.
    pub(super) fn new((stage, entries): (usize, &'a [Entry])) -> Self {
        Self { entries, at: 0, reach: schedule::reach(stage) }
    }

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
        self.at = low + self.entries.get(low..high).or_bug().partition_point(is_before);
        self.entries.get(self.at..).or_bug()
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
