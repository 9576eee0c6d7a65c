//! Runs of any length and period, also where they nest.

use alloc::alloc::{Layout, handle_alloc_error};
use alloc::vec::Vec;

use super::{Runs, band};
use crate::base::arch::Cpu;
use crate::base::bits::{NoRoom, OrBug, Workspace};
use crate::base::text::Text;
use crate::base::text::period::Run;

/// The runs of at least `min_len` symbols and a period of at most `max_period`, sorted.
///
/// Unlike [`Runs`] this takes any two bounds. Periods up to a third of `min_len` cost as much as
/// there, and each doubling beyond that a pass of linear time. Like any vector it aborts on an
/// exhausted heap; [`Run::try_all`] does not.
///
/// ```
/// use tausync::{Bytes, runs};
///
/// let found = runs::all(Bytes::new(b"mississippi"), 4, 3);
/// assert!(found.iter().map(|run| (run.start, run.end, run.period)).eq([(1, 8, 3)]));
/// ```
pub fn all<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    min_len: usize,
    max_period: usize,
) -> Vec<Run> {
    Run::try_all(text, min_len, max_period).unwrap_or_else(|NoRoom { needed, .. }| {
        handle_alloc_error(Layout::array::<u8>(needed).unwrap_or(Layout::new::<Run>()))
    })
}

impl Run {
    /// The runs that [`all`] gives, for a caller that must outlive an exhausted heap.
    ///
    /// # Errors
    ///
    /// [`NoRoom`] if the heap cannot hold them.
    pub fn try_all<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        min_len: usize,
        max_period: usize,
    ) -> Result<Vec<Self>, NoRoom> {
        let cpu = Cpu::new(None).ok().none_is_bug().unwrap_or(Cpu::Portable);
        let list = |min_len, max_period| {
            Workspace::collect(Runs::within(text, 0..text.len(), min_len, max_period).on(cpu))
        };
        let max_period = max_period.min(text.len() / 2);
        let mut done = max_period.min(min_len / 3);
        let mut runs = list(min_len, done)?;
        while done < max_period {
            let known = list(2 * done + 2, done / 2)?;
            let periods = done + 1..max_period.min(2 * done + 1) + 1;
            done = periods.end - 1;
            band::add(text, min_len, periods, &known, &mut runs)?;
        }
        // Of the periods that one run was found with, the least stays.
        runs.sort_unstable();
        runs.dedup_by_key(|run| (run.start, run.end));
        Ok(runs)
    }
}
