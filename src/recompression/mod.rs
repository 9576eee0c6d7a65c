//! Restricted recompression: a chain of ever sparser levels of phrase boundaries.
//!
//! An even round merges runs of equal short phrases. An odd round puts each short phrase on a
//! left or a right side, and merges each left phrase with a right one after it. The level `B_k`
//! is what `k` rounds leave. Whatever the cut, it depends on `alpha_k` symbols to each side, and
//! its phrases are short or periodic; the cut must also keep it within `4n / lambda_k`.
//!
//! The levels take one byte a position and a third of a byte for lists. Lean ones keep only lists.

mod contexts;
mod depths;
mod entry;
mod greedy;
mod hashed;
mod lean;
mod level;
mod long_runs;
mod options;
pub(crate) mod schedule;
#[cfg(vectors)]
mod shortlists;
mod sort;
mod tiers;

use core::ops::Range;

use contexts::ContextTable;
use depths::Depths;
pub(crate) use entry::Entry;
pub(crate) use hashed::{BLOCK_STAGES, Plan, Workshop};
pub(crate) use lean::Sketch;
pub(crate) use level::Boundaries;
pub use level::Level;
use long_runs::{LongRun, LongRuns};
pub use options::{Cut, Options};
#[cfg(vectors)]
use shortlists::Shortlists;
pub(crate) use tiers::Tier;
use tiers::Tiers;

use crate::arch::Cpu;
use crate::bits::{NoRoom, Workspace};
use crate::error::Error;
use crate::text::Text;

/// The levels of one text: all of them, or if they are lean, those from [`BLOCK_STAGES`] on.
pub(crate) struct Levels<'a> {
    pub(crate) depths: Depths<'a>,
    tiers: Tiers<'a>,
    #[cfg(vectors)]
    shortlists: Shortlists<'a>,
    long_runs: LongRuns<'a>,
    /// The first stage that the greedy cut ran in place of the hashed one.
    pub(crate) fallback: Option<usize>,
}

impl<'a> Levels<'a> {
    /// The lent words that always suffice for `len <= MAX_LEN` symbols.
    pub(crate) const fn workspace_words(len: usize) -> usize {
        // The tiers come last, and fit where either cut worked.
        let (greedy, hashed) = (greedy::workspace_words(len), hashed::workspace_words(len));
        Depths::workspace_words(len) + if greedy > hashed { greedy } else { hashed }
    }

    pub(crate) fn new<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, Error> {
        let mut depths = Depths::new(text.len(), checked(text.len(), options)?, workspace)?;
        if options.cut == Cut::Hashed {
            let failed = hashed::run(text, &mut depths, options, workspace.scratch())?;
            return Ok(Self::finish(text, depths, failed, options, workspace)?);
        }
        let first = greedy_by_table(text, &mut depths, options, workspace.scratch())?;
        Ok(Self::finish(text, depths, Some(first), options, workspace)?)
    }

    /// Runs the greedy cut if there is a stage to start it at, and makes the lists.
    fn finish<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        mut depths: Depths<'a>,
        greedy_from: Option<usize>,
        options: &Options<'_>,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let fallback = greedy_from.filter(|_| options.cut == Cut::Hashed);
        if let Some(first) = greedy_from {
            // The work that is left follows the boundaries that are left.
            let mut unreported = if fallback.is_some() { 0 } else { text.len() };
            greedy::run(text, first, &mut depths, options, workspace.scratch(), |left| {
                options.report(unreported.saturating_sub(left));
                unreported = unreported.min(left);
            })?;
        }
        let tiers = Tiers::new(text, &depths, options, workspace)?;
        let long_runs =
            (!cfg!(small)).then(|| LongRuns::new(text, || tiers.all(&depths), workspace));
        #[cfg(vectors)]
        let shortlists = (depths.cpu.vectors().filter(|_| !depths.is_lean()))
            .and_then(|_| Shortlists::new(text, &depths, options, workspace));
        Ok(Self {
            depths,
            tiers,
            #[cfg(vectors)]
            shortlists: shortlists.unwrap_or_default(),
            long_runs: long_runs.flatten().unwrap_or_default(),
            fallback,
        })
    }

    /// Levels with no lists.
    fn of(depths: Depths<'a>) -> Self {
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

    /// A list that holds the boundaries of `stage` with a [low](crate::text::rank::LOW) rank.
    #[cfg(vectors)]
    pub(crate) fn shortlist(&self, stage: usize) -> Option<Tier<'_>> {
        self.shortlists.holding(stage).map(Tier::new)
    }

    /// The run of a `probe` with a period of at most `max_period`, if it was found while building.
    pub(crate) fn long_run(&self, probe: &Range<usize>, max_period: usize) -> Option<LongRun> {
        if cfg!(small) { None } else { self.long_runs.holding(probe, max_period) }
    }
}

/// The back end for a text of `len` symbols, if that is not too long.
fn checked(len: usize, options: &Options<'_>) -> Result<Cpu, Error> {
    if len > schedule::MAX_LEN {
        return Err(Error::TooLong { len, max: schedule::MAX_LEN });
    }
    Cpu::new(options.backend)
}

/// Runs the greedy cut's first stages by table, and says how many there were.
fn greedy_by_table<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    depths: &mut Depths<'_>,
    options: &Options<'_>,
    mut workspace: Workspace<'_>,
) -> Result<usize, NoRoom> {
    if options.context_tables == Some(false) {
        return Ok(0);
    }
    let table = ContextTable::greedy(text, &mut workspace)?;
    if table.stages() > 0 {
        for (word, bytes) in depths.bytes.iter_mut().enumerate() {
            *bytes = table.depths(text, 64 * word);
        }
        depths.clear_ends();
    }
    Ok(table.stages())
}
