//! Restricted recompression: a chain of ever sparser levels of phrase boundaries.
//!
//! An even round merges runs of equal short phrases. An odd round puts each short phrase on a
//! left or a right side, and merges each left phrase with a right one after it. The level `B_k`
//! is what `k` rounds leave. Whatever the cut, it depends on `alpha_k` symbols to each side, and
//! its phrases are short or periodic; the cut must also keep it within `4n / lambda_k`.
//!
//! The levels take one byte a position and a third of a byte for lists of the sparse ones.

mod contexts;
mod depths;
mod greedy;
mod hashed;
mod level;
mod options;
pub(crate) mod schedule;
mod sort;
mod tiers;

use contexts::ContextTable;
use depths::Depths;
pub(crate) use level::Boundaries;
pub use level::Level;
pub use options::{Cut, Options};
use tiers::Tiers;
pub(crate) use tiers::{Entry, Tier};

use crate::arch::Cpu;
use crate::bits::{NoRoom, Workspace};
use crate::error::Error;
use crate::text::Text;

/// Every level of one text.
pub(crate) struct Levels<'a> {
    pub(crate) depths: Depths<'a>,
    tiers: Tiers<'a>,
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
        if text.len() > schedule::MAX_LEN {
            return Err(Error::TooLong { len: text.len(), max: schedule::MAX_LEN });
        }
        let mut depths = Depths::new(text.len(), Cpu::new(options.backend)?, workspace)?;
        let (fallback, greedy_from, mut unreported) = match options.cut {
            Cut::Hashed => {
                let failed = hashed::run(text, &mut depths, options, workspace.scratch())?;
                (failed, failed, 0)
            }
            Cut::Greedy => {
                let first = greedy_by_table(text, &mut depths, options, workspace.scratch())?;
                (None, Some(first), text.len())
            }
        };
        if let Some(first) = greedy_from {
            // The work that is left follows the boundaries that are left.
            greedy::run(text, first, &mut depths, options, workspace.scratch(), |left| {
                options.report(unreported.saturating_sub(left));
                unreported = unreported.min(left);
            })?;
        }
        let tiers = Tiers::new(text, &depths, options, workspace)?;
        Ok(Self { depths, tiers, fallback })
    }

    /// A list that holds the level of `stage`, if that level is sparse.
    pub(crate) fn tier(&self, stage: usize) -> Option<Tier<'_>> {
        self.tiers.holding(&self.depths, stage)
    }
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
