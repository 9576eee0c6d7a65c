//! The runs that show as long gaps in the tiers, such as padding. They are walked once, here.

use core::ops::Range;

use super::{Entry, schedule};
use crate::base::bits::{Buffer, Workspace};
use crate::base::text::Text;
use crate::base::text::period::extend_within;

/// A gap counts if it has this many symbols, and this many times its level's limit.
const LEAST_LEN: usize = 1024;
const LEAST_POWER: usize = 16;

/// A run's start, end and period.
pub(crate) type LongRun = [usize; 3];

/// For each tier, an item that holds a count, and so many runs from left to right. Those of
/// different tiers may nest.
#[derive(Default)]
pub(super) struct LongRuns<'a>(Buffer<'a, LongRun>);

/// The starts of a tier's long phrases. Each is a power of a root no longer than the limit.
fn gaps((stage, entries): (usize, &[Entry]), len: usize) -> impl Iterator<Item = usize> {
    let least = schedule::limit(stage).saturating_mul(LEAST_POWER).max(LEAST_LEN);
    let (ends, mut start) = (entries.iter().map(|entry| entry.position()).chain([len]), 0);
    ends.filter_map(move |end| {
        Some(core::mem::replace(&mut start, end)).filter(|at| end - at >= least)
    })
}

impl<'a> LongRuns<'a> {
    /// The list only saves time, so there may be none if room is short.
    pub(super) fn new<
        't,
        T: Iterator<Item = (usize, &'t [Entry])>,
        const BITS: u32,
        const WORD: u32,
    >(
        text: Text<'_, BITS, WORD>,
        tiers: impl Fn() -> T,
        workspace: &mut Workspace<'a>,
    ) -> Option<Self> {
        let most: usize = tiers().map(|tier| gaps(tier, text.len()).count()).sum();
        let room = (most > 0).then(|| most + tiers().count())?;
        let (mut items, mut used) = (workspace.take::<LongRun>(room).ok()?, 0);
        for tier @ (stage, _) in tiers() {
            let (earlier, [head, own @ ..]) = items.split_at_mut_checked(used)? else { break };
            let limit = schedule::limit(stage);
            let probes = gaps(tier, text.len()).map(|start| start..start + 2 * limit);
            let new = probes.filter(|probe| holding(earlier, probe, limit).is_none());
            let runs = new.filter_map(|probe| extend_within(text, probe, limit, 0..text.len()));
            let count = own
                .iter_mut()
                .zip(runs)
                .map(|(slot, run)| *slot = [run.start, run.end, run.period])
                .count();
            *head = [count, 0, 0];
            used += if count > 0 { count + 1 } else { 0 };
        }
        Some(Self(items))
    }

    /// A run that holds `probe`, and has a period of at most `max_period`.
    pub(super) fn holding(&self, probe: &Range<usize>, max_period: usize) -> Option<LongRun> {
        holding(&self.0, probe, max_period)
    }
}

fn holding(mut items: &[LongRun], probe: &Range<usize>, max_period: usize) -> Option<LongRun> {
    while let Some(&[count @ (1..), ..]) = items.split_off_first() {
        let runs = items.split_off(..count)?;
        let started = runs.partition_point(|&[start, ..]| start <= probe.start);
        match runs.get(started.wrapping_sub(1)) {
            Some(&run @ [_, end, period]) if probe.end <= end && period <= max_period => {
                return Some(run);
            }
            _ => {}
        }
    }
    None
}
