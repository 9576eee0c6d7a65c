//! A rolling hash of a whole context: its symbols as the digits of a number in base 256, modulo a
//! prime. Unlike a sum, or a power of two as modulus, it tells apart the contexts of Fibonacci and
//! Thue-Morse words.

use crate::text::Text;

/// The prime is `2^32 - GAP`.
const GAP: u32 = 5;

/// The residues of fragments of one length.
#[derive(Clone)]
pub(super) struct Residue {
    len: usize,
    /// `256^len`.
    weight: u32,
    /// The last fragment's start and residue.
    last: Option<(usize, u32)>,
}

fn reduce(mut value: u64) -> u32 {
    for _ in 0..2 {
        value = (value >> 32) * u64::from(GAP) + u64::from(value as u32);
    }
    // Now `value < 2^32 + 25`, and adding the gap carries exactly if it has reached the prime.
    (value as u32).wrapping_add(GAP * ((value + u64::from(GAP)) >> 32) as u32)
}

/// Appends `count` symbols from `start` to the number `residue`.
#[cfg_attr(small, inline(never))]
fn extend<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    mut residue: u32,
    mut start: usize,
    count: usize,
) -> u32 {
    let end = start + count;
    while !cfg!(small) && end - start >= 8 {
        // `2^32` counts as `GAP`, and `2^64` as its square.
        let (digits, gap) = (text.octet(start).swap_bytes(), u64::from(GAP));
        let value =
            u64::from(residue) * gap * gap + (digits >> 32) * gap + u64::from(digits as u32);
        (residue, start) = (reduce(value), start + 8);
    }
    while start < end {
        let count = if cfg!(small) { 1 } else { (end - start).min(4) };
        let digits = (text.octet(start) as u32).swap_bytes() >> (32 - 8 * count);
        (residue, start) =
            (reduce(u64::from(residue) << (8 * count) | u64::from(digits)), start + count);
    }
    residue
}

impl Residue {
    pub(super) fn new(len: usize) -> Self {
        Self {
            len,
            weight: (0..len).fold(1, |weight, _| reduce(u64::from(weight) << 8)),
            last: None,
        }
    }

    /// The residue of the fragment at `start`. It costs the distance from the last one, or the
    /// length if that is less.
    pub(super) fn at<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        start: usize,
    ) -> u32 {
        let residue = match self.last {
            Some((before, residue)) if start.wrapping_sub(before) < self.len / 2 => {
                let longer = extend(text, residue, before + self.len, start - before);
                let dropped = extend(text, 0, before, start - before);
                reduce(
                    u64::from(longer)
                        + u64::from(dropped) * u64::from(GAP.wrapping_neg() - self.weight),
                )
            }
            _ => extend(text, 0, start, self.len),
        };
        self.last = Some((start, residue));
        residue
    }
}
