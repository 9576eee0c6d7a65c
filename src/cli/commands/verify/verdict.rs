//! The check of one record's positions, and the findings so far.

use anyhow::Result;

use crate::cli::io::input::{Record, is_ambiguous, quoted};
use crate::cli::memory;
use crate::{Bytes, Error, Violation, Workspace, canonical};

/// Between the two strands of a record: no symbol of any sequence.
const BORDER: u8 = u8::MAX;

#[derive(Default)]
pub struct Verdict {
    /// What is asked beyond the definition.
    is_canonical: bool,
    skips_ambiguous: bool,
    pub symbols: u64,
    pub positions: u64,
    /// The file ends with the marker of `gen_sss`, which is not counted.
    pub has_marker: bool,
    /// The first reason why the positions are not valid.
    pub fault: Option<String>,
}

impl Verdict {
    pub fn new(is_canonical: bool, skips_ambiguous: bool) -> Self {
        Self { is_canonical, skips_ambiguous, ..Self::default() }
    }

    pub fn check(&mut self, record: &Record<'_>, tau: usize, positions: &[usize]) -> Result<()> {
        if self.fault.is_some() {
            return Ok(());
        }
        self.positions += positions.len() as u64;
        let mut fault = self.violation(record.text, tau, positions)?.map(|fault| match fault {
            Violation::Skipped { position } => {
                format!("ambiguity: {position} is in the set, but its context is not all bases")
            }
            _ => fault.to_string(),
        });
        if fault.is_none() && self.is_canonical {
            fault = self.strand_fault(record.text, tau, positions)?;
        }
        self.fault = fault.map(|fault| match record.name {
            [] => format!("tau {tau}: {fault}"),
            name => format!("record {}, tau {tau}: {fault}", quoted(name)),
        });
        Ok(())
    }

    pub fn foreign(self, reason: &str) -> Self {
        Self { fault: Some(format!("the positions belong to another text: {reason}")), ..self }
    }

    fn violation(&self, text: &[u8], tau: usize, positions: &[usize]) -> Result<Option<Violation>> {
        let is_skipped = |symbol: u16| match symbol as u8 {
            BORDER if self.is_canonical => true,
            symbol => self.skips_ambiguous && is_ambiguous(symbol),
        };
        let text = Bytes::new(text);
        match crate::verify_skipping(text, tau, positions, is_skipped, Workspace::heap()) {
            Err(Error::Invalid(violation)) => Ok(Some(violation)),
            outcome => Ok(outcome.map(|()| None)?),
        }
    }

    /// A valid set agrees with the other strand if it is consistent with its own mirror image there.
    fn strand_fault(&self, text: &[u8], tau: usize, positions: &[usize]) -> Result<Option<String>> {
        let other = text.iter().rev().map(|&symbol| canonical::complement(symbol));
        let both = memory::collect(text.iter().copied().chain([BORDER]).chain(other))?;
        let mirror = |at: usize| both.len() - 2 * tau - at;
        let mirrored = positions.iter().rev().map(|&at| mirror(at));
        let all = memory::collect(positions.iter().copied().chain(mirrored))?;
        Ok(self.violation(&both, tau, &all)?.map(|fault| match fault {
            Violation::Inconsistent { member, missing } => format!(
                "strands: {} is in the set, and {} has the reverse complement of its context but \
                 is not",
                member.min(mirror(member)),
                missing.min(mirror(missing))
            ),
            _ => fault.to_string(),
        }))
    }
}
