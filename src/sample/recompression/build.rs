//! Running the rounds of one cut or the other, and then making the lists.

use super::contexts::ContextTable;
use super::depths::Depths;
use super::levels::Levels;
use super::long_runs::LongRuns;
use super::options::{Cut, Options};
#[cfg(vectors)]
use super::shortlists::Shortlists;
use super::tiers::Tiers;
use super::{greedy, hashed, schedule};
use crate::base::arch::Cpu;
use crate::base::bits::{NoRoom, Workspace};
use crate::base::error::Error;
use crate::base::text::Text;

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
    pub(super) fn finish<const BITS: u32, const WORD: u32>(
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
}

/// The back end for a text of `len` symbols, if that is not too long.
pub(super) fn checked(len: usize, options: &Options<'_>) -> Result<Cpu, Error> {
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
