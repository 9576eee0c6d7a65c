//! The first stages of the hashed cut, as bit operations on masks.
//!
//! A plane has one bit for each position of a window. While phrases that may merge are a few
//! symbols long, their lengths, equality and sides are all short formulas over shifted planes.
//! A phrase's side is a parity of its symbols' bits, with other bits for each stage and offset.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};
use static_assertions::const_assert;

use crate::arch::vector::{Isa, Words};
use crate::bits::mask::low_bits;
use crate::recompression::contexts::ContextTable;
use crate::recompression::schedule::{self, UNCHECKED, const_reach};
use crate::text::Text;

/// The stages that run on planes: as many as four planes can count.
pub(super) const STAGES: usize = 15;
/// The longest phrase that they merge.
const LONGEST: usize = 6;
/// The words in a window. Microcontrollers trade speed for a small workspace.
const WORDS: usize = if usize::BITS == 64 { 128 } else { 8 };
/// The words at each edge of a window that only serve as context.
const MARGIN: usize = 2;
/// The positions that one window settles.
pub(super) const SPAN: usize = 64 * (WORDS - 2 * MARGIN);

const_assert!(const_reach::<STAGES>() <= 64 * MARGIN);
const_assert!(WORDS.is_multiple_of(8));

/// The sets of a symbol's bits whose parities make up sides. Together they tell any two
/// bytes apart, and the first three tell A, C, G and T apart, as letters or as 0 to 3.
const PARITIES: [u16; 8] = [0xfc35, 0x67c2, 0x888b, 0x6165, 0xca4e, 0xf59b, 0x4dad, 0x1416];

/// The parity that the symbol at `offset` of a phrase adds to its side, and whether negated.
#[inline(always)]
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

/// A window's words, between two words of padding.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Plane([u64; WORDS + 2]);

impl Plane {
    #[inline(always)]
    fn padded<I: Isa>(&self, isa: I, at: usize) -> I::Words {
        I::Words::read(isa, self.0.get(at..).unwrap_or_default())
    }

    /// For each position from `word` on, the bit `count < 64` positions after it.
    #[inline(always)]
    fn ahead<I: Isa>(&self, isa: I, word: usize, count: usize) -> I::Words {
        let (here, count) = (self.padded(isa, word + 1), count as u32);
        match count {
            0 => here,
            _ => here.shift_right(count) | self.padded(isa, word + 2).shift_left(64 - count),
        }
    }

    /// For each position from `word` on, the bit `0 < count < 64` positions before it.
    #[inline(always)]
    fn behind<I: Isa>(&self, isa: I, word: usize, count: usize) -> I::Words {
        let (here, count) = (self.padded(isa, word + 1), count as u32);
        here.shift_left(count) | self.padded(isa, word).shift_right(64 - count)
    }

    #[inline(always)]
    fn put(&mut self, word: usize, bits: impl Words) {
        bits.write(self.0.get_mut(word + 1..).unwrap_or_default());
    }

    #[inline(always)]
    fn word(&self, word: usize) -> u64 {
        self.0.get(word + 1).copied().unwrap_or(0)
    }
}

/// The working memory for one window.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Planes {
    symbols: [Plane; 16],
    parities: [Plane; PARITIES.len()],
    /// In plane `l - 1`: the `l` symbols before the position equal the `l` from it.
    squares: [Plane; LONGEST],
    boundaries: Plane,
    after_even: Plane,
    /// The starts of short phrases on each side of the cut.
    left: Plane,
    right: Plane,
    /// The stages that each position has survived, in binary.
    depths: [Plane; 4],
}

/// The first word of each vector in a window of `words`.
#[inline(always)]
fn vectors<I: Isa>(words: usize) -> impl Iterator<Item = usize> {
    (0..words.min(WORDS) / I::Words::WORDS).map(|vector| vector * I::Words::WORDS)
}

impl Planes {
    /// Runs the stages for the at most [`SPAN`] positions in `span`, which starts at a multiple
    /// of 64. If `depths` is not empty, it gets the positions' depths, and `sizes[s]` grows by
    /// their share of the level of each checked stage `s`. Gives the words of the last level,
    /// in which the text's two ends count as boundaries.
    #[inline(always)]
    pub(super) fn settle<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        table: &ContextTable<'_>,
        span: Range<usize>,
        depths: &mut [[u8; 64]],
        sizes: &mut [usize],
    ) -> &[u64] {
        let origin = span.start.saturating_sub(64 * MARGIN);
        let inner = (span.start - origin) / 64..(span.end - origin).div_ceil(64);
        let words = (inner.end + MARGIN).next_multiple_of(I::Words::WORDS);
        self.read_text(isa, text, origin, words);
        if table.stages() > 0 {
            self.read_table(isa, text, table, origin, words);
        }

        for stage in table.stages()..STAGES {
            // A constant limit unrolls the loops, which is not worth a microcontroller's flash.
            match (usize::BITS, schedule::limit(stage)) {
                (64, 1) => self.stage(isa, words, stage, 1),
                (64, 2) => self.stage(isa, words, stage, 2),
                (64, 3) => self.stage(isa, words, stage, 3),
                (64, 4) => self.stage(isa, words, stage, 4),
                (64, 5) => self.stage(isa, words, stage, 5),
                (64, _) => self.stage(isa, words, stage, LONGEST),
                (_, limit) => self.stage(isa, words, stage, limit.clamp(1, LONGEST)),
            }
            if let Some(size) = sizes.get_mut(stage + 1).filter(|_| stage >= UNCHECKED) {
                let level = self.boundaries.0.iter().skip(inner.start + 1).take(depths.len());
                *size += level.map(|word| word.count_ones() as usize).sum::<usize>();
            }
        }

        for (word, bytes) in inner.clone().zip(depths) {
            let [a, b, c, d] = &self.depths;
            isa.spread([a.word(word), b.word(word), c.word(word), d.word(word)], bytes);
        }
        self.boundaries.0.get(inner.start + 1..inner.end + 1).unwrap_or_default()
    }

    /// Fills in everything that the stages read, for the window at `origin`.
    #[inline(always)]
    fn read_text<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        origin: usize,
        words: usize,
    ) {
        for word in 0..words.min(WORDS) {
            let start = origin + 64 * word;
            self.boundaries.put(word, low_bits((text.len() + 1).saturating_sub(start)));
            for (half, planes) in self.symbols.chunks_mut(8).enumerate().take(BITS.div_ceil(8) as _)
            {
                let bytes = symbol_bytes(text, start, half == 1);
                for (bit, plane) in (0..BITS - 8 * half as u32).zip(planes) {
                    plane.put(word, isa.bit_plane(&bytes, bit));
                }
            }
        }
        self.boundaries.put(words, 0u64);
        self.after_even.put(words, 0u64);

        let (zero, symbols) = (I::Words::repeat(isa, 0), self.symbols.iter().take(BITS as usize));
        for word in vectors::<I>(words) {
            for (plane, bits) in self.parities.iter_mut().zip(PARITIES) {
                let mut parity = zero;
                for (bit, symbols) in symbols.clone().enumerate() {
                    if bits >> bit & 1 == 1 {
                        parity = parity ^ symbols.ahead(isa, word, 0);
                    }
                }
                plane.put(word, parity);
            }
            for (len, plane) in (1..=LONGEST).zip(&mut self.squares) {
                let mut differs = zero;
                for symbols in symbols.clone() {
                    differs =
                        differs | symbols.ahead(isa, word, 0) ^ symbols.behind(isa, word, len);
                }
                plane.put(word, !differs);
            }
            for plane in &mut self.depths {
                plane.put(word, zero);
            }
        }
        // So far single symbols were compared. Going forwards, `ahead` still sees those.
        for word in vectors::<I>(words) {
            for (len, plane) in (1..=LONGEST).zip(&mut self.squares).skip(1) {
                let mut square = !zero;
                for offset in 0..len {
                    square = square & plane.ahead(isa, word, offset);
                }
                plane.put(word, square);
            }
        }
    }

    /// Takes the outcome of the first stages from `table`.
    #[inline(always)]
    fn read_table<I: Isa, const BITS: u32, const WORD: u32>(
        &mut self,
        isa: I,
        text: Text<'_, BITS, WORD>,
        table: &ContextTable<'_>,
        origin: usize,
        words: usize,
    ) {
        for word in 0..words.min(WORDS) {
            let depths = table.depths(text, origin + 64 * word);
            self.boundaries.put(word, isa.at_least(&depths, table.stages() as u8));
            for (bit, plane) in (0..).zip(&mut self.depths) {
                plane.put(word, isa.bit_plane(&depths, bit));
            }
        }
    }

    #[inline(always)]
    fn stage<I: Isa>(&mut self, isa: I, words: usize, stage: usize, limit: usize) {
        self.even_round(isa, words, limit, stage == 0);
        self.take_sides(isa, words, limit, stage);
        self.odd_round(isa, words, limit);
        // Levels are nested, so bit `b` of a depth flips at every `2^b`-th one.
        for plane in self.depths.iter_mut().take((stage + 1).trailing_zeros() as usize + 1) {
            for word in vectors::<I>(words) {
                plane.put(word, plane.ahead(isa, word, 0) ^ self.boundaries.ahead(isa, word, 0));
            }
        }
    }

    /// Removes the boundaries between equal phrases of up to `limit` symbols.
    #[inline(always)]
    fn even_round<I: Isa>(&mut self, isa: I, words: usize, limit: usize, first: bool) {
        for word in vectors::<I>(words) {
            let mut kept = self.boundaries.ahead(isa, word, 0);
            let mut open = kept;
            for (len, squares) in (1..limit + 1).zip(&self.squares) {
                let end = self.boundaries.ahead(isa, word, len);
                // Equal text between boundaries is parsed alike, so if one half of the square is
                // a phrase then so is the other. The first round leaves no equal single symbols.
                if len > 1 || limit == 1 && first {
                    let start = self.boundaries.behind(isa, word, len);
                    kept = kept & !(open & end & start & squares.ahead(isa, word, 0));
                }
                open = open & !end;
            }
            self.after_even.put(word, kept);
        }
    }

    #[inline(always)]
    fn take_sides<I: Isa>(&mut self, isa: I, words: usize, limit: usize, stage: usize) {
        let zero = I::Words::repeat(isa, 0);
        let mut terms = [(&self.after_even, zero); LONGEST];
        for (offset, slot) in terms.iter_mut().enumerate().take(limit) {
            let (parity, negated) = term(stage, offset);
            if let Some(plane) = self.parities.get(parity) {
                *slot = (plane, if negated { !zero } else { zero });
            }
        }
        for word in vectors::<I>(words) {
            let starts = self.after_even.ahead(isa, word, 0);
            // `open` holds the starts of the phrases that are longer than `offset`.
            let (mut open, mut side) = (starts, zero);
            for (offset, &(parity, negation)) in terms.iter().enumerate().take(limit) {
                side = side ^ open & (parity.ahead(isa, word, offset) ^ negation);
                open = open & !self.after_even.ahead(isa, word, offset + 1);
            }
            self.left.put(word, starts & !open & !side);
            self.right.put(word, side & !open);
        }
    }

    /// Removes the boundaries between a left phrase and a right one.
    #[inline(always)]
    fn odd_round<I: Isa>(&mut self, isa: I, words: usize, limit: usize) {
        for word in vectors::<I>(words) {
            let mut after_left = self.left.behind(isa, word, limit);
            for len in (1..limit).rev() {
                let nearer = self.after_even.behind(isa, word, len);
                after_left = after_left & !nearer | self.left.behind(isa, word, len);
            }
            let merged = after_left & self.right.ahead(isa, word, 0);
            self.boundaries.put(word, self.after_even.ahead(isa, word, 0) & !merged);
        }
    }
}

/// The low or `high` bytes of the 64 symbols from `start`.
#[inline(always)]
fn symbol_bytes<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    start: usize,
    high: bool,
) -> [u8; 64] {
    let mut bytes = [0; 64];
    if BITS <= 8 {
        text.unpack(start, bytes.as_chunks_mut().0);
    } else {
        for (at, byte) in (start..).zip(&mut bytes) {
            *byte = (text.symbol(at) >> (8 * u32::from(high))) as u8;
        }
    }
    bytes
}
