//! Skipping the matches that cannot be unique, because another match covers their part of the query.
//!
//! The [sorted](super::sorted) suffixes give the few longest matches from a start in the query. As the
//! start moves right, the end of its longest match never moves left. So if a later start has the same
//! end, no match from a start in between is unique. Galloping finds the last such start.

use alloc::vec::Vec;

use super::extend::Extender;
use super::joined::Part;
use super::lmers::Piece;
use super::prepared::Prepared;
use super::sorted::crowds::Crowds;
use super::sorted::suffixes;
use super::strand::Strand;
use crate::base::bits::{NoRoom, Workspace};
#[cfg(feature = "std")]
use {super::hash::Rolling, super::lmers::lmer_key, super::table::LmerEntry};

/// Look-ups for one piece of the query.
pub(super) struct Shortcut<'w, 'r, 'a, const BITS: u32, const WORD: u32> {
    pub(super) reference: &'r Prepared<'a, BITS, WORD>,
    pub(super) query: &'w Part<Strand<'w, BITS, WORD>>,
    pub(super) piece: &'w Piece<'w, BITS, WORD>,
    pub(super) extender: &'w mut Extender<'r, 'a, BITS, WORD>,
    /// All matches that start before this L-mer are reported or covered. Each look-up advances it.
    pub(super) covered: &'w mut usize,
}

impl<'r, const BITS: u32, const WORD: u32> Shortcut<'_, 'r, '_, BITS, WORD> {
    /// Puts into `others` the reference's samples that are worth trying against the crowded sample
    /// with this `number`.
    pub(super) fn crowded(
        &mut self,
        crowds: &Crowds,
        number: usize,
        others: &mut Vec<usize>,
    ) -> Result<(), NoRoom> {
        let (Prepared { texts, lmers, .. }, piece) = (self.reference, self.piece);
        let look_up = |number: usize| {
            let sample = *piece.samples.get(number)? as usize;
            Some((sample, crowds.get(lmers.sample_key(piece.text, sample))?))
        };
        others.clear();
        let Some((sample, crowd)) = look_up(number) else { return Ok(()) };
        let (place, end) = self.place(crowd.ahead, sample);
        let most = sample.saturating_sub(piece.lmers_of(number).start);
        let keep = |other| Workspace::push(others, other);
        crowd.contenders(texts, (piece.text, sample), (place, most), keep)?;
        others.sort_unstable();
        others.dedup();

        let last = gallop(number, piece.samples.len(), |probe| {
            // A match that passes `end` then holds the probe's context, so it is in that crowd.
            let probe = look_up(probe).filter(|&(sample, _)| sample + 2 * lmers.tau <= end);
            Ok(probe.is_some_and(|(sample, crowd)| self.place(crowd.ahead, sample).1 <= end))
        })?;
        *self.covered = piece.samples.get(last).map_or(sample, |&last| last as usize) + 1;
        Ok(())
    }

    /// The reference's L-mers that are worth trying against the one at `start`, or `None` if all its
    /// `partners` are to be tried.
    #[cfg(feature = "std")]
    pub(super) fn listed(
        &mut self,
        start: usize,
        partners: [&[LmerEntry]; 3],
        rolling: &mut Rolling,
    ) -> Result<Option<&'r [usize]>, NoRoom> {
        use suffixes::NEIGHBOURS;

        let (Prepared { listed, groups, lmers, .. }, piece) = (self.reference, self.piece);
        let mut all = partners.into_iter().flatten().flat_map(|entry| listed.starts(entry));
        if all.nth(2 * NEIGHBOURS).is_none() {
            return Ok(None);
        }
        let key = lmer_key(piece.text, start, rolling);
        let Some(sorted) = groups.sorted(listed, key, &partners, self.extender)? else {
            return Ok(None);
        };
        let (place, end) = self.place(sorted, start);

        let beyond = (end + 1).saturating_sub(lmers.len).min(piece.end());
        let last = gallop(start, beyond, |probe| {
            // The probe's own partners may never be tried, so they do not count towards sorting.
            let key = lmer_key(piece.text, probe, &mut { *rolling });
            let sorted = groups.sorted(listed, key, &[], self.extender)?;
            Ok(sorted.is_some_and(|sorted| self.place(sorted, probe).1 <= end))
        })?;
        *self.covered = last + 1;
        Ok(sorted.get(place.saturating_sub(NEIGHBOURS)..sorted.len().min(place + NEIGHBOURS)))
    }

    /// Where the piece's suffix from `start` would sort among the `sorted` suffixes, and the end of its
    /// longest match with any of them.
    fn place(&mut self, sorted: &[usize], start: usize) -> (usize, usize) {
        let (query, from) = (self.query, self.piece.origin + start);
        let (place, len) = suffixes::place(sorted, |other, known| {
            let Some((home, at)) = self.reference.texts.locate(other) else {
                return (known, core::cmp::Ordering::Less);
            };
            let len = known + self.extender.len((home, at + known), (query, from + known));
            (len, home.symbols.get(at + len).cmp(&query.symbols.get(from + len)))
        });
        (place, start + len)
    }
}

/// Gallops to a covered index whose successor is not covered, in `O(log distance)` probes. `first`
/// counts as covered, and `beyond` as not covered.
fn gallop(
    mut first: usize,
    mut beyond: usize,
    mut is_covered: impl FnMut(usize) -> Result<bool, NoRoom>,
) -> Result<usize, NoRoom> {
    let mut stride = 2usize;
    while first + 1 < beyond {
        let probe = first.saturating_add(stride).min(first.midpoint(beyond));
        if is_covered(probe)? {
            (first, stride) = (probe, stride.saturating_mul(4));
        } else {
            beyond = probe;
        }
    }
    Ok(first)
}
