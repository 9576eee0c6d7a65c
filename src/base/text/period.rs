//! The period of one fragment, and the run around it, in linear time and constant space.
//!
//! ```text
//! for each candidate period, from 1 up:
//!     skip to the next shift that carries one word, the witness, onto an equal word
//!     compare the fragment with itself at that shift; if all matches, that is the period
//!     else move the witness to the mismatch, where later candidates are likely to fail too
//! ```
//!
//! If the comparisons add up to four times the fragment, a slower method with a linear bound takes over.

use core::ops::Range;

use super::Text;
use crate::base::bits::word::{Word, with_word};

/// A run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Run {
    /// Its first position.
    pub start: usize,
    /// The position after its last.
    pub end: usize,
    /// Its least period.
    pub period: usize,
}

/// The run of a `fragment` with a period of at most `max_period`, cut off at `bounds`.
#[inline]
pub(crate) fn extend_within<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    fragment: Range<usize>,
    max_period: usize,
    bounds: Range<usize>,
) -> Option<Run> {
    let (start, end) = (fragment.start, fragment.end);
    let period = period(text, fragment, max_period)?;
    Some(Run {
        start: start - text.common_suffix(start, start + period, start - bounds.start),
        end: end + text.common_prefix(end - period, end, bounds.end - end),
        period,
    })
}

/// The least period of `fragment`, if it is at most `max`.
pub(crate) fn period<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    fragment: Range<usize>,
    max: usize,
) -> Option<usize> {
    let (start, len) = (fragment.start, fragment.len());
    debug_assert!(fragment.end <= text.len() && 2 * max <= len);
    // Half a word of small symbols is as telling, and lets one load serve many shifts.
    let width = (Text::<BITS, WORD>::PER_WORD >> u32::from(BITS <= 2)).min(len - max);
    let repeat = |start, shifts, forwards| with_word!(WORD, W => first_repeat::<W, _, _>(text, start, width, shifts, forwards));
    // Each period has a multiple in the upper half, which is quicker to rule out.
    repeat(start, max / 2 + 1..max + 1, true)?;
    // A period must carry the word at `witness` onto an equal word. The best witness is where
    // the last candidate failed. It is compared with what follows it if there is room for every
    // period, and else with what precedes it.
    let room = len - max - width;
    let (mut witness, mut forwards) = (start, true);
    let (mut candidate, mut budget) = (1, len.saturating_mul(4));
    while candidate <= max {
        candidate = repeat(witness, candidate..max + 1, forwards)?;
        let matched = text.common_prefix(start, start + candidate, len - candidate);
        if matched == len - candidate {
            return Some(candidate);
        }
        let Some(left) = budget.checked_sub(matched) else {
            let period = period_of_greatest_suffix(text, fragment);
            return Some(period).filter(|&p| p <= max && text.matches(start, start + p, len - p));
        };
        let defect = candidate + matched;
        forwards = defect < len - max;
        witness = start + defect.min(if forwards { room } else { len - width });
        // By the periodicity lemma, a period up to `matched` would make this candidate one too.
        (candidate, budget) = (candidate.max(matched) + 1, left);
    }
    None
}

/// The first of `shifts` that may carry the `len` symbols at `start` onto equal ones further on. It
/// compares a word at most, and all shifts must leave the symbols inside the text.
#[cfg(feature = "alloc")]
pub(crate) fn next_shift<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
    shifts: Range<usize>,
) -> Option<usize> {
    let width = (Text::<BITS, WORD>::PER_WORD >> u32::from(BITS <= 2)).min(len);
    with_word!(WORD, W => first_repeat::<W, _, _>(text, start, width, shifts, true))
}

/// The first of `shifts` that carries the `width` symbols at `start`, a word at most, onto equal
/// ones.
#[cfg_attr(not(small), inline(always))]
fn first_repeat<W: Word, const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    width: usize,
    mut shifts: Range<usize>,
    forwards: bool,
) -> Option<usize> {
    let compared = W::low_bits(width as u32 * BITS);
    let wanted = text.word_as::<W>(start);
    let is_equal = |word: W| (word ^ wanted) & compared == W::ZERO;
    if forwards && BITS <= 2 {
        while shifts.start < shifts.end {
            let mut word = text.word_as::<W>(start + shifts.start);
            for shift in shifts.by_ref().take(Text::<BITS, WORD>::PER_WORD / 2) {
                if is_equal(word) {
                    return Some(shift);
                }
                word = word >> BITS;
            }
        }
        return None;
    }
    let bytes = text.as_packed().get(start + shifts.start..start + shifts.end + size_of::<W>() - 1);
    if let Some(mut bytes) = bytes.filter(|_| forwards && BITS == 8) {
        while let Some(word) = W::first_of(bytes) {
            if is_equal(word) {
                return Some(shifts.end + size_of::<W>() - 1 - bytes.len());
            }
            bytes = bytes.get(1..)?;
        }
        return None;
    }
    shifts
        .find(|shift| is_equal(text.word_as(if forwards { start + shift } else { start - shift })))
}

/// The period of the lexicographically greatest suffix. If the fragment is periodic this is its
/// own period, since that suffix starts with the greatest rotation, which has no border.
fn period_of_greatest_suffix<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    fragment: Range<usize>,
) -> usize {
    // `best..rival + matched` is the greatest suffix so far, and `rival` starts its last period.
    let (mut best, mut rival, mut period) = (fragment.start, fragment.start + 1, 1);
    loop {
        let matched = text.common_prefix(best, rival, fragment.end.saturating_sub(rival));
        if rival + matched >= fragment.end {
            return period;
        }
        if text.symbol(rival + matched) < text.symbol(best + matched) {
            rival += matched + 1;
            period = rival - best;
        } else {
            best = rival + matched - matched.checked_rem(period).unwrap_or(0);
            (rival, period) = (best + 1, 1);
        }
    }
}
