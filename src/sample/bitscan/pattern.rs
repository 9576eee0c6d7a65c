//! An anchor's score: how many conditions of a fixed bit pattern hold in the [plane](super::plane) around it.
//!
//! The plane `x` is scrambled into `y`. The pattern's conditions are then taken in order, and the score
//! is the number that hold before the first that does not.
//!
//! ```text
//!           scramble                            conditions
//! forward   y[i] = x[i] ^ x[i+1] ^ x[i+3]       1 0 0 0 ..., from the start of the anchor's context
//! both      y[i] = x[i] ^ x[i+3]                the bit at the anchor is 1; the two beside it are
//!                                               equal; they are 0; the next two are equal; ...
//! ```
//!
//! All constants here are part of the rules' definitions.

use core::marker::PhantomData;

use super::limits::LEAST_TAU;
use super::strands::Strands;
use crate::base::bits::word::Word;

/// The most symbols that a pattern reads.
pub(super) const SPAN: usize = 16;

/// The cap on scores, or 0 for a tau that is too small to use scores.
///
/// Without a cap, the few passages that fit the pattern best would win wherever they recur, and those
/// come in clusters, which makes the set larger.
#[inline]
pub(super) fn top_score(tau: usize) -> u32 {
    let rarest = if tau < 1024 { tau / 2 } else { tau / 4 };
    if tau < LEAST_TAU { 0 } else { (rarest | 1).ilog2().clamp(5, SPAN as u32 - 3) }
}

/// The least score that makes an anchor a mark. Lower scores count as 0.
#[inline(always)]
pub(super) fn least_score(top: u32) -> u32 {
    top.max(6) - 3
}

#[derive(Clone)]
pub(super) struct Pattern<S> {
    strands: PhantomData<S>,
    pub(super) top: u32,
    /// How far before its anchor a pattern's symbols start.
    pub(super) offset: usize,
}

impl<S: Strands> Pattern<S> {
    #[inline]
    pub(super) fn new(tau: usize, radius: usize) -> Self {
        let top = top_score(tau);
        let offset = if S::BOTH { radius.min(SPAN / 2) } else { radius };
        Self { strands: PhantomData, top, offset }
    }

    /// A branch-free function that gives a mark's score from the [`SPAN`] bits of the plane at the start
    /// of its pattern.
    #[inline(always)]
    pub(super) fn scores(&self, on_vectors: bool) -> impl Fn(u32) -> u32 + use<S> {
        let (top, centre) = (self.top, if S::BOTH { self.centre() } else { 0 });
        // The bits that a score reads, and the pair among them that may both be set.
        let test = |score: u32| {
            if !S::BOTH {
                return ((1 << score) - 1, 0);
            }
            let [first, last] = [1 << (centre - score / 2), 1 << (centre + score / 2)];
            (2 * last - first, if score.is_multiple_of(2) { first | last } else { 0 })
        };
        let (a, b, c) = (test(top - 2), test(top - 1), test(top));
        move |plane| {
            let wrong = Self::scramble(plane) ^ 1 << centre;
            if !S::BOTH && !on_vectors {
                return (wrong | 1 << top).trailing_zeros();
            }
            let holds =
                |(read, pair): (u32, u32)| u32::from((wrong & read == 0) | (wrong & read == pair));
            top - 3 + holds(a) + holds(b) + holds(c)
        }
    }

    /// A matcher for the anchors that have at least this `score`, which is from 3 to the cap.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn matcher(&self, score: u32) -> Matcher<S> {
        debug_assert!((3..=self.top).contains(&score));
        let zeros = if S::BOTH { (score - 1) / 2 } else { score - 1 };
        // The pattern's zeros are tested by shifts and ORs. Each shift doubles the number of bits tested.
        let step = |covered: u32| zeros.saturating_sub(covered).min(covered);
        // An odd score has no last pair that must be equal, and compares the centre with itself.
        let pair = if score.is_multiple_of(2) { zeros + 1 } else { 0 };
        let (steps, centre) = ([step(1), step(2), step(4), step(8)], self.centre());
        Matcher { strands: PhantomData, steps, centre, zeros, pair }
    }

    #[inline(always)]
    fn scramble<W: Word>(x: W) -> W {
        if S::BOTH { x ^ x >> 3 } else { x ^ x >> 1 ^ x >> 3 }
    }

    /// The index of the bit of `y` whose symbols lie symmetrically around the anchor.
    #[inline(always)]
    fn centre(&self) -> u32 {
        self.offset as u32 - 2
    }
}

/// Matches the pattern up to one score, at a word of positions at once.
#[derive(Clone)]
pub(super) struct Matcher<S> {
    strands: PhantomData<S>,
    steps: [u32; 4],
    /// Only for both strands: the pattern's centre, the zeros on each side of it, and how far from it
    /// the pair lies that must be equal.
    centre: u32,
    zeros: u32,
    pair: u32,
}

impl<S: Strands> Matcher<S> {
    /// Sets bit `i` if the pattern matches from bit `i` of `plane`. The last [`SPAN`] bits are arbitrary.
    #[inline(always)]
    pub(super) fn marks<W: Word>(&self, plane: W) -> W {
        let Self { steps: [a, b, c, d], centre, zeros, pair, .. } = *self;
        let (y, spread) = (Pattern::<S>::scramble(plane), |bits: W, step| bits | bits >> step);
        // Bit `i` of `ones` tells whether `y` has a 1 where zeros that start at `i` would lie.
        if !S::BOTH {
            let ones = spread(spread(spread(spread(y, 1), b), c), d);
            return y & !(ones >> 1);
        }
        let ones = spread(spread(spread(y, a), b), c);
        let unequal = y >> (centre - pair) ^ y >> (centre + pair);
        y >> centre & !(ones >> (centre - zeros) | ones >> (centre + 1) | unequal)
    }
}
