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
        let count =
            positions.partition_point(|&at| ((at - origin) as usize) < STRETCH.max(16 * tau));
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
        let ([heads, tails, hashes], sides) = (&mut [[0; BATCH]; 3], &mut [Strand::Both; BATCH]);
        for positions in positions.chunks(BATCH) {
            // Whole vectors need no scalar code after them.
            let (count, used) = (positions.len(), positions.len().next_multiple_of(32));
            let starts = || positions.iter().map(|&at| (at - origin) as usize);
            read(bases, starts(), first, heads);
            if len > first {
                read(bases, starts().map(|start| start + len - first), first, tails);
            }
            // The strand follows from the two ends, as in `key`.
            let words = heads.iter().zip(if len > first { &*tails } else { &*heads }).take(used);
            for ((&head, &tail), (hash, side)) in words.zip(hashes.iter_mut().zip(&mut *sides)) {
                let other = opposite(head, first);
                *hash = mix(len as u64 ^ if tail > other { opposite(tail, first) } else { head });
                *side = Strand::of(tail.cmp(&other));
            }
            for offset in (32..len).step_by(32) {
                let more = (len - offset).min(32);
                let skipped = sides.iter().map(|&side| {
                    core::hint::select_unpredictable(
                        side == Strand::Reverse,
                        len - offset - more,
                        offset,
                    )
                });
                read(
                    bases,
                    starts().zip(skipped).map(|(start, skipped)| start + skipped),
                    more,
                    heads,
                );
                for ((&word, hash), &side) in heads.iter().zip(&mut *hashes).zip(&*sides).take(used)
                {
                    *hash =
                        mix(*hash
                            ^ if side == Strand::Reverse { opposite(word, more) } else { word });
                }
            }
            // The ends of a longer context may agree although its halves do not.
            let unsure = starts().zip(hashes.iter_mut().zip(&mut *sides)).filter(|_| tau > 32);
            for (start, (hash, side)) in unsure.filter(|(_, (_, side))| **side == Strand::Both) {
                if let Some(key) = key(bases, start, tau).none_is_bug() {
                    (*hash, *side) = (key.hash, key.strand);
                }
            }
            keys.extend_from_slice(hashes.get(..count).or_bug());
            strands.extend_from_slice(sides.get(..count).or_bug());
        }
    }
}

/// Sets each of the `words` to the `count <= 32` bases from one of the `starts`.
#[inline(always)]
fn read(bases: Dna<'_>, starts: impl Iterator<Item = usize>, count: usize, words: &mut [u64]) {
    let (bases, mask) = (Text::<2, 64>::of(bases.as_packed(), bases.len()), low_bits(2 * count));
    for (start, word) in starts.zip(words) {
        let bytes = bases.as_packed().get(start / 4..start / 4 + 16).and_then(<[u8]>::first_chunk);
        let shifted = |&bytes| (u128::from_le_bytes(bytes) >> (start % 4 * 2)) as u64;
        *word = mask & bytes.map_or_else(|| bases.word(start), shifted);
    }
}
