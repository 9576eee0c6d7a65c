//! The scan rule's priorities for the dense kernel.

use core::ops::Range;

use super::anchors::Anchors;
use crate::arch::wide::Vectors;
use crate::pipeline::dense::{Priorities, keys, repeats};
use crate::text::rank::REACH;

/// For each context of two symbols, its place in the order of priorities.
static PAIRS: &[u8; 2 << 16] = include_bytes!(concat!(env!("OUT_DIR"), "/pairs.bin"));

impl<const BITS: u32, const WORD: u32> Priorities for Anchors<'_, BITS, WORD> {
    #[inline(always)]
    fn radius(&self) -> usize {
        self.radius
    }

    fn keys(
        &mut self,
        vectors: Vectors,
        span: Range<usize>,
        view: &[u8],
        keys: &mut [u16],
    ) -> bool {
        let (radius, symbols) = (self.radius, view.get(REACH..).unwrap_or_default());
        let is_dna = keys::are_distinct::<BITS>(view, span.len(), radius);
        if radius == 1 && !is_dna {
            look_up_pairs(symbols, keys);
            return true;
        }
        keys::ranks(vectors, view, radius, true, keys);
        if radius > REACH {
            repeats::find(vectors, view, span.len(), (2 * radius, self.max_period), &mut |run| {
                let periodic = keys.get_mut(run.start..run.end + 1 - 2 * radius);
                periodic.unwrap_or_default().fill(u16::MAX);
            });
        }
        is_dna
    }

    #[inline]
    fn skip_to_anchor(&mut self, position: usize) -> usize {
        self.skip_periodic(position)
    }

    #[inline(always)]
    fn tie_break(&mut self, position: usize) -> u32 {
        Anchors::tie_break(self, position)
    }
}

// Compiled with vectors, this loop would use gathers, which are slower on many processors.
#[inline(never)]
fn look_up_pairs(symbols: &[u8], keys: &mut [u16]) {
    let (places, mut symbols) = (PAIRS.as_chunks::<2>().0, symbols);
    for keys in keys.as_chunks_mut::<16>().0 {
        let Some(next) = symbols.first_chunk::<17>() else { return };
        for (key, pair) in keys.iter_mut().zip(next.array_windows()) {
            let place = places.get(usize::from(u16::from_le_bytes(*pair)));
            *key = place.copied().map_or(0, u16::from_le_bytes);
        }
        symbols = symbols.get(16..).unwrap_or_default();
    }
}
