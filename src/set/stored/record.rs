//! What a file says about its texts.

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
    /// The text's [`Digest`](super::Digest).
    pub digest: u64,
    /// The rule that chose the positions.
    pub rule: Rule,
    /// The positions.
    pub set: Set<'a>,
}
