//! The choice among the ways to search. The table in [`super`] says which runs when.

use core::ops::Range;

#[cfg(not(small))]
use super::roller::RankBuffer;
use super::roller::{Carry, Roller, Scalar};
use super::rule::WindowRule;
use super::sampler::{Sample, Sampling, Sink};
#[cfg(vectors)]
use super::{DENSE_MAX_TAU, dense::Dense, roller::BlockMinima};
#[cfg(not(small))]
use super::{LEAST_TAU, RANK_BUFFER_LEAST_WINDOWS, RANK_BUFFER_MAX_TAU, rule::Priorities};
use crate::base::arch::Cpu;
use crate::base::bits::NoRoom;
use crate::base::text::Text;

/// The samples of the rule `R` in a range of positions, in increasing order.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(crate) enum WindowSampler<'a, R: WindowRule, const BITS: u32, const WORD: u32> {
    Scalar(Roller<'a, R::Priorities<'a, BITS, WORD>, Scalar, BITS, WORD>),
    #[cfg(not(small))]
    RankBuffer(Roller<'a, R::Priorities<'a, BITS, WORD>, RankBuffer, BITS, WORD>),
    #[cfg(vectors)]
    BlockMinima(Roller<'a, R::Priorities<'a, BITS, WORD>, BlockMinima, BITS, WORD>),
    #[cfg(vectors)]
    Dense(Dense<'a, R::Priorities<'a, BITS, WORD>, BITS, WORD>),
}

/// Evaluates an expression for whichever way it is.
macro_rules! each {
    ($sampler:expr, $way:ident => $expression:expr) => {
        match $sampler {
            Self::Scalar($way) => $expression,
            #[cfg(not(small))]
            Self::RankBuffer($way) => $expression,
            #[cfg(vectors)]
            Self::BlockMinima($way) => $expression,
            #[cfg(vectors)]
            Self::Dense($way) => $expression,
        }
    };
}

impl<R: WindowRule> Sampling for R {
    type Sampler<'a, const BITS: u32, const WORD: u32> = WindowSampler<'a, R, BITS, WORD>;
}

impl<'a, R: WindowRule, const BITS: u32, const WORD: u32> Sample<'a, BITS, WORD>
    for WindowSampler<'a, R, BITS, WORD>
{
    #[inline(always)]
    fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
    ) -> Self {
        let priorities = R::priorities(text, tau);
        #[cfg(vectors)]
        if let Some(vectors) = cpu.vectors() {
            const { assert!(R::BLOCK_MINIMA_TAU <= DENSE_MAX_TAU + 1) };
            if tau >= R::BLOCK_MINIMA_TAU {
                let way = (priorities, BlockMinima::new(vectors, tau, positions.end + 2 * tau));
                return Self::BlockMinima(Roller::new(
                    text,
                    tau,
                    cpu,
                    way,
                    positions,
                    Carry::default(),
                ));
            } else if tau >= LEAST_TAU && BITS <= 8 {
                return Self::Dense(Dense::new(text, tau, vectors, priorities, positions));
            }
        }
        #[cfg(not(small))]
        if (LEAST_TAU..=RANK_BUFFER_MAX_TAU).contains(&tau)
            && BITS <= 8
            && positions.end - positions.start > RANK_BUFFER_LEAST_WINDOWS * tau
        {
            let end = positions.end + 2 * tau - priorities.radius();
            let way = (priorities, RankBuffer::new(tau, end));
            return Self::RankBuffer(Roller::new(text, tau, cpu, way, positions, Carry::default()));
        }
        Self::Scalar(Roller::new(text, tau, cpu, (priorities, Scalar::new()), positions, carry))
    }

    #[inline(always)]
    fn visit(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
        mut found: impl FnMut(usize),
    ) -> Carry {
        let mut sampler = Self::new(text, tau, cpu, positions, carry);
        each!(&mut sampler, way => way.for_each(&mut found));
        match &sampler {
            Self::Scalar(roller) => roller.carry(),
            #[cfg(not(small))]
            _ => Carry::default(),
        }
    }

    #[inline(always)]
    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom> {
        #[cfg(vectors)]
        if let Self::Dense(dense) = self {
            return dense.list(sink);
        }
        self.try_for_each(|position| sink(&[position as u32]))
    }
}

impl<R: WindowRule, const BITS: u32, const WORD: u32> Iterator
    for WindowSampler<'_, R, BITS, WORD>
{
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        each!(self, way => way.next())
    }
}
