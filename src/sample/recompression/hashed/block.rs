//! The early stages on one block of the text, which stays in cache.
//!
//! Whether a boundary survives these stages depends only on a bounded stretch to each side. So a block
//! with that *margin* on each side gets the depths that it would get in the whole text, and threads can
//! take blocks in any order.
//!
//! ```text
//! for each window of the block and its margins:
//!     run the first stages on planes, and write the block's own depths
//!     list the boundaries that are left
//! hash the phrases between them
//! for each later stage:
//!     merge phrases in the list; a boundary that goes gets this stage as its depth
//! ```

use bytemuck::{Pod, Zeroable};
use static_assertions::const_assert;

use super::phrases::{PADDING, Phrases};
use super::planes::{self, Planes, SPAN};
use crate::base::arch::vector::Isa;
use crate::base::arch::{Kernel, ROOMY_STACK};
use crate::base::bits::OrBug;
use crate::base::bits::mask::{list_ones, low_bits};
use crate::base::text::Text;
use crate::sample::recompression::contexts::ContextTable;
use crate::sample::recompression::depths::DepthWriter;
use crate::sample::recompression::schedule::{self, BLOCK_STAGES, FIRST_CHECKED, const_reach};

/// The most positions that one block settles.
pub(super) const LEN: usize = if usize::BITS >= 32 { 16 * 7936 } else { 1024 };
/// The context on each side, for all stages.
const MARGIN: usize = const_reach::<BLOCK_STAGES>().next_multiple_of(64);

const_assert!(LEN.is_multiple_of(SPAN));

/// The part of a thread's memory that has a fixed size.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FixedScratch {
    planes: Planes,
    /// The boundaries found so far in the level of [`FIRST_CHECKED`].
    pub(super) dense: usize,
    /// The same for the level that each stage after the planes' leaves.
    pub(super) sizes: [usize; BLOCK_STAGES - planes::STAGES],
    /// The items that a list lacked room for, if any did.
    pub(super) needed: usize,
}

/// The items that always suffice for each of a thread's two lists, in a text of `len` symbols.
pub(super) const fn list_len(len: usize, block: usize, stages: usize) -> usize {
    match block + 2 * MARGIN {
        _ if stages <= planes::STAGES => 0,
        most => (if len < most { len } else { most }) + PADDING,
    }
}

/// Gives `depths`, which starts at the position `start`, its values up to `stages <= BLOCK_STAGES`, and
/// counts the boundaries before `counted`. The text's two ends count as boundaries here.
pub(super) struct SettleBlock<'a, const BITS: u32, const WORD: u32> {
    pub(super) text: Text<'a, BITS, WORD>,
    pub(super) table: &'a ContextTable<'a>,
    pub(super) stages: usize,
    pub(super) start: usize,
    pub(super) counted: usize,
    pub(super) depths: &'a mut [[u8; 64]],
    pub(super) fixed: &'a mut FixedScratch,
    pub(super) starts: &'a mut [u32],
    pub(super) hashes: &'a mut [u32],
}

impl<const BITS: u32, const WORD: u32> Kernel for SettleBlock<'_, BITS, WORD> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<I: Isa>(self, isa: I) {
        let Self { text, table, stages, start, counted, depths, fixed, starts, hashes } = self;
        let (end, has_list) = (start + 64 * depths.len(), stages > planes::STAGES);
        let margin = if has_list { schedule::reach(stages).next_multiple_of(64) } else { 0 };
        let (origin, stop) = (start.saturating_sub(margin), (end + margin).min(text.len() + 1));

        let (mut at, mut count, mut dense) = (origin, 0, 0);
        while at < stop {
            let edge = [start, end].into_iter().find(|&edge| edge > at).unwrap_or(stop);
            let span = at..edge.min(stop).min(at + SPAN);
            let settled = fixed.planes.settle(isa, text, table, stages, span.clone());
            for (first, word) in
                (at - origin..).step_by(64).zip(if has_list { settled } else { &[] })
            {
                let level = isa.at_least(word, planes::STAGES as u8);
                count += list_ones::<14>(
                    level,
                    first as u32,
                    // A list that is too short is reported below.
                    starts.get_mut(count..).unwrap_or_default(),
                );
            }
            // A margin has no depths of its own.
            let own = depths.get_mut(at.wrapping_sub(start) / 64..).unwrap_or_default();
            crate::base::bits::copy(own, settled);
            for word in settled.iter().take(own.len().min(counted.saturating_sub(at) / 64)) {
                dense += isa.at_least(word, FIRST_CHECKED as u8).count_ones() as usize;
            }
            at = span.end;
        }

        fixed.dense += dense;

        let Some(len) = count.checked_sub(1) else { return };
        if len + PADDING > starts.len() {
            fixed.needed = len + PADDING;
            return;
        }
        hash_phrases(isa, text, origin, starts.get(..count).or_bug(), hashes);
        let mut phrases = Phrases { starts, hashes, len, origin };
        let mut writer = DepthWriter {
            depths: depths.as_flattened_mut(),
            offset: start - origin,
            kept: &mut [],
        };
        for (stage, size) in (planes::STAGES..stages).zip(&mut fixed.sizes) {
            phrases.stage::<I::Lanes, BITS, WORD>(isa, text, stage, &mut writer);
            let before = |at| phrases.boundaries().partition_point(|&b| origin + (b as usize) < at);
            *size += before(counted) - before(start);
        }
        writer.record(phrases.boundaries(), stages);
    }
}

/// Hashes the phrases between `boundaries`, unpacking the text a stretch at a time.
#[cfg_attr(not(small), inline(always))]
fn hash_phrases<const BITS: u32, const WORD: u32>(
    isa: impl Isa,
    text: Text<'_, BITS, WORD>,
    origin: usize,
    mut boundaries: &[u32],
    mut hashes: &mut [u32],
) {
    let mut spare = [[0; 8]; if ROOMY_STACK { 256 } else { 8 }];
    while let [first, _, ..] = *boundaries {
        let (first, reach) = (first / 8 * 8, 8 * spare.len() as u32 - 16);
        let count = if BITS == 8 {
            boundaries.len()
        } else {
            boundaries.partition_point(|&start| start <= first + reach)
        };
        let own = hashes.split_off_mut(..count.min(hashes.len())).or_bug();
        hash_from(
            text.as_bytes_from(isa, origin + first as usize, &mut spare),
            first,
            boundaries,
            own,
        );
        boundaries = boundaries.get(count..).or_bug();
    }
}

// Out of line, so that the loop has the registers to itself.
#[inline(never)]
fn hash_from<const WORD: u32>(
    bytes: Text<'_, 8, WORD>,
    first: u32,
    boundaries: &[u32],
    hashes: &mut [u32],
) {
    for (hash, &[start, end]) in hashes.iter_mut().zip(boundaries.array_windows()) {
        *hash = phrase_hash(bytes, (start - first) as usize, (end - start) as usize);
    }
}

/// A hash of a phrase of the planes' last level. Its length and first sixteen symbols tell it from
/// all others, since it has at most twelve symbols or a period of at most seven.
#[cfg_attr(not(small), inline(always))]
fn phrase_hash<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
) -> u32 {
    /// For each length, the bytes of two words that a phrase fills.
    #[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
    const FILLED: [[u64; 2]; 17] = {
        let (mut masks, mut len) = ([[0; 2]; 17], 1);
        while len <= 16 {
            masks[len] = [low_bits(8 * len), low_bits(8 * len.saturating_sub(8))];
            len += 1;
        }
        masks
    };
    let [first, second] = text.octets(start);
    let [in_first, in_second] = const { &FILLED }.get(len.min(16)).copied().or_bug();
    let hash = (first & in_first).wrapping_mul(0xff51_afd7_ed55_8ccd).rotate_left(29);
    let hash = (hash ^ second & in_second).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    (hash >> 32) as u32 ^ len as u32
}
