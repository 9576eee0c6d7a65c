//! The hash of a long context. It chooses which places are compared, and decides nothing.
//!
//! Each byte lies in about three contexts of each set, so this is the costliest step of sampling. It is
//! the NH hash of Black, Halevi, Krawczyk, Krovetz and Rogaway, of which the compiler makes vector code.

use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};

const WORDS: usize = 128;

/// Numbers that look random, one for each word of a part of the context.
static KEYS: [u64; WORDS] = {
    let (mut keys, mut state) = ([0; WORDS], 0u64);
    let mut rest = keys.as_mut_slice();
    while let [key, later @ ..] = rest {
        state = mix(state.wrapping_add(1));
        (*key, rest) = (state, later);
    }
    keys
};

const fn mix(value: u64) -> u64 {
    let product = value as u128 * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn of_words(words: &[[u8; 8]]) -> u64 {
    let mut hash = 0;
    for part in words.chunks(WORDS) {
        for (word, key) in part.iter().zip(&KEYS) {
            let word = u64::from_le_bytes(*word) ^ key;
            hash = u64::wrapping_add(hash, (word & 0xffff_ffff) * (word >> 32));
        }
        hash = mix(hash);
    }
    hash
}

struct Hash<'a>(&'a [[u8; 8]]);

impl Kernel for Hash<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> u64 {
        of_words(self.0)
    }
}

/// The hash of a `context`, whose length is a multiple of eight.
#[inline]
pub(crate) fn of_context(cpu: Cpu, context: &[u8]) -> u64 {
    debug_assert!(context.len().is_multiple_of(8));
    cpu.run(Hash(context.as_chunks().0))
}

/// A hash of any `bytes`, for a caller that is a kernel itself. It tells apart only those of one length.
#[cfg(feature = "std")]
#[inline(always)]
pub(crate) fn of_bytes(bytes: &[u8]) -> u64 {
    let short = || bytes.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
    let last = bytes.last_chunk().map_or_else(short, |word| u64::from_le_bytes(*word));
    mix(mix(of_words(bytes.as_chunks().0) ^ last))
}
