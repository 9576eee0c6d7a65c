//! The runs whose periods lie within a factor of two, in linear time.
//!
//! A run of period `p` has a long row of positions whose symbol comes again after `p`. Anchors are spaced
//! so that one lies in the first half of every such row:
//!
//! ```text
//! for each anchor:
//!     for each p: how far does the text match from the anchor and from p later?  keep p if far
//!     for each p that is kept: how far does it match backwards?
//!     if not back to the anchor before, the two matches give a run that is new
//! ```
//!
//! [`Extensions`] finds the matches of all periods at once, as Main and Lorentz do for squares (1984).

use alloc::vec::Vec;
use core::ops::Range;

use super::extensions::Extensions;
use crate::base::bits::{NoRoom, Workspace};
use crate::base::text::Text;
use crate::base::text::period::{Run, next_shift};

/// Adds the runs of at least `min_len` symbols that have one of the `periods`, which are over a third
/// of that. The greatest is under twice the least. A run may come again with a multiple of its period.
///
/// `known` has the runs of at least twice the least period whose own period is at most half of it.
/// Those are passed over, since they would come with very many multiples.
pub(super) fn add<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    min_len: usize,
    periods: Range<usize>,
    mut known: &[Run],
    runs: &mut Vec<Run>,
) -> Result<(), NoRoom> {
    let (least, greatest) = (periods.start, periods.end - 1);
    let spacing = least.max(min_len.saturating_sub(greatest)).div_ceil(2);
    debug_assert!(spacing <= least && greatest < 2 * least);
    // At one anchor, only a few periods match farther than this, unless they belong to a known run.
    let far = 2 * greatest;
    let (mut extensions, mut kept) = (Extensions::default(), Vec::new());
    for anchor in (0..(text.len() + 1).saturating_sub(least + spacing)).step_by(spacing) {
        let forwards = |i: usize, j: usize| text.common_prefix(anchor + i, anchor + j, far - i);
        let mut periods = least..periods.end.min(text.len() + 1 - anchor - spacing);
        while known.first().is_some_and(|run| run.end < anchor + least + spacing) {
            known.split_off_first();
        }
        // Inside a known run, only multiples of its period match for long.
        if let Some(run) = known.first().filter(|run| run.start <= anchor) {
            periods.start = run.end + 1 - anchor - spacing;
        }
        extensions.reset();
        while !periods.is_empty()
            && let Some(period) = next_shift(text, anchor, spacing, periods.clone())
        {
            periods.start = period + 1;
            let ahead = extensions.at(period, forwards, forwards)?;
            if ahead >= spacing {
                Workspace::push(&mut kept, (period, ahead))?;
            }
        }

        // Backwards, the text is read from `greatest` after the anchor, so long periods come first.
        let backwards = |origin: usize| {
            move |i: usize, j: usize| text.common_suffix(anchor - i, origin - j, spacing - i)
        };
        extensions.reset();
        while let Some((period, ahead)) = kept.pop() {
            let (own, later) = (backwards(anchor), backwards(anchor + greatest));
            let behind = extensions.at(greatest - period, own, later)?;
            if behind == spacing {
                continue;
            }
            let (start, mut end) = (anchor - behind, anchor + period + ahead);
            end += text.common_prefix(end - period, end, usize::MAX);
            if end - start >= min_len.max(2 * period) {
                Workspace::push(runs, Run { start, end, period })?;
            }
        }
    }
    Ok(())
}
