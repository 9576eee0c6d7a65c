//! The choice among the three ways to apply the scan rule.

use core::ops::Range;

#[cfg(not(small))]
use super::listed::{self, Listed};
use super::plain::Plain;
use super::roller::{Memory, Roller};
#[cfg(vectors)]
use super::{anchors::Anchors, blocks::Blocks};
use crate::arch::Cpu;
use crate::bits::NoRoom;
use crate::pipeline::Sink;
#[cfg(vectors)]
use crate::pipeline::dense::Dense;
use crate::text::Text;

/// From this tau on, most positions are better passed over than compared.
#[cfg(vectors)]
const SPARSE_TAU: usize = 176;

#[cfg(vectors)]
static_assertions::const_assert!(SPARSE_TAU <= crate::pipeline::dense::MAX_TAU + 1);

/// The members of a range of positions, in increasing order.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(super) enum Walk<'a, const BITS: u32, const WORD: u32> {
    Plain(Roller<'a, Plain, BITS, WORD>),
    #[cfg(not(small))]
    Listed(Roller<'a, Listed, BITS, WORD>),
    #[cfg(vectors)]
    Blocks(Roller<'a, Blocks, BITS, WORD>),
    #[cfg(vectors)]
    Dense(Dense<'a, Anchors<'a, BITS, WORD>, BITS, WORD>),
}

/// Evaluates an expression for whichever way it is.
macro_rules! each {
    ($walk:expr, $way:ident => $expression:expr) => {
        match $walk {
            Self::Plain($way) => $expression,
            #[cfg(not(small))]
            Self::Listed($way) => $expression,
            #[cfg(vectors)]
            Self::Blocks($way) => $expression,
            #[cfg(vectors)]
            Self::Dense($way) => $expression,
        }
    };
}

impl<'a, const BITS: u32, const WORD: u32> Walk<'a, BITS, WORD> {
    /// The terms are those of [`Roller::new`].
    #[inline(always)]
    pub(super) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        memory: Memory,
    ) -> Self {
        #[cfg(vectors)]
        if let Some(vectors) = cpu.vectors() {
            if tau >= SPARSE_TAU {
                let blocks = Blocks::new(vectors, tau, positions.end + 2 * tau);
                return Self::Blocks(Roller::new(
                    text,
                    tau,
                    cpu,
                    blocks,
                    positions,
                    Memory::default(),
                ));
            } else if tau >= 3 && BITS <= 8 {
                let anchors = Anchors::new(text, super::radius(tau));
                return Self::Dense(Dense::new(text, tau, vectors, anchors, positions));
            }
        }
        #[cfg(not(small))]
        if (3..=listed::MAX_TAU).contains(&tau)
            && BITS <= 8
            && positions.end - positions.start > 8 * tau
        {
            let listed = Listed::new(positions.end + 2 * tau - super::radius(tau));
            return Self::Listed(Roller::new(text, tau, cpu, listed, positions, Memory::default()));
        }
        Self::Plain(Roller::new(text, tau, cpu, Plain::new(), positions, memory))
    }

    /// What a walk that goes on from this one's end can start from.
    #[inline]
    pub(super) fn memory(&self) -> Memory {
        match self {
            Self::Plain(roller) => roller.memory(),
            #[cfg(not(small))]
            _ => Memory::default(),
        }
    }

    /// Calls `found` with each position that is left.
    #[inline(always)]
    pub(super) fn visit(&mut self, mut found: impl FnMut(usize)) {
        each!(self, way => way.for_each(&mut found));
    }

    /// Gives `sink` all positions, in one or more parts, until it fails. None has been read yet,
    /// and all are below 2^32.
    #[inline(always)]
    pub(super) fn list(&mut self, sink: &mut Sink<'_>) -> Result<(), NoRoom> {
        #[cfg(vectors)]
        if let Self::Dense(dense) = self {
            return dense.list(sink);
        }
        self.try_for_each(|position| sink(&[position as u32]))
    }
}

impl<const BITS: u32, const WORD: u32> Iterator for Walk<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        each!(self, way => way.next())
    }
}
