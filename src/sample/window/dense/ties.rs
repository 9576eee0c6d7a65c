//! The windows that keys alone do not decide, because a place and a stretch have the same least key.
//!
//! ```text
//! for each such window:
//!     find the anchors that have its least key, by comparing 64 keys at a time
//!     compute their tie-breaks, and take the leftmost least
//!     sample if that is at a place
//! ```
//!
//! On ordinary text few windows tie. Where nearly all do, two things keep the time linear: a window
//! starts from what the one before has found, and [`Uniform`] settles most without any search.

use super::windows::{part, word};
use crate::base::arch::wide::{Shorts, Wide, WideKernel};
use crate::base::bits::OrBug;
use crate::base::bits::mask::{low_bits, ones};
use crate::sample::window::rule::Priorities;

/// The leftmost least anchor of the last window that was settled.
#[derive(Clone, Copy)]
struct Least {
    at: usize,
    key: u16,
    /// Its tie-break, or more than any if the window has no anchor.
    tie: u64,
}

/// Chooses those of the `tied` windows whose leftmost least anchor is at a place. The keys are
/// those of the positions from `first`.
pub(super) struct Settle<'a, P> {
    pub(super) rule: &'a mut P,
    pub(super) first: usize,
    pub(super) keys: &'a [u16],
    pub(super) reach: usize,
    pub(super) tied: &'a [u64],
    pub(super) chosen: &'a mut [u64],
}

impl<P: Priorities> WideKernel for Settle<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) {
        let Self { rule, first, keys, reach, tied, chosen } = self;
        let (mut least, mut seen) = (Least { at: 0, key: 0, tie: u64::MAX }, 0);
        for (number, (&(mut tied), chosen)) in tied.iter().zip(chosen).enumerate() {
            while tied != 0 {
                let start = 64 * number + tied.trailing_zeros() as usize;
                let (middle, last) = (start + reach, start + 2 * reach);
                let key = |at| keys.get(at).copied().or_bug();
                let key = key(start).min(key(middle)).min(key(last));

                // The anchors before `seen` were read for the last window. If its least is still here,
                // go on from there. If that has left, none of them beats its tie-break, `floor`, so
                // the first that equals it ends the search among them.
                let (mut at, mut floor) = (start, u64::MAX);
                if least.key == key && least.at >= start && seen > start {
                    at = seen;
                } else {
                    if least.key == key {
                        floor = least.tie;
                    }
                    least = Least { at: last, key, tie: u64::MAX };
                }
                'window: while at <= last {
                    let mut equal = equal_to(isa, word(keys, at), key) & low_bits(last + 1 - at);
                    while equal != 0 {
                        let other = at + equal.trailing_zeros() as usize;
                        equal &= equal - 1;
                        if key == u16::MAX {
                            let next = rule.skip_to_anchor(first + other) - first;
                            if next > other {
                                at = next;
                                continue 'window;
                            }
                        }
                        let tie = rule.tie_break(first + other).into();
                        if tie < least.tie {
                            least = Least { at: other, key, tie };
                        }
                        if tie == floor && other < seen {
                            at = seen;
                            continue 'window;
                        }
                    }
                    at += 64;
                }
                seen = last + 1;

                let wins = (least.at == start) | (least.at == middle) | (least.at == last);
                *chosen |= u64::from(wins && least.tie < u64::MAX) << (start % 64);
                tied &= tied - 1;
            }
        }
    }
}

/// Takes the least key of the first tied window, and tests whether all anchors with that key, among
/// the first `len`, have one tie-break too. If so, the keys are exact for every window with that least
/// key, and those move from `tied` to `plain`. Otherwise it gives `None`.
pub(super) struct Uniform<'a, P> {
    pub(super) rule: &'a mut P,
    pub(super) first: usize,
    pub(super) keys: &'a [u16],
    pub(super) len: usize,
    pub(super) reach: usize,
    pub(super) tied: &'a mut [u64],
    pub(super) plain: &'a mut [u64],
}

impl<P: Priorities> WideKernel for Uniform<'_, P> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> Option<()> {
        let Self { rule, first, keys, len, reach, tied, plain } = self;
        let (number, bits) = tied.iter().enumerate().find(|(_, bits)| **bits != 0)?;
        let start = 64 * number + bits.trailing_zeros() as usize;
        let key = (0..3).filter_map(|place| keys.get(start + place * reach).copied()).min();
        let (key, mut shared) = (key.filter(|&key| key < u16::MAX)?, None);
        for at in (0..len).step_by(64) {
            for offset in ones(equal_to(isa, word(keys, at), key) & low_bits(len - at)) {
                let tie = rule.tie_break(first + at + offset);
                (*shared.get_or_insert(tie) == tie).then_some(())?;
            }
        }
        for (at, (tied, plain)) in (0..).step_by(64).zip(tied.iter_mut().zip(plain)) {
            let mut least = *word(keys, at);
            for place in [word(keys, at + reach), word(keys, at + 2 * reach)] {
                least.iter_mut().zip(place).for_each(|(least, &key)| *least = key.min(*least));
            }
            *plain = *tied & equal_to(isa, &least, key);
            *tied &= !*plain;
        }
        Some(())
    }
}

/// Which of `keys` equal `key`, as a bitmask.
#[inline(always)]
pub(crate) fn equal_to<I: Wide>(isa: I, keys: &[u16; 64], key: u16) -> u64 {
    let (key, mut equal) = (I::Shorts::splat(isa, key), 0);
    for pair in 0..32 / I::Shorts::LANES {
        let both =
            [part(isa, keys, 2 * pair).equals(key), part(isa, keys, 2 * pair + 1).equals(key)];
        equal |= I::Shorts::ones(both) << (2 * pair * I::Shorts::LANES);
    }
    equal
}
