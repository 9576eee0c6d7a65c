//! Passing over probes that cannot be periodic, with vectors.

use core::ops::Range;

use crate::arch::Kernel;
use crate::arch::vector::{Isa, Lanes};

/// Gives the first of every `step`-th of `probes` whose first eight bytes may come again within
/// `max_period`, or a place past all probes.
pub(super) struct Suspect<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) probes: Range<usize>,
    pub(super) step: usize,
    pub(super) max_period: usize,
}

impl Kernel for Suspect<'_> {
    type Output = usize;

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) -> usize {
        let Self { bytes, mut probes, step, max_period } = self;
        let width = 4 * I::Lanes::LANES;
        // A probe is twice `max_period` long, and must hold the eight bytes a second time.
        while !probes.is_empty() && max_period >= 8 {
            let Some((word, _)) = bytes.get(probes.start..).and_then(<[u8]>::split_first_chunk)
            else {
                break;
            };
            let word = u64::from_le_bytes(*word);
            let (low, high) = (I::Lanes::splat(isa, word), I::Lanes::splat(isa, word >> 32));
            let (mut found, mut at) = (I::Lanes::splat(isa, 0), probes.start + 1);
            while at <= probes.start + max_period {
                let Some(bytes) = bytes.get(at..at + width + 8) else { return probes.start };
                for phase in 0..4 {
                    let first = isa.load_bytes(bytes.get(phase..).unwrap_or_default());
                    let second = isa.load_bytes(bytes.get(phase + 4..).unwrap_or_default());
                    found = found | first.equals(low) & second.equals(high);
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
