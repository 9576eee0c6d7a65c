//! What an index of seeds stores for a sample.

use core::cmp::Ordering;

use super::letters::{both_strands, complement, spelled};
use crate::base::text::Text;

/// The strand on which a context reads as its canonical form.
///
/// That form is the lesser of the context and its reverse complement, with A, C, G and T before
/// all other letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Strand {
    /// The text's own.
    Forward,
    /// The other.
    Reverse,
    /// The context is its own reverse complement.
    Both,
}

/// A context's canonical key and strand.
///
/// Two samples with one hash and one strand suggest a match on the same strand, and with different
/// ones on opposite strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Key {
    /// A well-mixed hash of the canonical form, the same in every release. Up to a tau of 16,
    /// different forms that hold only bases have different hashes.
    pub hash: u64,
    /// Where the canonical form is read.
    pub strand: Strand,
}

/// The key of the `2 * tau` symbols from `position`, or `None` if the text ends before they do.
///
/// It takes a step for every 32 bases of [`Dna`](crate::Dna), and else for each symbol. For all samples of a
/// text, `append_seeds` is several times as fast.
///
/// ```
/// use tausync::{Bytes, canonical::key};
///
/// let [one, other] = [b"GATTAC", b"GTAATC"].map(|read| key(Bytes::new(read), 0, 3).unwrap());
/// assert!(one.hash == other.hash && one.strand != other.strand);
/// ```
#[inline]
pub fn key<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    position: usize,
    tau: usize,
) -> Option<Key> {
    let len = tau.checked_mul(2)?;
    let end = position.checked_add(len).filter(|&end| end <= text.len())?;
    let forward = |offset| spelled(text.byte(position + offset));
    let backward = |offset| complement(spelled(text.byte(end - 1 - offset)));
    let order = if BITS == 2 && WORD == 64 {
        // A word's first base is its lowest, so complements read backwards compare as the bases do.
        let mut orders = (0..tau).step_by(32).map(|offset| {
            let count = (tau - offset).min(32);
            let [_, head] = both_strands(text, position + offset, count);
            let [tail, _] = both_strands(text, end - offset - count, count);
            tail.cmp(&head)
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    } else {
        (0..tau).map(forward).cmp((0..tau).map(backward))
    };
    let strand = match order {
        Ordering::Less => Strand::Forward,
        Ordering::Greater => Strand::Reverse,
        Ordering::Equal => Strand::Both,
    };
    let (is_reverse, mut hash) = (strand == Strand::Reverse, len as u64);
    for offset in (0..len.div_ceil(32)).map(|word| 32 * word) {
        let count = (len - offset).min(32);
        let start = if is_reverse { end - offset - count } else { position + offset };
        let [own, other] = both_strands(text, start, count);
        hash = mix(hash ^ if is_reverse { other } else { own });
    }
    for offset in 0..if BITS == 2 { 0 } else { len } {
        if let letter @ 4.. = if is_reverse { backward(offset) } else { forward(offset) } {
            hash = mix(hash ^ ((offset as u64) << 8 | u64::from(letter)));
        }
    }
    Some(Key { hash, strand })
}

/// One-to-one. The constants are those of Steele, Lea and Flood's SplitMix64.
#[inline(always)]
pub(super) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
