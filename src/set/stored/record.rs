//! What a file says about its texts.

use core::fmt;

use xxhash_rust::xxh64::Xxh64;

use crate::Rule;
use crate::set::Set;

/// What the texts of a file were read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Input {
    /// Bytes as they are: by convention one record with an empty name.
    Raw = 0,
    /// Named sequences, as in a FASTA or FASTQ file.
    Sequences = 1,
}

/// A text's set, and what identifies the text.
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Record<'a> {
    /// Any bytes. Names need not be distinct.
    pub name: &'a [u8],
    /// The number of symbols in the text.
    pub text_len: u64,
    /// The text's [`Digest`].
    pub digest: u64,
    /// The rule that chose the positions.
    pub rule: Rule,
    /// The positions.
    pub set: Set<'a>,
}

/// The digest of a text that arrives in chunks: XXH64 with seed 0.
///
/// It tells texts apart that differ by accident, not those that were made to collide.
#[derive(Clone, Default)]
pub struct Digest(Xxh64);

impl Digest {
    /// The state for an empty text.
    pub const fn new() -> Self {
        Self(Xxh64::new(0))
    }

    /// The digest of a whole text, in linear time.
    pub fn of(text: &[u8]) -> u64 {
        let mut digest = Self::new();
        digest.update(text);
        digest.finish()
    }

    /// Appends `chunk` to the text, in linear time. The chunking does not show in the result.
    pub fn update(&mut self, chunk: &[u8]) {
        self.0.update(chunk);
    }

    /// The digest of the text so far, in constant time.
    pub fn finish(&self) -> u64 {
        self.0.digest()
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Digest({:#018x})", self.finish())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Digest {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Digest({=u64:#018x})", self.finish());
    }
}
