//! Hashes of contexts and of L-mers. They choose which pairs are compared, and decide nothing.

use super::symbols::{chunk, per_chunk};
use crate::base::text::Text;

const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0d6e_8feb_8665_9fd9;

/// An L-mer of up to this many chunks is hashed afresh, which is quicker than starting to roll.
const FEW_CHUNKS: usize = 16;

/// A hash of the `len > 0` symbols from `start`, read a chunk at a time.
#[inline(always)]
pub(super) fn of_fragment<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
) -> u64 {
    let mix = |hash: u64, symbols: u64| {
        let product = u128::from(hash ^ symbols) * u128::from(MIX);
        product as u64 ^ (product >> 64) as u64
    };
    let (mut hash, mut at, mut left) = (BASE, start, len);
    while left > per_chunk(BITS) {
        hash = mix(hash, chunk(text, at, per_chunk(BITS)));
        (at, left) = (at + per_chunk(BITS), left - per_chunk(BITS));
    }
    mix(hash, chunk(text, at, left)).wrapping_mul(MIX)
}

/// Hashes of the L-mers of one text, asked for from left to right. Long ones are Karp-Rabin's.
#[derive(Clone, Copy)]
pub(super) struct Rolling {
    len: usize,
    /// Minus `BASE` to the power of `len`.
    leaving: u64,
    /// The last L-mer asked for, and its polynomial.
    last: Option<(usize, u64)>,
}

impl Rolling {
    pub(super) fn new(len: usize) -> Self {
        let power = (0..usize::BITS).rev().fold(1, |power, bit| {
            times_plus(times_plus(power, power, 0), if len >> bit & 1 == 1 { BASE } else { 1 }, 0)
        });
        Self { len, leaving: PRIME - power, last: None }
    }

    /// The hash of the L-mer at `start`. A long one costs the distance from the last one, or its
    /// length if that is less.
    #[inline]
    pub(super) fn at<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        start: usize,
    ) -> u64 {
        if self.len <= FEW_CHUNKS * per_chunk(BITS) {
            return of_fragment(text, start, self.len);
        }
        let symbol = |at: usize| u64::from(text.symbol(at));
        let value = match self.last {
            Some((last, value)) if start.wrapping_sub(last) < self.len => {
                (last..start).fold(value, |value, at| {
                    let change = times_plus(symbol(at), self.leaving, symbol(at + self.len));
                    times_plus(value, BASE, change)
                })
            }
            _ => (start..start + self.len).fold(0, |value, at| times_plus(value, BASE, symbol(at))),
        };
        self.last = Some((start, value));
        value.wrapping_mul(MIX)
    }
}

/// `a * b + c` modulo `PRIME`, for arguments below it.
#[inline]
fn times_plus(a: u64, b: u64, c: u64) -> u64 {
    let exact = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (exact as u64 & PRIME) + (exact >> 61) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}
