//! One bit for each position of a window, laid out so that a shift is only a load.
//!
//! The window is cut into eight segments of `rows` positions. Bit `b` of byte `r` stands for the
//! position `b * rows + r`, so the next position's bit is the same bit of the next byte.

use bytemuck::{Pod, Zeroable};

use crate::base::arch::Portable;
use crate::base::arch::vector::{Isa, Words};
use crate::base::bits::OrBug;

/// The most rows in a window. Microcontrollers trade speed for a small workspace.
pub(super) const ROWS: usize = if usize::BITS == 64 { 1024 } else { 64 };
/// The rows at each end that repeat those of the neighbouring segments.
const PAD: usize = 8;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Plane([u8; PAD + ROWS + PAD]);

/// A byte for each position of a window, in the text's order.
pub(super) type WindowBytes = [[u8; 64]; ROWS / 8];

/// The first row of each vector.
#[cfg_attr(not(small), inline(always))]
pub(super) fn vectors<I: Isa>(rows: usize) -> impl Iterator<Item = usize> {
    (0..rows.min(ROWS) / I::Words::BYTES).map(|vector| vector * I::Words::BYTES)
}

impl Plane {
    #[cfg_attr(not(small), inline(always))]
    fn read<I: Isa>(&self, isa: I, at: usize) -> I::Words {
        I::Words::read(isa, self.0.get(at..).or_bug())
    }

    /// The bits of the positions in a vector of rows.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn at<I: Isa>(&self, isa: I, row: usize) -> I::Words {
        self.read(isa, PAD + row)
    }

    /// The bits `count <= 8` positions later, as of the last [`wrap`](Self::wrap).
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn ahead<I: Isa>(&self, isa: I, row: usize, count: usize) -> I::Words {
        self.read(isa, PAD + row + count)
    }

    /// The bits `count <= 8` positions earlier, as of the last [`wrap`](Self::wrap).
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn behind<I: Isa>(&self, isa: I, row: usize, count: usize) -> I::Words {
        self.read(isa, PAD + row - count)
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn put(&mut self, row: usize, bits: impl Words) {
        bits.write(self.0.get_mut(PAD + row..).or_bug());
    }

    /// Brings the padding up to date. Outside the window all bits are 0.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn wrap(&mut self, rows: usize) {
        let (first, last) = (self.read(Portable, PAD), self.read(Portable, rows));
        (last << 1 & !EACH_BYTE).write(&mut self.0);
        self.put(rows, (first & !EACH_BYTE) >> 1);
    }

    /// Sets the bits of the window's first `count` positions, and clears the others.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn fill(&mut self, rows: usize, count: usize) {
        let segments = count.checked_div(rows).unwrap_or(0).min(8);
        let whole = ((1u32 << segments) - 1) as u8;
        let bytes = self.0.get_mut(PAD..PAD + rows).or_bug();
        bytes.fill(whole);
        bytes.iter_mut().take(count - segments * rows).for_each(|byte| *byte = whole << 1 | 1);
    }
}

/// Spreads bit `k` of each of `bytes` over `planes[k]`.
#[cfg_attr(not(small), inline(always))]
pub(super) fn split<I: Isa>(isa: I, rows: usize, bytes: &WindowBytes, planes: &mut [Plane]) {
    for row in vectors::<I>(rows) {
        let mut words = [I::Words::repeat(isa, 0); 8];
        for (segment, word) in words.iter_mut().enumerate() {
            let bytes = bytes.as_flattened().get(segment * rows.min(ROWS) + row..);
            *word = I::Words::read(isa, bytes.or_bug());
        }
        transpose::<I>(isa, &mut words);
        for (plane, word) in planes.iter_mut().zip(words) {
            plane.put(row, word);
        }
    }
}

/// [`split`] for packed bases, which fill two planes; false if there are too few, or the rows are no
/// whole vectors of them.
///
/// Bit `2 * s + k` of a packed byte is bit `k` of its base `s`, so one transposition serves four
/// vectors of rows.
#[inline(always)]
pub(super) fn split_bases<I: Isa>(
    isa: I,
    rows: usize,
    packed: &[u8],
    planes: &mut [Plane],
) -> bool {
    let width = I::Words::BYTES;
    if !rows.is_multiple_of(4 * width) || packed.len() < 2 * rows {
        return false;
    }
    for at in vectors::<I>(rows / 4) {
        let mut words = [I::Words::repeat(isa, 0); 8];
        for (segment, word) in words.iter_mut().enumerate() {
            *word = I::Words::read(isa, packed.get(segment * (rows / 4) + at..).or_bug());
        }
        transpose::<I>(isa, &mut words);
        let mut bytes = [[0; 64]; 8];
        words.into_iter().zip(&mut bytes).for_each(|(word, bytes)| word.write(bytes));
        let [a, b, c, d, e, f, g, h] = &bytes;
        for (plane, [a, b, c, d]) in planes.iter_mut().zip([[a, c, e, g], [b, d, f, h]]) {
            let out = plane.0.get_mut(PAD + 4 * at..PAD + 4 * (at + width)).or_bug();
            let bases = a.iter().zip(b).zip(c.iter().zip(d));
            for (four, ((&a, &b), (&c, &d))) in out.as_chunks_mut().0.iter_mut().zip(bases) {
                *four = [a, b, c, d];
            }
        }
    }
    true
}

/// The inverse of [`split`]; bits without a plane become 0.
#[cfg_attr(not(small), inline(always))]
pub(super) fn join<I: Isa>(isa: I, rows: usize, planes: &[Plane], bytes: &mut WindowBytes) {
    for row in vectors::<I>(rows) {
        let mut words = [I::Words::repeat(isa, 0); 8];
        for (word, plane) in words.iter_mut().zip(planes) {
            *word = plane.at(isa, row);
        }
        transpose::<I>(isa, &mut words);
        for (segment, word) in words.into_iter().enumerate() {
            let bytes = bytes.as_flattened_mut().get_mut(segment * rows.min(ROWS) + row..);
            word.write(bytes.or_bug());
        }
    }
}

/// In every byte, swaps bit `b` of `words[k]` with bit `k` of `words[b]`.
#[cfg_attr(not(small), inline(always))]
fn transpose<I: Isa>(isa: I, words: &mut [I::Words; 8]) {
    // Each pass swaps one bit of a word's number with that bit of a bit's number, and then turns
    // the words' numbers, so that all passes pair the same places.
    swap_halves::<I>(isa, words, 4, 0x0f);
    swap_halves::<I>(isa, words, 2, 0x33);
    swap_halves::<I>(isa, words, 1, 0x55);
}

#[cfg_attr(not(small), inline(always))]
fn swap_halves<I: Isa>(isa: I, words: &mut [I::Words; 8], step: u32, mask: u64) {
    let mask = I::Words::repeat(isa, mask * EACH_BYTE);
    let [a, b, c, d, e, f, g, h] = *words;
    for ([low, high], out) in
        [[a, e], [b, f], [c, g], [d, h]].into_iter().zip(words.as_chunks_mut().0)
    {
        let swapped = (low.shift_right(step) ^ high) & mask;
        *out = [low ^ swapped.shift_left(step), high ^ swapped];
    }
}
