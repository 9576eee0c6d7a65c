//! Ruling out places for a run by an index's lists, with hardly a look at the text.
//!
//! Deep inside a run, a level's boundaries and their ranks repeat with the run's period. Take a listed
//! boundary that would lie deep inside any long run from `start`. If no boundary like it follows within
//! the greatest period, there is no such run, and the search goes on from near that boundary.

use core::ops::Range;

use crate::base::text::Text;
use crate::base::text::period::Run;
use crate::sample::recompression::{Levels, Tier, schedule};

#[derive(Clone, Copy)]
pub(super) struct Guide<'a> {
    levels: &'a Levels<'a>,
    tier: Option<Tier<'a>>,
    /// It has fewer entries, so it is asked first.
    #[cfg(vectors)]
    shortlist: Option<Tier<'a>>,
}

impl<'a> Guide<'a> {
    /// For runs that are at least `slack` longer than twice the greatest period.
    pub(super) fn new(levels: &'a Levels<'a>, slack: usize) -> Self {
        Self {
            levels,
            tier: levels.tier(schedule::stage_within(slack / 8 * 3)),
            #[cfg(vectors)]
            shortlist: levels.shortlist(schedule::stage_within(slack / 8)),
        }
    }

    pub(super) fn has_list(&self) -> bool {
        #[cfg(vectors)]
        return self.tier.is_some() || self.shortlist.is_some();
        #[cfg(not(vectors))]
        self.tier.is_some()
    }

    /// A later place than `start`, if no run of a least length and a greatest period starts
    /// between the two.
    #[inline]
    pub(super) fn skip<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        start: usize,
        shape: (usize, usize),
    ) -> Option<usize> {
        #[cfg(vectors)]
        if let Some(list) = &mut self.shortlist
            && let later @ Some(_) = skip(list, text, start, shape)
        {
            return later;
        }
        skip(self.tier.as_mut()?, text, start, shape)
    }

    /// The run of `probe`, cut off at `bounds`, if the index has it.
    pub(super) fn known(
        &self,
        probe: &Range<usize>,
        max_period: usize,
        bounds: &Range<usize>,
    ) -> Option<Run> {
        let [start, end, period] = self.levels.long_run(probe, max_period)?;
        Some(Run { start: start.max(bounds.start), end: end.min(bounds.end), period })
    }
}

/// [`Guide::skip`] by one list.
#[inline]
fn skip<const BITS: u32, const WORD: u32>(
    list: &mut Tier<'_>,
    text: Text<'_, BITS, WORD>,
    start: usize,
    (min_len, max_period): (usize, usize),
) -> Option<usize> {
    let reach = list.reach;
    let later = list.from(start + min_len - max_period - reach + 1);
    let entry = list.previous().filter(|entry| entry.position() >= start + reach)?;
    let last = entry.position() + max_period;
    for (read, other) in later.iter().enumerate() {
        if other.position() > last {
            list.advance(read);
            break;
        } else if other.rank() == entry.rank()
            && text.word(other.position() - reach) == text.word(entry.position() - reach)
        {
            return None;
        }
    }
    Some(entry.position() - reach + 1)
}
