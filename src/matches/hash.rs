//! Hashes of contexts and of windows. They choose which pairs are compared, and decide nothing.

use crate::bits::mask::low_bits;
use crate::text::Text;

const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0d6e_8feb_8665_9fd9;

/// A hash of the `len` symbols from `start`, read a word at a time.
#[inline]
pub(super) fn of_context<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
) -> u64 {
    let per_word = Text::<BITS, WORD>::PER_WORD;
    (0..len).step_by(per_word).fold(BASE, |hash, offset| {
        let word = text.word(start + offset) & low_bits(per_word.min(len - offset) * BITS as usize);
        let product = u128::from(hash ^ word) * u128::from(MIX);
        (product as u64 ^ (product >> 64) as u64).wrapping_mul(MIX)
    })
}

/// Karp-Rabin hashes of windows of one length, asked for from left to right.
pub(super) struct Rolling<'a, const BITS: u32, const WORD: u32> {
    text: Text<'a, BITS, WORD>,
    len: usize,
    /// Minus `BASE` to the power of `len`.
    leaving: u64,
    /// The last window asked for, and its polynomial.
    last: Option<(usize, u64)>,
}

impl<'a, const BITS: u32, const WORD: u32> Rolling<'a, BITS, WORD> {
    pub(super) fn new(text: Text<'a, BITS, WORD>, len: usize) -> Self {
        let power = (0..usize::BITS).rev().fold(1, |power, bit| {
            times_plus(times_plus(power, power, 0), if len >> bit & 1 == 1 { BASE } else { 1 }, 0)
        });
        Self { text, len, leaving: PRIME - power, last: None }
    }

    /// The hash of the window at `start`. It costs the distance from the last one, or the window's
    /// length if that is less.
    #[inline]
    pub(super) fn at(&mut self, start: usize) -> u64 {
        let symbol = |at: usize| u64::from(self.text.symbol(at));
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
