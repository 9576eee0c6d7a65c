//! Finding and packing the bases among a sequence's symbols.

use alloc::vec::Vec;

use crate::base::bits::OrBug;
use crate::base::text::Dna;

/// The maximal stretches of the symbols 0 to 3, with their starts.
pub(crate) fn stretches(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    const BLOCK: usize = 64;
    let mut rest = text;
    core::iter::from_fn(move || {
        rest = rest.get(rest.iter().position(|&symbol| symbol < 4)?..).or_bug();
        let blocks = rest.as_chunks::<BLOCK>().0.iter();
        let clean = blocks.take_while(|block| block.iter().fold(0, |all, one| all | one) < 4);
        let whole = BLOCK * clean.count();
        let len = whole + rest.iter().skip(whole).take_while(|&&symbol| symbol < 4).count();
        Some((text.len() - rest.len(), rest.split_off(..len).or_bug()))
    })
}

/// Of `others`, which are no bases, the number that are no N either.
pub(crate) fn count_foreign(others: &[u8]) -> u64 {
    others.iter().filter(|&&symbol| symbol != b'N').count() as u64
}

/// Appends `bases`, four to a byte, after the `used` ones in a last byte that is not full.
pub(crate) fn append_packed(bases: &[u8], used: usize, packed: &mut Vec<u8>) {
    let few = |bases: &[u8]| bases.iter().rfold(0, |byte, base| byte << 2 | base);
    let (head, bases) = bases.split_at(bases.len().min((4 - used) % 4));
    packed.last_mut().into_iter().for_each(|last| *last |= few(head) << (2 * used));
    let (fours, rest) = bases.as_chunks();
    packed.extend(fours.iter().map(|&four| Dna::byte_of(u32::from_le_bytes(four))));
    packed.extend((!rest.is_empty()).then(|| few(rest)));
}
