//! The stages whose reach is small beside a block, run on one block and its margins in cache.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use static_assertions::const_assert;

use super::phrases::{Ledger, PADDING, Phrases};
use super::planes::{self, Planes, SPAN};
use crate::arch::Kernel;
use crate::arch::vector::Isa;
use crate::bits::mask::{list_ones, low_bits};
use crate::recompression::contexts::ContextTable;
use crate::recompression::schedule::const_reach;
use crate::text::Text;

/// The stages that run block by block.
pub(super) const STAGES: usize = 36;
/// The positions that one block settles.
pub(super) const LEN: usize = if usize::BITS >= 32 { 16 * 7936 } else { 1024 };
/// The context on each side.
const MARGIN: usize = const_reach::<STAGES>().next_multiple_of(64);

const_assert!(LEN.is_multiple_of(SPAN));

/// The part of a thread's memory that has a fixed size.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Bench {
    planes: Planes,
    /// The boundaries found so far in the level of each checked stage.
    pub(super) sizes: [usize; (STAGES + 1).next_multiple_of(4)],
}

/// The items in each of a thread's two lists, for a text of `len` symbols.
pub(super) const fn list_len(len: usize) -> usize {
    (if len < LEN + 2 * MARGIN { len } else { LEN + 2 * MARGIN }) + PADDING
}

/// Gives `depths`, which starts at the position `start`, its values up to [`STAGES`].
/// The text's two ends count as boundaries here.
pub(super) struct Block<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) table: &'a ContextTable<'a>,
    pub(super) start: usize,
    pub(super) depths: &'a mut [[u8; 64]],
    pub(super) bench: &'a mut Bench,
    pub(super) starts: &'a mut [u32],
    pub(super) hashes: &'a mut [u32],
}

impl<const BITS: u32, const WORD: u32> Kernel for Block<'_, BITS, WORD> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let Self { text, table, start, depths, bench, starts, hashes } = self;
        let end = start + 64 * depths.len();
        let (origin, stop) = (start.saturating_sub(MARGIN), (end + MARGIN).min(text.len() + 1));

        let (mut at, mut count) = (origin, 0);
        while at < stop {
            let edge = [start, end].into_iter().find(|&edge| edge > at).unwrap_or(stop);
            let span = at..edge.min(stop).min(at + SPAN);
            let own = at.wrapping_sub(start) / 64..span.end.wrapping_sub(start).div_ceil(64);
            let own = depths.get_mut(own).unwrap_or_default();
            let level = bench.planes.settle(isa, text, table, span.clone(), own, &mut bench.sizes);
            for (first, &word) in (at - origin..).step_by(64).zip(level) {
                count += list_ones::<12>(
                    word,
                    first as u32,
                    starts.get_mut(count..).unwrap_or_default(),
                );
            }
            at = span.end;
        }

        let Some(len) = count.checked_sub(1) else { return };
        let ends = starts.iter().zip(starts.iter().skip(1));
        for (hash, (&from, &to)) in hashes.iter_mut().zip(ends).take(len) {
            *hash = phrase_hash(text, origin + from as usize..origin + to as usize);
        }

        let mut phrases = Phrases { starts, hashes, len, origin };
        let mut ledger = Ledger { depths: depths.as_flattened_mut(), offset: start - origin };
        for (stage, size) in
            (planes::STAGES..STAGES).zip(bench.sizes.iter_mut().skip(planes::STAGES + 1))
        {
            phrases.stage::<I::Lanes, BITS, WORD>(isa, text, stage, &mut ledger);
            let before = |at| phrases.boundaries().partition_point(|&b| origin + (b as usize) < at);
            *size += before(end) - before(start);
        }
        ledger.record(phrases.boundaries(), STAGES);
    }
}

/// A hash of a phrase of the planes' last level. Its length and first and last eight symbols
/// tell it from all others, since it has at most twelve symbols or a period of at most seven.
#[inline(always)]
fn phrase_hash<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    phrase: Range<usize>,
) -> u32 {
    let len = phrase.end - phrase.start;
    let within = len.min(8);
    let first = text.octet(phrase.start) & low_bits(8 * within);
    let last = text.octet(phrase.end - within) & low_bits(8 * within);
    let hash = (first ^ len as u64).wrapping_mul(0xff51_afd7_ed55_8ccd).rotate_left(29) ^ last;
    (hash.wrapping_mul(0xc4ce_b9fe_1a85_ec53) >> 32) as u32
}
