//! Which samples of a sequence are wanted, for the command and for Python.

use crate::canonical::letters::is_base;
use crate::canonical::{self, Seeds};
use crate::one_pass::OnePass;
use crate::{Bytes, Error, Text, bitscan, sequence};

/// Tells for increasing positions in `text` whether their contexts have no symbol that `is_ambiguous`.
pub fn unambiguous(
    text: &[u8],
    tau: usize,
    is_ambiguous: impl Fn(u8) -> bool,
) -> impl FnMut(usize) -> bool {
    // Only bases lie from the last position to here.
    let mut clear = 0;
    move |position| {
        let (end, from) = (position + 2 * tau, clear.max(position));
        clear = text[from..end]
            .iter()
            .position(|&symbol| is_ambiguous(symbol))
            .map_or(end, |at| from + at);
        clear == end
    }
}

/// A canonical rule, and the seeds of it that are kept.
#[derive(Clone, Copy)]
pub struct Seeding {
    choice: OnePass,
    skips_ambiguous: bool,
    greatest_key: u64,
}

impl Seeding {
    /// It keeps the keys below `fraction * 2^64`, for a `fraction` over 0 and up to 1.
    pub fn new(choice: OnePass, skips_ambiguous: bool, fraction: f64) -> Self {
        debug_assert!(choice.is_canonical() && fraction > 0.0 && fraction <= 1.0);
        let bound = (fraction * (1u128 << 64) as f64).ceil() as u128;
        Self { choice, skips_ambiguous, greatest_key: (bound - 1) as u64 }
    }

    /// Sets `seeds` to those of the `symbols`. `packed` is spare memory.
    pub fn find(
        self,
        symbols: &[u8],
        tau: usize,
        seeds: &mut Seeds,
        packed: &mut Vec<u8>,
    ) -> Result<(), Error> {
        seeds.clear();
        if let Some(bases) = sequence::pack(symbols, packed)? {
            self.append(bases, tau, seeds)?;
        } else {
            self.append(Bytes::new(symbols), tau, seeds)?;
            if self.skips_ambiguous {
                let mut keeps = unambiguous(symbols, tau, |symbol| !is_base(symbol));
                retain(seeds, |position, _| keeps(position as usize));
            }
        }
        if self.greatest_key < u64::MAX {
            retain(seeds, |_, key| key <= self.greatest_key);
        }
        Ok(())
    }

    fn append<const BITS: u32>(
        self,
        text: Text<'_, BITS>,
        tau: usize,
        seeds: &mut Seeds,
    ) -> Result<(), Error> {
        match self.choice {
            OnePass::Canonical => canonical::append_seeds(text, tau, seeds),
            OnePass::BitscanCanonical => bitscan::canonical::append_seeds(text, tau, seeds),
            OnePass::Scan | OnePass::Bitscan => unreachable!("only canonical rules have keys"),
        }
    }
}

/// Keeps the seeds whose position and key are wanted, with no branch on that.
fn retain(seeds: &mut Seeds, mut is_wanted: impl FnMut(u32, u64) -> bool) {
    let (Seeds { positions, keys, strands }, mut kept) = (seeds, 0);
    for at in 0..positions.len() {
        (positions[kept], keys[kept], strands[kept]) = (positions[at], keys[at], strands[at]);
        kept += usize::from(is_wanted(positions[at], keys[at]));
    }
    positions.truncate(kept);
    keys.truncate(kept);
    strands.truncate(kept);
}
