//! What the two bitscan rules do differently, apart from their [patterns](super::pattern).

use core::ops::Range;

use super::limits::LEAST_TAU;
use crate::base::arch::Portable;
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::base::text::rank::{REACH, of_halves};
use crate::sample::canonical::anchors::{Canonical, FAR, Strandless};
use crate::sample::canonical::letters::{base_codes, is_base};
use crate::sample::canonical::rank::rank;
use crate::sample::scan::anchors::Scan;
use crate::sample::window::rule::{Priorities, WindowRule};

/// The priorities of the rule that `S` adds scores to.
pub(super) type Base<'a, S, const BITS: u32, const WORD: u32> =
    <<S as Strands>::Base as WindowRule>::Priorities<'a, BITS, WORD>;

/// The eight symbols around a position, a byte each. Those of 2 bits stay packed, in the low half of
/// the first word.
pub(super) enum Middle<const BITS: u32> {}

impl<const BITS: u32> Middle<BITS> {
    /// Reads whole bytes. Packed symbols may start within the first, until `align` shifts them.
    #[inline(always)]
    pub(super) fn read<const WORD: u32>(text: Text<'_, BITS, WORD>, position: usize) -> [u32; 2] {
        match BITS {
            2 => [text.eight_bases(position / 4 * 4 - REACH), 0],
            8 => {
                let bytes = text
                    .as_packed()
                    .get(position - REACH..position + REACH)
                    .and_then(<[u8]>::first_chunk);
                let [a, b, c, d, after @ ..]: [u8; 8] = bytes.copied().or_bug();
                [u32::from_le_bytes([a, b, c, d]), u32::from_le_bytes(after)]
            }
            _ => text.halves(position, REACH),
        }
    }

    /// Shifts the result of `read` into place. Only the two low bits of `position` matter.
    #[inline(always)]
    pub(super) fn align([first, second]: [u32; 2], position: u32) -> [u32; 2] {
        [if BITS == 2 { first >> (position % 4 * 2) } else { first }, second]
    }
}

pub(crate) trait Strands: Clone {
    /// Whether both strands of DNA are sampled alike.
    const BOTH: bool;

    /// The rule that orders the anchors of one score, and so decides a window with no mark.
    type Base: WindowRule;

    /// Whether the symbols in `span` may form a pattern.
    fn admits<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        span: Range<usize>,
    ) -> bool;

    /// The base rule's rank of a mark, from the [`Middle`] of its context. For other anchors it may be wrong.
    fn rank_of_mark<const BITS: u32>(middle: [u32; 2]) -> u16;

    /// The hash that orders anchors of equal score and rank. Only [`Both`] reads `is_mark`.
    fn tie_break<const BITS: u32, const WORD: u32>(
        base: &mut Base<'_, Self, BITS, WORD>,
        position: usize,
        is_mark: bool,
    ) -> u32;
}

/// The bitscan rule, which reads the forward strand alone.
#[derive(Clone)]
pub(crate) enum Forward {}

impl Strands for Forward {
    const BOTH: bool = false;

    type Base = Scan;

    #[inline(always)]
    fn admits<const BITS: u32, const WORD: u32>(_: Text<'_, BITS, WORD>, _: Range<usize>) -> bool {
        true
    }

    #[inline(always)]
    fn rank_of_mark<const BITS: u32>(middle: [u32; 2]) -> u16 {
        let spread = |four: u32| {
            let pairs = (four & 0x0f) | (four & 0xf0) << 12;
            (pairs | pairs << 6) & 0x0303_0303
        };
        let [before, after] =
            if BITS == 2 { [spread(middle[0]), spread(middle[0] >> 8)] } else { middle };
        (of_halves(Portable, before, after) >> 16) as u16
    }

    #[inline(always)]
    fn tie_break<const BITS: u32, const WORD: u32>(
        base: &mut Base<'_, Self, BITS, WORD>,
        position: usize,
        _: bool,
    ) -> u32 {
        base.tie_break(position)
    }
}

/// The canonical bitscan rule, which samples both strands alike.
#[derive(Clone)]
pub(crate) enum Both {}

impl Strands for Both {
    const BOTH: bool = true;

    type Base = WideCanonical;

    /// Only bases may form a pattern. Complementing flips their bits of the plane, but not that of an N.
    #[inline(always)]
    fn admits<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        span: Range<usize>,
    ) -> bool {
        let are_bases = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & is_base(byte));
        BITS == 2 || text.as_packed().get(span).none_is_bug().is_some_and(are_bases)
    }

    #[inline(always)]
    fn rank_of_mark<const BITS: u32>([before, after]: [u32; 2]) -> u16 {
        let forward =
            if BITS == 2 { before } else { base_codes(before) | base_codes(after) << 8 } as u16;
        let backward = (!forward).swap_bytes();
        let backward = (backward & 0x0f0f) << 4 | backward >> 4 & 0x0f0f;
        rank(forward, (backward & 0x3333) << 2 | backward >> 2 & 0x3333, REACH)
    }

    #[inline(always)]
    fn tie_break<const BITS: u32, const WORD: u32>(
        base: &mut Strandless<'_, BITS, WORD>,
        position: usize,
        is_mark: bool,
    ) -> u32 {
        if base.radius() == FAR || is_mark { base.hash(position) } else { 0 }
    }
}

/// The canonical rule, with a radius that has room for a pattern.
#[derive(Clone)]
pub(crate) enum WideCanonical {}

impl WindowRule for WideCanonical {
    type Priorities<'a, const BITS: u32, const WORD: u32> = Strandless<'a, BITS, WORD>;

    #[cfg(vectors)]
    const BLOCK_MINIMA_TAU: usize = Canonical::BLOCK_MINIMA_TAU;

    #[inline]
    fn priorities<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        tau: usize,
    ) -> Strandless<'_, BITS, WORD> {
        match tau {
            ..LEAST_TAU => Canonical::priorities(text, tau),
            _ => Strandless::new(text, (tau / 16).clamp(REACH, FAR)),
        }
    }
}
