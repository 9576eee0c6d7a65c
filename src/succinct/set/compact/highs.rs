//! A string of bits in which a one or a zero is found by its number.
//!
//! For each kind of bit, the place of every 32nd is kept: in 16 bits, counted from a *base*, which is the
//! place of every 2048th. The two words from such a place nearly always hold the answer.

use core::hint::select_unpredictable;

use crate::base::arch::{WordOps, prefetch};
use crate::base::bits::{Buffer, NoRoom, OrBug, Workspace, clamp};
use crate::succinct::veb::chunk;

const STEP: u64 = 32;
const BASE_STEP: u64 = 2048;

/// The offset of a place that is too far from its base.
const FAR: u16 = u16::MAX;

/// The bytes that may be read after the last bit.
const PADDING: u64 = 24;

/// One load gives at least so many bits from any place.
pub(super) const LOAD_BITS: u32 = 56;

/// The bits from `place` on, of which [`LOAD_BITS`] and one more are sure. The `bytes` are padded for that.
#[inline(always)]
pub(super) fn bits_from(bytes: &[u8], place: u64) -> u64 {
    u64::from_le_bytes(chunk(bytes, (place / 8) as usize).copied().or_bug()) >> (place % 8)
}

/// The places of one kind of bit.
struct Places<'a> {
    bases: Buffer<'a, u64>,
    offsets: Buffer<'a, u16>,
}

impl<'a> Places<'a> {
    const fn workspace_words(count: u64) -> usize {
        clamp(count.div_ceil(BASE_STEP) + count.div_ceil(STEP).div_ceil(4))
    }

    /// Those of the first `count` set bits of the `words`.
    fn new(
        ops: WordOps,
        words: impl Iterator<Item = u64>,
        count: u64,
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let mut bases = workspace.take::<u64>(clamp(count.div_ceil(BASE_STEP)))?;
        let mut offsets = workspace.take::<u16>(clamp(count.div_ceil(STEP)))?;
        let (mut slots, mut next, mut passed) = (offsets.iter_mut(), 0, 0);
        for (start, word) in (0u64..).step_by(64).zip(words) {
            let end = count.min(passed + u64::from(word.count_ones()));
            while next < end {
                let place = start + u64::from(ops.select(word, (next - passed) as u32));
                let base = bases.get_mut((next / BASE_STEP) as usize);
                if let Some((base, offset)) = base.zip(slots.next()).none_is_bug() {
                    *base = if next % BASE_STEP == 0 { place } else { *base };
                    *offset = u16::try_from(place - *base).unwrap_or(FAR);
                }
                next += STEP;
            }
            passed = end;
        }
        Ok(Self { bases, offsets })
    }

    /// The place of the last bit up to this `number` whose place is kept, unless that is far.
    #[inline(always)]
    fn before(&self, number: u64) -> Option<u64> {
        let offset =
            *self.offsets.get((number / STEP) as usize).filter(|&&offset| offset != FAR)?;
        Some(self.bases.get((number / BASE_STEP) as usize)? + u64::from(offset))
    }
}

pub(super) struct Highs<'a> {
    bytes: Buffer<'a, u8>,
    zeros: Places<'a>,
    ones: Places<'a>,
}

impl<'a> Highs<'a> {
    /// The bytes for so many bits.
    pub(super) const fn bytes_for(bits: u64) -> usize {
        clamp(bits / 8 + PADDING)
    }

    /// The lent words for up to so many `bits`, with their bytes.
    pub(super) const fn workspace_words(bits: u64) -> usize {
        // Each kind of bit rounds its own two lists up.
        Workspace::words_for::<u8>(Self::bytes_for(bits))
            .saturating_add(Places::workspace_words(bits))
            .saturating_add(2)
    }

    /// `bytes` has so many `zeros` and `ones`, and then zeros.
    pub(super) fn new(
        ops: WordOps,
        bytes: Buffer<'a, u8>,
        [zeros, ones]: [u64; 2],
        workspace: &mut Workspace<'a>,
    ) -> Result<Self, NoRoom> {
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let zeros = Places::new(ops, words.clone().map(|word| !word), zeros, workspace)?;
        let ones = Places::new(ops, words, ones, workspace)?;
        Ok(Self { bytes, zeros, ones })
    }

    pub(super) fn size(&self) -> usize {
        let size =
            |places: &Places<'_>| size_of_val(&*places.bases) + size_of_val(&*places.offsets);
        self.bytes.len() + size(&self.zeros) + size(&self.ones)
    }

    #[inline(always)]
    fn places<const ONE: bool>(&self) -> &Places<'a> {
        if ONE { &self.ones } else { &self.zeros }
    }

    /// The place of the one, or the zero, that has this `number`.
    #[inline(always)]
    pub(super) fn find<const ONE: bool>(&self, ops: WordOps, number: u64) -> u64 {
        self.find_near::<ONE>(ops, number).unwrap_or_else(|| self.find_far::<ONE>(ops, number))
    }

    /// No branch here depends on the query, so the cache misses of successive queries overlap.
    #[inline(always)]
    pub(super) fn find_near<const ONE: bool>(&self, ops: WordOps, number: u64) -> Option<u64> {
        let start = self.places::<ONE>().before(number)?;
        let both = u128::from_le_bytes(*chunk(&self.bytes, (start / 8) as usize)?);
        let both = if ONE { both } else { !both };
        let (first, rank) = (both as u64 & u64::MAX << (start % 8), (number % STEP) as u32);
        let later = ((both >> 64) as u64, rank.wrapping_sub(first.count_ones()), 64);
        let (word, rank, skipped) =
            select_unpredictable(rank < first.count_ones(), (first, rank, 0), later);
        let bit = ops.select(word, rank);
        (bit < 64).then(|| start / 8 * 8 + skipped + u64::from(bit))
    }

    /// It starts from the last base of either kind, so it passes fewer than [`BASE_STEP`] bits of each.
    #[cold]
    #[inline(never)]
    fn find_far<const ONE: bool>(&self, ops: WordOps, number: u64) -> u64 {
        let (own, other) = if ONE { (&self.ones, &self.zeros) } else { (&self.zeros, &self.ones) };
        // A place, and the bits of the wanted kind before it.
        let base = own.bases.get((number / BASE_STEP) as usize).copied().or_bug();
        let mut start = (own.before(number))
            .map_or((base, number - number % BASE_STEP), |place| (place, number - number % STEP));
        let mut rest = 0..other.bases.len();
        while !rest.is_empty() {
            let middle = rest.start + rest.len() / 2;
            let place = other.bases.get(middle).copied().or_bug();
            match place - middle as u64 * BASE_STEP {
                passed if passed > number => rest.end = middle,
                passed => (start, rest.start) = (start.max((place, passed)), middle + 1),
            }
        }
        let (mut left, mut wanted) = (number - start.1, u64::MAX << (start.0 % 64));
        let words = self.bytes.as_chunks().0.get((start.0 / 64) as usize..).or_bug();
        let found = (start.0 / 64..).zip(words).find_map(|(index, &word)| {
            let word = u64::from_le_bytes(word);
            let word = core::mem::replace(&mut wanted, u64::MAX) & if ONE { word } else { !word };
            let Some(later) = left.checked_sub(word.count_ones().into()) else {
                return Some(64 * index + u64::from(ops.select(word, left as u32)));
            };
            left = later;
            None
        });
        found.or_bug()
    }

    /// The number of ones in a row from `place` on, if it is under 57. Otherwise it is at least that.
    #[inline(always)]
    pub(super) fn ones_from(&self, place: u64) -> u32 {
        bits_from(&self.bytes, place).trailing_ones()
    }

    /// Asks for what [`fetch_bits`](Self::fetch_bits) reads.
    #[inline(always)]
    pub(super) fn fetch_place<const ONE: bool>(&self, number: u64) {
        prefetch(&self.places::<ONE>().offsets, (number / STEP) as usize);
    }

    /// Asks for what [`find`](Self::find) reads. It gives about the number of bits of the other kind before there.
    #[inline(always)]
    pub(super) fn fetch_bits<const ONE: bool>(&self, number: u64) -> u64 {
        let Some(start) = self.places::<ONE>().before(number) else { return 0 };
        prefetch(&self.bytes, (start / 8) as usize);
        prefetch(&self.bytes, (start / 8) as usize + 15);
        start - (number - number % STEP) + number % STEP
    }
}
