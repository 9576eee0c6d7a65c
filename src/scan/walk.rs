//! The choice among the ways to apply a rule.

use core::ops::Range;

#[cfg(vectors)]
use super::blocks::Blocks;
#[cfg(not(small))]
use super::listed::{self, Listed};
use super::plain::Plain;
use super::priority::Local;
use super::roller::{Memory, Roller};
use crate::arch::Cpu;
use crate::bits::NoRoom;
use crate::error::Error;
#[cfg(vectors)]
use crate::pipeline::dense::{self, Dense};
use crate::pipeline::{Sink, sampler};
use crate::text::Text;

/// The members of a range of positions, in increasing order.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(crate) enum Walk<'a, R: Local, const BITS: u32, const WORD: u32> {
    Plain(Roller<'a, R::Anchors<'a, BITS, WORD>, Plain, BITS, WORD>),
    #[cfg(not(small))]
    Listed(Roller<'a, R::Anchors<'a, BITS, WORD>, Listed, BITS, WORD>),
    #[cfg(vectors)]
    Blocks(Roller<'a, R::Anchors<'a, BITS, WORD>, Blocks, BITS, WORD>),
    #[cfg(vectors)]
    Dense(Dense<'a, R::Anchors<'a, BITS, WORD>, BITS, WORD>),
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

impl<'a, R: Local, const BITS: u32, const WORD: u32> Walk<'a, R, BITS, WORD> {
    /// The walk over all of `text`, if it has a context.
    #[inline]
    pub(crate) fn whole(text: Text<'a, BITS, WORD>, tau: usize) -> Result<Option<Self>, Error> {
        if tau == 0 {
            return Err(Error::ZeroTau);
        }
        let (cpu, all) = (Cpu::new(None)?, sampler::all_positions(text.len(), tau));
        Ok(all.map(|all| Self::new(text, tau, cpu, all, Memory::default())))
    }

    /// The terms are those of [`Roller::new`].
    #[inline(always)]
    pub(super) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        memory: Memory,
    ) -> Self {
        let anchors = R::anchors(text, tau);
        #[cfg(vectors)]
        if let Some(vectors) = cpu.vectors() {
            const { assert!(R::SPARSE_TAU <= dense::MAX_TAU + 1) };
            if tau >= R::SPARSE_TAU {
                let way = (anchors, Blocks::new(vectors, tau, positions.end + 2 * tau));
                return Self::Blocks(Roller::new(
                    text,
                    tau,
                    cpu,
                    way,
                    positions,
                    Memory::default(),
                ));
            } else if tau >= 3 && BITS <= 8 {
                return Self::Dense(Dense::new(text, tau, vectors, anchors, positions));
            }
        }
        #[cfg(not(small))]
        if (3..=listed::MAX_TAU).contains(&tau)
            && BITS <= 8
            && positions.end - positions.start > 8 * tau
        {
            let end = positions.end + 2 * tau - super::priority::Anchors::radius(&anchors);
            let way = (anchors, Listed::new(tau, end));
            return Self::Listed(Roller::new(text, tau, cpu, way, positions, Memory::default()));
        }
        Self::Plain(Roller::new(text, tau, cpu, (anchors, Plain::new()), positions, memory))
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

impl<R: Local, const BITS: u32, const WORD: u32> Iterator for Walk<'_, R, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        each!(self, way => way.next())
    }
}
