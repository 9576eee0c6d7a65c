//! The first stages of the hashed cut, as bit operations on planes.
//!
//! A *plane* holds one yes-or-no fact for each position of a window. While the phrases that may merge
//! have at most six symbols, a round is a short formula over shifted planes. With `B` for the boundaries:
//!
//! ```text
//! phrase(i, l) = B[i] and B[i + l], and no B between them
//! square(i, l) = the l symbols before i equal the l symbols from i
//!
//! even round: clear B[i] if phrase(i - l, l) and phrase(i, l) and square(i, l), for a short l
//! odd round:  clear B[i] if a short left phrase ends at i and a short right one starts there
//! ```
//!
//! A phrase's side is a parity of its symbols' bits, with other bits for each stage and offset. Four more
//! planes count, in binary, the stages that each position survives.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use static_assertions::const_assert;

use super::plane::{self, Plane, ROWS, WindowBytes, vectors};
use crate::base::arch::vector::{Isa, Words};
use crate::base::bits::OrBug;
use crate::base::text::Text;
use crate::sample::recompression::contexts::ContextTable;
use crate::sample::recompression::schedule::{self, const_reach};

/// The stages that run on planes: as many as four planes can count.
pub(super) const STAGES: usize = 15;
/// The longest phrase that they merge.
const LONGEST: usize = 6;
/// The positions at each edge of a window that only serve as context.
const MARGIN: usize = 128;
/// The positions that one window settles.
pub(super) const SPAN: usize = 8 * ROWS - 2 * MARGIN;

const_assert!(const_reach::<STAGES>() <= MARGIN);

/// The sets of a symbol's bits whose parities make up sides. Together they tell any two
/// bytes apart, and the first three tell A, C, G and T apart, as letters or as 0 to 3.
const PARITIES: [u16; 8] = [0xfc35, 0x67c2, 0x888b, 0x6165, 0xca4e, 0xf59b, 0x4dad, 0x1416];

/// The parity that the symbol at `offset` of a phrase adds to its side, and whether negated.
#[cfg_attr(not(small), inline(always))]
const fn term(stage: usize, offset: usize) -> (usize, bool) {
    if stage < 6 {
        // Single symbols meet three parities both ways round: any two nucleotides merge.
        return (stage % 3, stage >= 3);
    }
    let hash = ((8 * stage + offset) as u32).wrapping_mul(0x2c1b_3c6d);
    let hash = (hash ^ hash >> 15).wrapping_mul(0x297a_2d39);
    ((hash >> 29) as usize, hash >> 28 & 1 == 1)
}

/// Whether a phrase of just `symbol` is on the right side in `stage`.
pub(super) fn symbol_is_right(symbol: u16, stage: usize) -> bool {
    let (parity, negated) = term(stage, 0);
    PARITIES.get(parity).is_some_and(|bits| ((symbol & bits).count_ones() % 2 == 1) != negated)
}

/// The working memory for one window.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Planes {
    /// The window's symbols at first, and its depths in the end.
    bytes: WindowBytes,
    /// The symbols' bits. Once they are read, the first four count the stages that each position
    /// survives.
    bits: [Plane; 16],
    parities: [Plane; PARITIES.len()],
    /// In plane `l - 1`: the `l` symbols before the position equal the `l` from it.
    squares: [Plane; LONGEST],
    boundaries: Plane,
    after_even: Plane,
    /// The starts of short phrases on each side of the cut.
    left: Plane,
    right: Plane,
}

impl Planes {
    /// The depths, up to `stages` or [`STAGES`], of the at most [`SPAN`] positions in `span`, which starts at
    /// a multiple of 64. The text's two ends count as boundaries.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn settle<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        table: &ContextTable<'_>,
        stages: usize,
        span: Range<usize>,
    ) -> &[[u8; 64]] {
        let origin = span.start.saturating_sub(MARGIN);
        let rows = (span.end + MARGIN - origin).div_ceil(8).next_multiple_of(I::Words::BYTES);
        self.read_text(isa, text, origin, rows);
        self.derive::<I, BITS>(isa, rows);
        self.boundaries.fill(rows, text.len() + 1 - origin);
        self.bits.iter_mut().take(4).for_each(|depths| depths.fill(rows, 0));
        if ContextTable::suits(BITS) && table.stages() > 0 {
            self.read_table(isa, text, table, origin, rows);
        }
        self.boundaries.wrap(rows);

        for stage in table.stages()..stages.min(STAGES) {
            // A constant limit unrolls the loops, which is not worth a microcontroller's flash.
            match (cfg!(small), schedule::limit(stage)) {
                (false, 1) => self.stage(isa, rows, stage, 1),
                (false, 2) => self.stage(isa, rows, stage, 2),
                (false, 3) => self.stage(isa, rows, stage, 3),
                (false, 4) => self.stage(isa, rows, stage, 4),
                (false, 5) => self.stage(isa, rows, stage, 5),
                (false, _) => self.stage(isa, rows, stage, LONGEST),
                (true, limit) => self.stage(isa, rows, stage, limit.clamp(1, LONGEST)),
            }
        }

        plane::join(isa, rows, self.bits.get(..4).or_bug(), &mut self.bytes);
        let words = (span.start - origin) / 64..(span.end - origin).div_ceil(64);
        self.bytes.get(words).or_bug()
    }

    #[cfg_attr(not(small), inline(always))]
    fn read_text<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        origin: usize,
        rows: usize,
    ) {
        let bits = self.bits.get_mut(..BITS as usize).or_bug();
        // Only packed bases use this, and for other symbols it may be out of range.
        let packed = text.as_packed().get(origin / 4..).unwrap_or_default();
        let is_read = BITS == 2 && !cfg!(small) && plane::split_bases(isa, rows, packed, bits);
        for (shift, planes) in [0, 8].into_iter().zip(bits.chunks_mut(8)).filter(|_| !is_read) {
            let bytes = self.bytes.as_flattened_mut().get_mut(..8 * rows).or_bug();
            if BITS <= 8 {
                text.unpack_with(isa, origin, bytes.as_chunks_mut().0);
            } else {
                (origin..)
                    .zip(bytes)
                    .for_each(|(at, byte)| *byte = (text.symbol(at) >> shift) as u8);
            }
            plane::split(isa, rows, &self.bytes, planes);
        }
        bits.iter_mut().for_each(|plane| plane.wrap(rows));
    }

    /// Works out the parities and the squares.
    #[cfg_attr(not(small), inline(always))]
    fn derive<I: Isa, const BITS: u32>(&mut self, isa: I, rows: usize) {
        let zero = I::Words::repeat(isa, 0);
        for row in vectors::<I>(rows) {
            let (mut parities, mut differs) = ([zero; PARITIES.len()], [zero; LONGEST]);
            // Unrolled by hand, so that the tests on `PARITIES` are decided at compile time.
            macro_rules! each_bit {
                ($($bit:literal)+) => {$(
                    if $bit < BITS && !cfg!(small) {
                        self.add_bit(isa, row, $bit, &mut parities, &mut differs);
                    }
                )+};
            }
            each_bit!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            for bit in (0..BITS as usize).filter(|_| cfg!(small)) {
                self.add_bit(isa, row, bit, &mut parities, &mut differs);
            }
            for (plane, parity) in self.parities.iter_mut().zip(parities) {
                plane.put(row, parity);
            }
            for (plane, differs) in self.squares.iter_mut().zip(differs) {
                plane.put(row, !differs);
            }
        }
        self.parities.iter_mut().chain(&mut self.squares).for_each(|plane| plane.wrap(rows));

        // So far single symbols were compared. Going forwards, `ahead` still sees those.
        for row in vectors::<I>(rows) {
            for (len, plane) in (1..LONGEST + 1).zip(&mut self.squares).skip(1) {
                let mut square = !zero;
                for offset in 0..len {
                    square = square & plane.ahead(isa, row, offset);
                }
                plane.put(row, square);
            }
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn add_bit<I: Isa>(
        &self,
        isa: I,
        row: usize,
        bit: usize,
        parities: &mut [I::Words; PARITIES.len()],
        differs: &mut [I::Words; LONGEST],
    ) {
        let Some(plane) = self.bits.get(bit).none_is_bug() else { return };
        let bits = plane.at(isa, row);
        for (parity, members) in parities.iter_mut().zip(PARITIES) {
            if members >> bit & 1 == 1 {
                *parity = *parity ^ bits;
            }
        }
        for (len, differs) in (1..LONGEST + 1).zip(differs) {
            *differs = *differs | bits ^ plane.behind(isa, row, len);
        }
    }

    /// Takes the outcome of the first stages from `table`.
    #[cfg_attr(not(small), inline(always))]
    fn read_table<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        table: &ContextTable<'_>,
        origin: usize,
        rows: usize,
    ) {
        for (word, bytes) in self.bytes.iter_mut().enumerate().take(rows / 8) {
            *bytes = table.depths(text, origin + 64 * word);
        }
        let depths = self.bits.get_mut(..4).or_bug();
        plane::split(isa, rows, &self.bytes, depths);
        for row in vectors::<I>(rows) {
            // No depth is greater than the table's, so only that one has all its bits.
            let mut deepest = !I::Words::repeat(isa, 0);
            for (_, plane) in
                depths.iter().enumerate().filter(|(bit, _)| table.stages() >> bit & 1 == 1)
            {
                deepest = deepest & plane.at(isa, row);
            }
            self.boundaries.put(row, deepest);
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn stage<I: Isa>(&mut self, isa: I, rows: usize, stage: usize, limit: usize) {
        self.even_round(isa, rows, limit, stage == 0);
        self.take_sides(isa, rows, limit, stage);
        self.odd_round(isa, rows, limit);
        // Levels are nested, so bit `b` of a depth flips at every `2^b`-th one.
        for plane in self.bits.iter_mut().take((stage + 1).trailing_zeros() as usize + 1) {
            for row in vectors::<I>(rows) {
                plane.put(row, plane.at(isa, row) ^ self.boundaries.at(isa, row));
            }
        }
    }

    /// Removes the boundaries between equal phrases of up to `limit` symbols.
    #[cfg_attr(not(small), inline(always))]
    fn even_round<I: Isa>(&mut self, isa: I, rows: usize, limit: usize, first: bool) {
        for row in vectors::<I>(rows) {
            let mut kept = self.boundaries.at(isa, row);
            let mut open = kept;
            for (len, squares) in (1..limit + 1).zip(&self.squares) {
                let end = self.boundaries.ahead(isa, row, len);
                // Equal text between boundaries is parsed alike, so if one half of the square is
                // a phrase then so is the other. The first round leaves no equal single symbols.
                if len > 1 || limit == 1 && first {
                    let start = self.boundaries.behind(isa, row, len);
                    kept = kept & !(open & end & start & squares.at(isa, row));
                }
                open = open & !end;
            }
            self.after_even.put(row, kept);
        }
        self.after_even.wrap(rows);
    }

    #[cfg_attr(not(small), inline(always))]
    fn take_sides<I: Isa>(&mut self, isa: I, rows: usize, limit: usize, stage: usize) {
        let zero = I::Words::repeat(isa, 0);
        let mut terms = [(&self.after_even, zero); LONGEST];
        for (offset, slot) in terms.iter_mut().enumerate().take(limit) {
            let (parity, negated) = term(stage, offset);
            if let Some(plane) = self.parities.get(parity).none_is_bug() {
                *slot = (plane, if negated { !zero } else { zero });
            }
        }
        for row in vectors::<I>(rows) {
            let starts = self.after_even.at(isa, row);
            // `open` holds the starts of the phrases that are longer than `offset`.
            let (mut open, mut side) = (starts, zero);
            for (offset, &(parity, negation)) in terms.iter().enumerate().take(limit) {
                side = side ^ open & (parity.ahead(isa, row, offset) ^ negation);
                open = open & !self.after_even.ahead(isa, row, offset + 1);
            }
            self.left.put(row, starts & !open & !side);
            self.right.put(row, side & !open);
        }
        self.left.wrap(rows);
    }

    /// Removes the boundaries between a left phrase and a right one.
    #[cfg_attr(not(small), inline(always))]
    fn odd_round<I: Isa>(&mut self, isa: I, rows: usize, limit: usize) {
        for row in vectors::<I>(rows) {
            let mut after_left = self.left.behind(isa, row, limit);
            for len in (1..limit).rev() {
                let nearer = self.after_even.behind(isa, row, len);
                after_left = after_left & !nearer | self.left.behind(isa, row, len);
            }
            let merged = after_left & self.right.at(isa, row);
            self.boundaries.put(row, self.after_even.at(isa, row) & !merged);
        }
        self.boundaries.wrap(rows);
    }
}
