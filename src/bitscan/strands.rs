//! What the two bitscan rules do differently, apart from their [patterns](super::pattern).

use core::ops::Range;

use super::LEAST_TAU;
use crate::canonical::anchors::{Canonical, FAR, Strandless};
use crate::canonical::letters::is_base;
use crate::canonical::rank::rank;
use crate::scan::anchors::Scan;
use crate::text::Text;
use crate::text::rank::REACH;
use crate::window::rule::{Priorities, WindowRule};

/// The priorities of the rule that `S` adds levels to.
pub(super) type Base<'a, S, const BITS: u32, const WORD: u32> =
    <<S as Strands>::Base as WindowRule>::Priorities<'a, BITS, WORD>;

pub(crate) trait Strands: Clone {
    /// Whether both strands of DNA are sampled alike.
    const BOTH: bool;

    /// The rule that orders the anchors of one level, and so decides a window with no mark.
    type Base: WindowRule;

    /// Whether a pattern that reads the symbols in `span` counts.
    fn admits<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        span: Range<usize>,
    ) -> bool;

    /// The base rule's rank, by a way that is quicker and that may be right for marks only.
    fn rank_of_mark<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        position: usize,
    ) -> u16;

    /// The tie-break. `is_mark` need be right only for both strands.
    fn tie_break<const BITS: u32, const WORD: u32>(
        base: &mut Base<'_, Self, BITS, WORD>,
        position: usize,
        is_mark: bool,
    ) -> u32;
}

/// The bitscan rule's.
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
    fn rank_of_mark<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        position: usize,
    ) -> u16 {
        text.rank_within(position, REACH)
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

/// The canonical bitscan rule's.
#[derive(Clone)]
pub(crate) enum Both {}

impl Strands for Both {
    const BOTH: bool = true;

    type Base = WideCanonical;

    /// Complementing flips the plane only where it stands for bases: N is its own complement.
    #[inline(always)]
    fn admits<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        span: Range<usize>,
    ) -> bool {
        let are_bases = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & is_base(byte));
        BITS == 2 || text.as_packed().get(span).is_some_and(are_bases)
    }

    #[inline(always)]
    fn rank_of_mark<const BITS: u32, const WORD: u32>(
        text: Text<'_, BITS, WORD>,
        position: usize,
    ) -> u16 {
        let forward = if BITS == 2 {
            text.bases(position - REACH) as u16
        } else {
            let [before, after] = [position - REACH, position].map(|at| pack(text.quartet(at)));
            u16::from_le_bytes([before, after])
        };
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

/// The codes of four bases, which are letters or codes in a byte each.
#[inline(always)]
fn pack(bases: u32) -> u8 {
    let letters = (bases >> 6 & 0x0101_0101) * 3;
    let codes = (bases >> 1 ^ bases >> 2) & letters | bases & !letters & 0x0303_0303;
    (codes.wrapping_mul(0x0104_1040) >> 24) as u8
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
