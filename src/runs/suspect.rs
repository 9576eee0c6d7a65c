//! Passing over probes that cannot be periodic, with vectors.

use core::ops::Range;

use crate::arch::vector::{Isa, Lanes};
use crate::arch::{Kernel, Portable};

/// Gives the first of every `step`-th of `probes` that may have a period of at most `max_period`,
/// or a place past all probes. A probe is twice that long.
///
/// A period must carry both the first and the last four bytes of the probe's first half onto
/// equal ones. Being far apart, they seldom come again together by chance.
pub(super) struct Suspect<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) probes: Range<usize>,
    pub(super) step: usize,
    pub(super) max_period: usize,
}

impl Kernel for Suspect<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Self { bytes, mut probes, step, max_period } = self;
        let width = 4 * I::Lanes::LANES;
        let span = max_period.next_multiple_of(width) + 4;
        while !probes.is_empty()
            && let Some(apart) = max_period.checked_sub(4)
            && let Some(first) = bytes.get(probes.start..probes.start + span)
            && let Some(last) = bytes.get(probes.start + apart..probes.start + apart + span)
        {
            let word = |bytes| Portable.load_bytes(bytes).into();
            let wanted = (I::Lanes::splat(isa, word(first)), I::Lanes::splat(isa, word(last)));
            let (mut found, mut at) = (I::Lanes::splat(isa, 0), 0);
            while let (Some(first), Some(last)) =
                (first.get(at..at + width + 4), last.get(at..at + width + 4))
            {
                for shift in 1..5 {
                    let first = isa.load_bytes(first.get(shift..).unwrap_or_default());
                    let last = isa.load_bytes(last.get(shift..).unwrap_or_default());
                    found = found | first.equals(wanted.0) & last.equals(wanted.1);
                }
                at += width;
            }
            if found.signs() != 0 {
                break;
            }
            probes.start += step;
        }
        probes.start
    }
}
