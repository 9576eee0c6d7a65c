//! The keys of many samples at once.
//!
//! The words of a batch of contexts are read first. The compiler then makes vector code of the rest.

use alloc::vec::Vec;

use super::key::{Strand, key, mix};
use super::letters::{are_bases, base_codes, opposite};
use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};
use crate::base::bits::mask::low_bits;
use crate::base::bits::{OrBug, Workspace};
use crate::base::error::Error;
use crate::base::text::{Dna, Text};

const BATCH: usize = 128;

/// A text of bytes is packed in stretches of about so many symbols.
const STRETCH: usize = 1 << 12;

/// Samples of DNA, each with the [`Key`](super::Key) of its context. The three lists run side by side.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seeds {
    /// Where each context starts in its text.
    pub positions: Vec<u32>,
    /// The hash of its canonical form.
    pub keys: Vec<u64>,
    /// Where that form is read.
    pub strands: Vec<Strand>,
}

impl Seeds {
    /// Removes all seeds, and keeps their memory.
    pub fn clear(&mut self) {
        self.positions.clear();
        self.keys.clear();
        self.strands.clear();
    }

    /// Lets `sample` append the positions of `text`, and adds their keys.
    pub(crate) fn append<const BITS: u32, const WORD: u32>(
        &mut self,
        text: Text<'_, BITS, WORD>,
        tau: usize,
        sample: impl FnOnce(&mut Vec<u32>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let lens = [self.positions.len(), self.keys.len(), self.strands.len()];
        sample(&mut self.positions)?;
        let Self { positions, keys, strands } = self;
        let positions = positions.get(lens[0]..).or_bug();
        add_keys(text, tau, positions, keys, strands).inspect_err(|_| {
            self.positions.truncate(lens[0]);
            self.keys.truncate(lens[1]);
            self.strands.truncate(lens[2]);
        })
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Seeds {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Seeds {{ len: {}, .. }}", self.positions.len());
    }
}

fn add_keys<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    mut positions: &[u32],
    keys: &mut Vec<u64>,
    strands: &mut Vec<Strand>,
) -> Result<(), Error> {
    Workspace::reserve(keys, positions.len())?;
    Workspace::reserve(strands, positions.len())?;
    let cpu = Cpu::new(None)?;
    if BITS == 2 {
        let bases = Dna::of(text.as_packed(), text.len());
        cpu.run(Keys { bases, origin: 0, tau, positions, keys, strands });
        return Ok(());
    }
    let mut packed = Vec::new();
    while let Some(&origin) = positions.first() {
        let stretch = STRETCH.max(tau.saturating_mul(16));
        let count = positions.iter().take_while(|&&at| ((at - origin) as usize) < stretch).count();
        let (part, done) = (positions.split_off(..count).or_bug(), keys.len());
        let context = |at: u32| at as usize..at as usize + 2 * tau;
        let end = context(part.last().copied().or_bug()).end;
        let symbols = text.as_packed().get(origin as usize..end).or_bug();
        packed.clear();
        Workspace::reserve(&mut packed, Dna::packed_len(symbols.len()))?;
        let has_only_bases = cpu.run(Pack { symbols, packed: &mut packed });
        let bases = Dna::of(&packed, symbols.len());
        cpu.run(Keys { bases, origin, tau, positions: part, keys, strands });
        if has_only_bases {
            continue;
        }
        let slots = keys.iter_mut().zip(strands.iter_mut()).skip(done);
        for (&at, (hash, strand)) in part.iter().zip(slots) {
            if !are_bases(text.as_packed().get(context(at)).or_bug())
                && let Some(key) = key(text, at as usize, tau).none_is_bug()
            {
                (*hash, *strand) = (key.hash, key.strand);
            }
        }
    }
    Ok(())
}

/// Appends the `symbols` four to a byte, and gives whether all are bases. Any other gets some code.
struct Pack<'a> {
    symbols: &'a [u8],
    packed: &'a mut Vec<u8>,
}

impl Kernel for Pack<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> bool {
        let (fours, rest) = self.symbols.as_chunks();
        self.packed.resize(fours.len(), 0);
        for (byte, &four) in self.packed.iter_mut().zip(fours) {
            *byte = base_codes(u32::from_le_bytes(four)) as u8;
        }
        let last = rest.iter().rfold(0, |four, &symbol| four << 8 | u32::from(symbol));
        self.packed.extend((!rest.is_empty()).then(|| base_codes(last) as u8));
        are_bases(self.symbols)
    }
}

/// Appends the keys at `positions`. The `bases` are those of the text from `origin` on.
struct Keys<'a> {
    bases: Dna<'a>,
    origin: u32,
    tau: usize,
    positions: &'a [u32],
    keys: &'a mut Vec<u64>,
    strands: &'a mut Vec<Strand>,
}

impl Kernel for Keys<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, _: I) {
        let Self { bases, origin, tau, positions, keys, strands } = self;
        let (len, first) = (tau.saturating_mul(2), tau.saturating_mul(2).min(32));
        let ([heads, tails, hashes, spare], [starts, later]) =
            (&mut [[0; BATCH]; 4], &mut [[0; BATCH]; 2]);
        for positions in positions.chunks(BATCH) {
            let starts = starts.get_mut(..positions.len()).or_bug();
            let later = later.get_mut(..positions.len()).or_bug();
            starts.iter_mut().zip(positions).for_each(|(start, at)| *start = at - origin);
            read(bases, starts, first, heads, spare);
            // The strand follows from the two ends, as in `key`. `heads` becomes -1, 0 or 1 for it.
            let sides = heads.get_mut(..positions.len()).or_bug();
            if len == first {
                for (word, hash) in sides.iter_mut().zip(&mut *hashes) {
                    let other = opposite(*word, len);
                    (*word, *hash) = (order(*word, other), mix(len as u64 ^ other.min(*word)));
                }
            } else {
                later
                    .iter_mut()
                    .zip(&*starts)
                    .for_each(|(later, start)| *later = start + (len - 32) as u32);
                read(bases, later, 32, tails, spare);
                for ((head, &tail), hash) in sides.iter_mut().zip(&*tails).zip(&mut *hashes) {
                    let side = order(tail, opposite(*head, 32));
                    (*head, *hash) =
                        (side, mix(len as u64 ^ on_strand(side, *head, opposite(tail, 32))));
                }
            }
            for offset in (32..len).step_by(32) {
                let count = (len - offset).min(32);
                for ((later, start), &side) in later.iter_mut().zip(&*starts).zip(&*sides) {
                    *later = start
                        + on_strand(side, offset as u64, (len - offset - count) as u64) as u32;
                }
                read(bases, later, count, tails, spare);
                for ((&side, &word), hash) in sides.iter().zip(&*tails).zip(&mut *hashes) {
                    *hash = mix(*hash ^ on_strand(side, word, opposite(word, count)));
                }
            }
            let done = keys.len();
            keys.extend_from_slice(hashes.get(..sides.len()).or_bug());
            strands.resize(strands.len() + sides.len(), Strand::Both);
            let added = strands.len() - sides.len();
            let new = strands.get_mut(added..).or_bug();
            for (strand, &side) in new.iter_mut().zip(&*sides) {
                let unless_reverse = if side == 0 { Strand::Both } else { Strand::Forward };
                *strand =
                    core::hint::select_unpredictable(side == 1, Strand::Reverse, unless_reverse);
            }
            if tau <= 32 {
                continue;
            }
            // The ends of a longer context may agree although its halves do not.
            for ((&start, strand), hash) in starts.iter().zip(new).zip(keys.iter_mut().skip(done)) {
                if *strand == Strand::Both
                    && let Some(key) = key(bases, start as usize, tau).none_is_bug()
                {
                    (*hash, *strand) = (key.hash, key.strand);
                }
            }
        }
    }
}

/// -1, 0 or 1, as wide as the words, which vector code needs.
#[inline(always)]
fn order(word: u64, other: u64) -> u64 {
    u64::from(word > other).wrapping_sub((word < other).into())
}

/// `reverse` if the [`order`] of a context and its reverse complement is 1, and else `forward`.
#[inline(always)]
fn on_strand(order: u64, forward: u64, reverse: u64) -> u64 {
    core::hint::select_unpredictable(order == 1, reverse, forward)
}

/// Sets each of the `words` to the `count <= 32` bases from one of the `starts`.
#[inline(always)]
fn read(
    bases: Dna<'_>,
    starts: &[u32],
    count: usize,
    words: &mut [u64; BATCH],
    spare: &mut [u64; BATCH],
) {
    let mask = low_bits(2 * count);
    let load = |words: &mut [u64; BATCH], skipped: usize| {
        for (word, &start) in words.iter_mut().zip(starts) {
            *word = bases.load::<u64, 8>(start as usize / 4 + skipped);
        }
    };
    load(words, 0);
    // A start may lie three bases into its byte.
    if count <= 29 {
        words
            .iter_mut()
            .zip(starts)
            .for_each(|(word, start)| *word = *word >> (start % 4 * 2) & mask);
        return;
    }
    load(spare, 1);
    for ((word, next), start) in words.iter_mut().zip(&*spare).zip(starts) {
        *word = (*word >> (start % 4 * 2) | next << (8 - start % 4 * 2)) & mask;
    }
}
