//! Finding the runs of a block.
//!
//! Long runs are found by probing, as everywhere else. Short ones would need a probe at nearly every
//! position, so for them the block is compared with itself, shifted by each period:
//!
//! ```text
//! for each period in the upper half of those allowed:
//!     with vectors, find a place where two groups of symbols both come again a period later
//!     extend that match to both sides, and report it if it is long enough
//! ```

use core::ops::Range;

use crate::base::arch::vector::Lanes;
use crate::base::arch::{Cpu, Vectors, wide_fn};
use crate::base::bits::OrBug;
use crate::base::text::Bytes;
use crate::base::text::rank::REACH;
use crate::sample::runs::Runs;

/// From this least length on, probes are far enough apart to be the cheaper way.
const PROBED: usize = 40;

/// Calls `found` with the longest fragments, among the first `len` symbols of a view with a vector
/// to spare, that have at least `min_len` symbols and a period of at most `max_period`. They come
/// in no order, and some more than once.
pub(crate) fn find(
    vectors: Vectors,
    view: &[u8],
    len: usize,
    (min_len, max_period): (usize, usize),
    found: &mut dyn FnMut(Range<usize>),
) {
    debug_assert!(min_len >= max_period + max_period.max(4));
    let bytes = view.get(REACH..).or_bug();
    let text = Bytes::new(bytes);
    if min_len >= PROBED {
        let mut runs = Runs::within(text, 0..len, min_len, max_period).on(Cpu::Wide(vectors));
        return core::iter::from_fn(|| runs.next_by::<false>(usize::MAX))
            .for_each(|run| found(run.start..run.end));
    }
    // The block is compared with itself. Each smaller period has a multiple among these.
    for period in max_period / 2 + 1..max_period + 1 {
        let mut from = 0;
        while let Some(hit) = suspect(vectors, bytes, from..len, period, min_len) {
            let end = hit + text.common_prefix(hit, hit + period, len - hit - period);
            let start = hit - text.common_suffix(hit, hit + period, hit);
            if end + period - start >= min_len {
                found(start..end + period);
            }
            from = end + 1;
        }
    }
}

wide_fn! {
    /// The first place that may lie in a fragment of `range` with this period and length, and
    /// before its last period.
    ///
    /// In such a fragment, `matches` symbols in a row come again after a period. A lane compares two
    /// groups of them that lie `apart`, since two seldom match together by chance. The pair fits into
    /// the fragment at `gap >= 4` places, so lanes four apart cannot miss it, and after each vector
    /// the loop can jump by `gap`.
    fn suspect<'a>(
        isa: I,
        bytes: &'a [u8],
        range: Range<usize>,
        period: usize,
        min_len: usize,
    ) -> Option<usize> {
        let (matches, width) = (min_len - period, 4 * I::Lanes::LANES);
        let (group, apart) = ((matches - 3).min(4), matches.saturating_sub(7).min(matches / 3));
        let gap = matches + 1 - group - apart;
        let last = range.end.checked_sub(period + apart + group)?;
        let shifted = |shift: usize| bytes.get(shift..)?.get(..last + width);
        let (a, b) = (shifted(0)?, shifted(period)?);
        let (c, d) = (shifted(apart)?, shifted(apart + period)?);
        let compared = I::Lanes::splat(isa, (1 << (8 * group)) - 1);
        let mut at = range.start + gap - 1;
        loop {
            let part = at..at + width;
            let first = isa.load_bytes(a.get(part.clone())?) ^ isa.load_bytes(b.get(part.clone())?);
            let second = isa.load_bytes(c.get(part.clone())?) ^ isa.load_bytes(d.get(part)?);
            let hits = ((first | second) & compared).equals(I::Lanes::splat(isa, 0)).signs();
            if hits != 0 {
                return Some(at + 4 * hits.trailing_zeros() as usize).filter(|&hit| hit <= last);
            }
            at += width - 4 + gap;
        }
    }
}
