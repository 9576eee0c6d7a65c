//! Levels: how far the plane around an anchor fits a pattern.
//!
//! The plane `x` is scrambled into `y`. The pattern's conditions are then taken in order, and the level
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

use super::LEAST_TAU;
use super::strands::Strands;
use crate::bits::word::Word;

/// The most symbols that a pattern reads.
pub(super) const SPAN: usize = 16;

#[derive(Clone)]
pub(super) struct Pattern<S> {
    strands: PhantomData<S>,
    /// A higher level counts as this one. It is 0 for a tau that has no levels.
    pub(super) top: u32,
    /// How far before its anchor a pattern's symbols start.
    pub(super) offset: usize,
}

impl<S: Strands> Pattern<S> {
    #[inline]
    pub(super) fn new(tau: usize, radius: usize) -> Self {
        // Without a top, the few passages that fit the pattern best would win wherever they recur.
        let rarest = if tau < 1024 { tau / 2 } else { tau / 4 };
        let top = if tau < LEAST_TAU { 0 } else { rarest.ilog2().clamp(5, SPAN as u32 - 3) };
        let offset = if S::BOTH { radius.min(SPAN / 2) } else { radius };
        Self { strands: PhantomData, top, offset }
    }

    /// The least level of a mark. A lower one counts as 0.
    #[inline(always)]
    pub(super) fn least(&self) -> u32 {
        self.top.max(6) - 3
    }

    /// What tells the level of a mark from [`SPAN`] bits of the plane that start with its pattern. It
    /// has no branch, and can run on vectors.
    #[inline(always)]
    pub(super) fn levels(&self) -> impl Fn(u32) -> u32 + use<S> {
        let (top, centre) = (self.top, if S::BOTH { self.centre() } else { 0 });
        // For each level above `top - 3`: the bits that it reads, and the pair that may both be set.
        let tests = [top - 2, top - 1, top].map(|level| {
            if !S::BOTH {
                return ((1 << level) - 1, 0);
            }
            let [first, last] = [1 << (centre - level / 2), 1 << (centre + level / 2)];
            (2 * last - first, if level.is_multiple_of(2) { first | last } else { 0 })
        });
        move |plane| {
            let wrong = Self::scramble(plane) ^ 1 << centre;
            let holds = |&(read, pair): &(u32, u32)| (wrong & read == 0) | (wrong & read == pair);
            tests.iter().fold(top - 3, |level, test| level + u32::from(holds(test)))
        }
    }

    /// Which patterns that start in `plane` have a `level` or more, from 3 to the top. The last
    /// [`SPAN`] bits of the result are arbitrary.
    #[inline(always)]
    pub(super) fn marks<W: Word>(&self, plane: W, level: u32) -> W {
        debug_assert!((3..=self.top).contains(&level));
        let y = Self::scramble(plane);
        if !S::BOTH {
            return y & !(any_of::<W, 4>(y, level - 1) >> 1);
        }
        let (centre, zeros) = (self.centre(), (level - 1) / 2);
        let ones = any_of::<W, 3>(y, zeros);
        // An odd level has no last pair that must be equal, and compares the centre with itself.
        let pair = if level.is_multiple_of(2) { zeros + 1 } else { 0 };
        let unequal = y >> (centre - pair) ^ y >> (centre + pair);
        y >> centre & !(ones >> (centre - zeros) | ones >> (centre + 1) | unequal)
    }

    #[inline(always)]
    fn scramble<W: Word>(x: W) -> W {
        if S::BOTH { x ^ x >> 3 } else { x ^ x >> 1 ^ x >> 3 }
    }

    /// The bit of `y` that reads as far before the anchor as after it.
    #[inline(always)]
    fn centre(&self) -> u32 {
        self.offset as u32 - 2
    }
}

/// Bit `i` tells whether any of the `count` bits from `i` is set; `count` is from 1 to `2^STEPS`.
#[inline(always)]
fn any_of<W: Word, const STEPS: usize>(mut bits: W, count: u32) -> W {
    let mut covered = 1;
    for _ in 0..STEPS {
        // Elsewhere, a fixed number of steps lets the compiler use vectors.
        if cfg!(small) && covered == count {
            break;
        }
        let step = covered.min(count - covered);
        (bits, covered) = (bits | bits >> step, covered + step);
    }
    bits
}
