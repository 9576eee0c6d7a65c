//! What the rounds leave, and the lists that a query reads.

use core::ops::Range;

use super::depths::Depths;
use super::long_runs::{LongRun, LongRuns};
#[cfg(vectors)]
use super::shortlists::Shortlists;
use super::tiers::{Tier, Tiers};

/// The levels of one text: all of them, or if they are lean, those from `BLOCK_STAGES` on.
pub(crate) struct Levels<'a> {
    pub(crate) depths: Depths<'a>,
    pub(super) tiers: Tiers<'a>,
    #[cfg(vectors)]
    pub(super) shortlists: Shortlists<'a>,
    pub(super) long_runs: LongRuns<'a>,
    /// The first stage that the greedy cut ran in place of the hashed one.
    pub(crate) fallback: Option<usize>,
}

impl<'a> Levels<'a> {
    /// Levels with no lists.
    pub(super) fn of(depths: Depths<'a>) -> Self {
        Self {
            depths,
            tiers: Tiers::default(),
            #[cfg(vectors)]
            shortlists: Shortlists::default(),
            long_runs: LongRuns::default(),
            fallback: None,
        }
    }

    /// The smallest list that holds the level of `stage`, if that level is sparse.
    pub(crate) fn tier(&self, stage: usize) -> Option<Tier<'_>> {
        let tiers = self.tiers.all(&self.depths).take_while(|(own, _)| *own <= stage);
        tiers.last().map(Tier::new)
    }

    /// A list that holds the boundaries of `stage` with a [low](crate::base::text::rank::LOW) rank.
    #[cfg(vectors)]
    pub(crate) fn shortlist(&self, stage: usize) -> Option<Tier<'_>> {
        self.shortlists.holding(stage).map(Tier::new)
    }

    /// The run of a `probe` with a period of at most `max_period`, if it was found while building.
    pub(crate) fn long_run(&self, probe: &Range<usize>, max_period: usize) -> Option<LongRun> {
        if cfg!(small) { None } else { self.long_runs.holding(probe, max_period) }
    }
}
