//! What a file says about its texts.

use crate::succinct::set::Set;
use crate::{NoRoom, Rule, Workspace};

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
    /// The text's [`Digest`](crate::base::digest::Digest).
    pub digest: u64,
    /// The rule that chose the positions.
    pub rule: Rule,
    /// The positions.
    pub set: Set<'a>,
}

impl Record<'_> {
    /// Whether the set [is well formed](Set::is_well_formed), and each member has its context of
    /// `2 * tau` symbols inside the text. Only a file that was made to lie, checksum included, can
    /// fail this test.
    ///
    /// # Errors
    ///
    /// The workspace is too small.
    pub fn is_well_formed(&self, tau: u64, workspace: &mut Workspace<'_>) -> Result<bool, NoRoom> {
        let fits = |last| self.text_len.checked_sub(last).is_some_and(|room| room / 2 >= tau);
        Ok(self.set.is_well_formed(workspace)? && self.set.pred(u64::MAX).is_none_or(fits))
    }
}
