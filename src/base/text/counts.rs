//! The number of occurrences of every short string.

use super::Text;
use crate::base::bits::mask::low_bits;
use crate::base::bits::{Buffer, NoRoom, Workspace};

impl<const BITS: u32, const WORD: u32> Text<'_, BITS, WORD> {
    /// The `len` symbols from `position` as a number, the first one lowest. They take at most
    /// 24 bits, and lie inside the text.
    #[cfg_attr(not(small), inline(always))]
    pub(crate) fn code(&self, position: usize, len: usize) -> usize {
        let (at, shift) = Self::locate(position);
        (self.load::<u32, 4>(at) >> shift) as usize & ((1 << (len * BITS as usize)) - 1)
    }

    /// How often each string of `len` symbols occurs, by its [`code`](Self::code).
    ///
    /// This is the paper's counter of short substrings. It reads the text in overlapping blocks
    /// of `block >= len` symbols, one step for each `block - len + 1` positions, and then shares
    /// each block's count among the strings in it.
    pub(crate) fn substring_counts<'a>(
        &self,
        len: usize,
        block: usize,
        workspace: &mut Workspace<'a>,
    ) -> Result<Buffer<'a, usize>, NoRoom> {
        let (bits, step) = (BITS as usize, block - len + 1);
        let mut counts = workspace.take(1 << (len * bits))?;
        let mut scratch = workspace.scratch();
        let mut blocks = scratch.take::<usize>(1 << (block * bits))?;
        let add = |counts: &mut [usize], code, count| {
            if let Some(total) = counts.get_mut(code) {
                *total += count;
            }
        };

        let mut position = 0;
        while position + block <= self.len {
            add(&mut blocks, self.code(position, block), 1);
            position += step;
        }
        for position in position..(self.len + 1).saturating_sub(len) {
            add(&mut counts, self.code(position, len), 1);
        }
        for (code, &count) in blocks.iter().enumerate() {
            for offset in 0..step {
                add(&mut counts, code >> (offset * bits) & low_bits(len * bits) as usize, count);
            }
        }
        Ok(counts)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::vec::Vec;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use crate::{Dna, Workspace};

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 64, ..Config::default()
        })]

        #[test]
        fn counts_are_those_of_a_naive_search(
            symbols in prop::collection::vec(0..4u16, 0..200), len in 1..4usize, extra in 0..4usize,
        ) {
            let (mut packed, mut words) = ([0; 50], std::vec![0; 5000]);
            let text = Dna::pack(symbols.iter().copied(), &mut packed)?;
            let counts = text.substring_counts(len, len + extra, &mut Workspace::lend(&mut words))?;
            prop_assert_eq!(counts.len(), 4usize.pow(len as u32));
            for (code, &count) in counts.iter().enumerate() {
                let string: Vec<_> = (0..len).map(|i| (code >> (2 * i)) as u16 % 4).collect();
                prop_assert_eq!(count, symbols.windows(len).filter(|w| *w == string).count());
            }
        }
    }
}
