//! A quick test that rules out most probes before their period is computed.
//!
//! If a probe has the period `p`, then any four symbols of its first half come again `p` places later.
//! The test takes two such groups, and tries a vector of periods at a time:
//!
//! ```text
//! a, b = the first and the last four symbols of the probe's first half
//! suspect = for some p in (max_period / 2, max_period]: a comes again at p, and so does b
//! ```
//!
//! Each smaller period has a multiple in that range. The test may suspect a probe wrongly, which only
//! costs time, but never clears a periodic one.

use core::ops::Range;

use crate::base::arch::Kernel;
use crate::base::arch::vector::{Isa, Lanes};
use crate::base::bits::OrBug;
use crate::base::text::Text;

/// The periods that are tried on one unpacked piece of a packed text.
const PIECE: usize = 192;

/// The bases in a lane.
const BASES: usize = 16;

/// Gives the first of every `step`-th of `probes` that may have a period of at most `max_period`,
/// or a place past all probes. A probe is twice that long.
pub(super) struct Suspect<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) probes: Range<usize>,
    pub(super) step: usize,
    pub(super) max_period: usize,
}

impl<const BITS: u32, const WORD: u32> Kernel for Suspect<'_, BITS, WORD> {
    type Output = usize;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> usize {
        if BITS == 2 && self.max_period >= BASES + 3 {
            return self.in_bases(isa);
        }
        let Self { text, mut probes, step, max_period } = self;
        let (width, mut spare) = (4 * I::Lanes::LANES, [[[0; 8]; PIECE / 8 + 4]; 2]);
        let skipped = max_period / 2;
        let periods = (max_period - skipped).next_multiple_of(width);
        while !probes.is_empty()
            && let Some(apart) = max_period.checked_sub(4)
        {
            let places = [probes.start, probes.start + apart];
            let wanted = [
                I::Lanes::splat(isa, text.octet(places[0])),
                I::Lanes::splat(isa, text.octet(places[1])),
            ];
            let (mut found, mut tried) = (I::Lanes::splat(isa, 0), 0);
            while tried < periods {
                let len = if BITS == 8 { periods } else { PIECE.min(periods - tried) };
                let [first, last] = &mut spare;
                let (Some(mut first), Some(mut last)) = (
                    piece(isa, text, places[0] + skipped + tried, len, first),
                    piece(isa, text, places[1] + skipped + tried, len, last),
                ) else {
                    return probes.start;
                };
                while let (Some(a), Some(b)) = (first.get(..width + 4), last.get(..width + 4)) {
                    for shift in 1..5 {
                        let a = isa.load_bytes(a.get(shift..).or_bug());
                        let b = isa.load_bytes(b.get(shift..).or_bug());
                        found = found | a.equals(wanted[0]) & b.equals(wanted[1]);
                    }
                    (first, last) = (first.get(width..).or_bug(), last.get(width..).or_bug());
                }
                tried += len;
            }
            if found.signs() != 0 {
                break;
            }
            probes.start += step;
        }
        probes.start
    }
}

impl<const BITS: u32, const WORD: u32> Suspect<'_, BITS, WORD> {
    /// The same on packed bases, with sixteen at each place. Of four neighbouring places, a period
    /// carries one to the start of a byte.
    #[cfg_attr(not(small), inline(always))]
    fn in_bases<I: Isa>(self, isa: I) -> usize {
        let Self { text, mut probes, step, max_period } = self;
        let (width, apart) = (4 * I::Lanes::LANES, (max_period - BASES - 3) / 4);
        let count = (max_period / 8 + 2).next_multiple_of(width);
        while !probes.is_empty() {
            let from = (probes.start + max_period / 2 + 4) / 4;
            let Some(bytes) = text.as_packed().get(from..from + apart + count + 3) else { break };
            let wanted = |at| {
                let word = text.bases(at);
                [word, word >> 2, word >> 4, word >> 6]
            };
            let (first, last) = (wanted(probes.start), wanted(probes.start + 4 * apart));
            let mut found = I::Lanes::splat(isa, 0);
            for at in (0..count / width).map(|vector| vector * width) {
                let part = |at: usize| bytes.get(at..at + width + 3);
                let (Some(near), Some(far)) = (part(at), part(at + apart)) else { break };
                for shift in 0..4 {
                    let a = isa.load_bytes(near.get(shift..).or_bug());
                    let b = isa.load_bytes(far.get(shift..).or_bug());
                    for (first, last) in first.into_iter().zip(last) {
                        let (first, last) =
                            (I::Lanes::splat(isa, first), I::Lanes::splat(isa, last));
                        found = found | a.equals(first) & b.equals(last);
                    }
                }
            }
            if found.signs() != 0 {
                break;
            }
            probes.start += step;
        }
        probes.start
    }
}

/// The `len + 4` symbols from `start` as bytes.
#[cfg_attr(not(small), inline(always))]
fn piece<'a, const BITS: u32, const WORD: u32>(
    isa: impl Isa,
    text: Text<'a, BITS, WORD>,
    start: usize,
    len: usize,
    spare: &'a mut [[u8; 8]],
) -> Option<&'a [u8]> {
    let skipped = if BITS == 8 { 0 } else { start % 8 };
    // A text of bytes needs no spare room, and may ask for more than there is.
    let spare = spare.get_mut(..len / 8 + 4).unwrap_or_default();
    text.as_bytes_from(isa, start - skipped, spare).as_packed().get(skipped..skipped + len + 4)
}
