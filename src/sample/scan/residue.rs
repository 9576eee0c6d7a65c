//! A rolling hash of a whole context: its symbols as the digits of a number in base 256, modulo a
//! prime. Unlike a sum, or a power of two as modulus, it tells apart the contexts of Fibonacci and
//! Thue-Morse words.
//!
//! With 64-bit words a step takes eight symbols, or up to 32 of a text of bytes. With shorter ones it takes one, in 32 bits.

use crate::base::arch::ROOMY_STACK;
use crate::base::bits::OrBug;
use crate::base::text::Text;

/// The prime is `2^32 - GAP`.
const GAP: u32 = 5;

/// The bases of each byte as digits.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
static FOUR_BASES: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = (byte as u32 & 3) << 24 | table[byte >> 2] >> 8;
        byte += 1;
    }
    table
};

/// The bytes that a step takes with no loop.
const BLOCK: usize = 32;

/// The residues of the powers of 256.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
static BYTE_POWERS: [u32; BLOCK + 1] = {
    let (mut table, mut count) = ([1; BLOCK + 1], 1);
    while count <= BLOCK {
        table[count] = (table[count - 1] as u64 * 256 % GAP.wrapping_neg() as u64) as u32;
        count += 1;
    }
    table
};

/// The residues of fragments of one length.
#[derive(Clone, Copy)]
pub(super) struct Residue {
    len: usize,
    /// `-256^len`, which takes a fragment's first symbol out; 0 until it is needed.
    weight: u32,
    /// The last fragment's start, and a number that is congruent to its residue.
    start: usize,
    value: u64,
}

impl Residue {
    #[inline]
    pub(super) fn new(len: usize) -> Self {
        Self { len, weight: 0, start: usize::MAX / 2, value: 0 }
    }

    /// The residue of the fragment at `start`. It costs the distance from the last one, or the
    /// length if that is less.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn at<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        start: usize,
    ) -> u32 {
        if WORD == 64 && self.len <= 8 {
            return least(fold(fold(digits(text, start, self.len))));
        }
        let distance = start.wrapping_sub(self.start);
        if distance >= self.len / 2 {
            self.value = afresh(text, start, self.len);
        } else {
            if self.weight == 0 {
                self.weight = weight(self.len);
            }
            self.roll(text, start);
        }
        self.start = start;
        if WORD == 64 { least(fold(self.value)) } else { least_of_32(self.value as u32) }
    }

    #[cfg_attr(not(small), inline(always))]
    fn roll<const BITS: u32, const WORD: u32>(&mut self, text: Text<'_, BITS, WORD>, start: usize) {
        let (mut at, weight) = (self.start, self.weight);
        while at < start {
            let count = (start - at).min(BLOCK);
            if let Some(dropped) = block(text, at + count, count)
                && let Some(new) = block(text, at + count + self.len, count)
            {
                let shifted =
                    u128::from(self.value) * u128::from(BYTE_POWERS.get(count).copied().or_bug());
                self.value =
                    fold(new + fold_wide(shifted + u128::from(dropped) * u128::from(weight)));
                at += count;
            } else if WORD == 64 {
                let count = (start - at).min(8);
                let dropped = u128::from(digits(text, at, count)) * u128::from(weight);
                self.value = append(
                    self.value,
                    count,
                    fold(digits(text, at + self.len, count)) + fold_wide(dropped),
                );
                at += count;
            } else {
                let [dropped, new] = [at, at + self.len].map(|at| u32::from(text.byte(at)));
                let value = add(self.value as u32, dropped * (weight >> 8));
                self.value = add(times_256(value), dropped * (weight & 0xff) + new).into();
                at += 1;
            }
        }
    }
}

/// A number that is congruent to the residue of `len` symbols from `start`.
#[inline(never)]
fn afresh<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    len: usize,
) -> u64 {
    if WORD != 64 {
        let bytes = (start..start + len).map(|at| text.byte(at));
        return bytes.fold(0, |value, byte| add(times_256(value), byte.into())).into();
    }
    let head = (len + BLOCK - 1) % BLOCK + 1;
    if let Some(first) = block(text, start + head, head) {
        let rest = text.as_packed().get(start + head..start + len).or_bug().as_chunks().0;
        return rest
            .iter()
            .fold(fold(first), |value, bytes| fold(value * 390_625 + of_block(bytes, &[0xff; _])));
    }
    let head = (len + 7) % 8 + 1;
    let (mut value, mut at) = (fold(digits(text, start, head)), start + head);
    // Packed bases go by table, four at a time. `256^4` counts as 5.
    while BITS == 2 && !cfg!(small) && start + len - at >= 24 {
        let [bytes @ .., _, _] = text.bases(at).to_le_bytes();
        let digits = |byte: u8| {
            FOUR_BASES.get(usize::from(byte)).copied().none_is_bug().map_or(0, u64::from)
        };
        let sum = bytes.into_iter().fold(0, |sum, byte| 5 * sum + digits(byte));
        (value, at) = (fold(value * 15_625 + sum), at + 24);
    }
    // Four words a step shorten the chain of multiplications. `256^8` counts as 25.
    while start + len - at >= 32 {
        let word = |number: usize| fold(digits(text, at + 8 * number, 8));
        let words = word(0) * 15_625 + word(1) * 625 + word(2) * 25 + word(3);
        (value, at) = (fold(value * 390_625 + words), at + 32);
    }
    (at..start + len)
        .step_by(8)
        .fold(value, |value, at| append(value, 8, fold(digits(text, at, 8))))
}

/// The `count <= BLOCK` symbols before `end`, as a congruent number under 2^50. It needs a text of bytes that has a
/// whole block there.
#[inline(always)]
fn block<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    end: usize,
    count: usize,
) -> Option<u64> {
    static MASKS: [[u8; BLOCK]; 2] = [[0; _], [0xff; _]];
    if BITS != 8 || WORD != 64 || !ROOMY_STACK {
        return None;
    }
    let bytes = text.as_packed().get(..end)?.last_chunk()?;
    Some(of_block(bytes, MASKS.as_flattened().get(count..)?.first_chunk()?))
}

/// `256^8` counts as 25.
#[inline(always)]
fn of_block(bytes: &[u8; BLOCK], mask: &[u8; BLOCK]) -> u64 {
    let mut value = 0;
    for (&bytes, &mask) in bytes.as_chunks().0.iter().zip(mask.as_chunks().0) {
        value =
            25 * value + fold(u64::from_be(u64::from_ne_bytes(bytes) & u64::from_ne_bytes(mask)));
    }
    value
}

#[cold]
fn weight(len: usize) -> u32 {
    let power = (0..len / 4).fold(1 << (len % 4 * 8), |power, _| {
        let twice = add(power, power);
        add(add(twice, twice), power)
    });
    GAP.wrapping_neg() - least_of_32(power)
}

/// From 1 to 8 symbols as a number.
#[inline(always)]
fn digits<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    count: usize,
) -> u64 {
    text.octet(start).swap_bytes().wrapping_shr(64 - 8 * count as u32)
}

/// `value * 256^count + tail`, as a number under 2^35. So is `value`, and `tail` is under 2^40.
#[inline(always)]
fn append(value: u64, count: usize, tail: u64) -> u64 {
    const POWERS: [u32; 8] = [25, 1 << 8, 1 << 16, 1 << 24, 5, 5 << 8, 5 << 16, 5 << 24];
    fold(value * u64::from(POWERS.get(count % 8).copied().or_bug()) + tail)
}

/// A congruent number under 2^35: `2^32` counts as `GAP`.
#[inline(always)]
fn fold(value: u64) -> u64 {
    (value >> 32) * u64::from(GAP) + u64::from(value as u32)
}

/// A congruent number under 2^38, for a `value` under 2^96.
#[inline(always)]
fn fold_wide(value: u128) -> u64 {
    (value >> 64) as u64 * u64::from(GAP * GAP) + fold(value as u64)
}

/// The residue of a `value` under twice the prime.
#[inline(always)]
fn least(value: u64) -> u32 {
    // Adding the gap carries exactly if the value has reached the prime.
    (value as u32).wrapping_add(GAP * ((value + u64::from(GAP)) >> 32) as u32)
}

#[inline(always)]
fn least_of_32(value: u32) -> u32 {
    value.checked_sub(GAP.wrapping_neg()).unwrap_or(value)
}

/// A number that is congruent to the sum.
#[inline]
fn add(a: u32, b: u32) -> u32 {
    let (sum, carry) = a.overflowing_add(least_of_32(b));
    if carry { sum + GAP } else { sum }
}

#[inline]
fn times_256(value: u32) -> u32 {
    add(value << 8, (value >> 24) * GAP)
}
