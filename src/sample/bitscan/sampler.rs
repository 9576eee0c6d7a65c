//! The sampler for the bitscan rules, in a build that has room for lists.
//!
//! | Positions | Are decided by |
//! |---|---|
//! | nearly all | the `coarse` [`Walker`], which lists the best two to five marks in tau positions |
//! | those whose window has no mark in that list | the `fine` walker, which lists more; without [`LONG_LISTS`], a roller |
//! | those whose window has no mark at all | the base rule's own sampler; without vectors, a roller |
//! | those near runs, or among many equal ranks | a roller; with [`LONG_LISTS`], a long stretch of them gets the search of [`crowd`] |
//!
//! The *base rule* is `scan` or `canonical`. A *roller* is the general search of `window::roller`, which
//! handles any text but is slower.

use core::ops::Range;

use super::anchors::Scored;
use super::crowd;
use super::found::Found;
use super::limits::{LEAST_TAU, LONG_LISTS};
use super::listing::Scratch;
use super::strands::Strands;
use super::threshold::Threshold;
use super::walker::{Detour, Walker};
use crate::base::arch::Cpu;
use crate::base::bits::{NoRoom, OrBug};
use crate::base::text::Text;
use crate::sample::window::dispatch::WindowSampler;
use crate::sample::window::roller::{Carry, Roller, Scalar};
use crate::sample::window::sampler::{Sample, Sink};

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
pub(crate) enum Sampler<'a, S: Strands, const BITS: u32, const WORD: u32> {
    /// The base rule, for a tau that is too small to use scores.
    Base(WindowSampler<'a, S::Base, BITS, WORD>),
    Walk(Walk<'a, S, BITS, WORD>),
}

#[derive(Clone)]
pub(crate) struct Walk<'a, S: Strands, const BITS: u32, const WORD: u32> {
    priorities: Scored<'a, S, BITS, WORD>,
    tau: usize,
    cpu: Cpu,
    /// Empty without long lists: each listing then makes its own scratch memory, so that the stack never
    /// holds that memory and a roller at once.
    scratch: [Scratch; LONG_LISTS as usize],
    /// This field and the next four supply the samples, in that order of precedence.
    found: Found,
    other: Other<'a, S, BITS, WORD>,
    crowded: [Range<usize>; LONG_LISTS as usize],
    fine: [Option<Walker>; LONG_LISTS as usize],
    coarse: Walker,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
enum Other<'a, S: Strands, const BITS: u32, const WORD: u32> {
    None,
    #[cfg(vectors)]
    Base(WindowSampler<'a, S::Base, BITS, WORD>),
    Roller(Roller<'a, Scored<'a, S, BITS, WORD>, Scalar, BITS, WORD>),
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Walk<'a, S, BITS, WORD> {
    /// The threshold affects the speed, and never the positions.
    #[inline(always)]
    pub(super) fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        threshold: Threshold,
    ) -> Self {
        Self {
            priorities: Scored::new(text, tau),
            tau,
            cpu,
            scratch: [const { Scratch::new() }; _],
            found: Found::new(),
            other: Other::None,
            crowded: [const { 0..0 }; _],
            fine: [const { None }; _],
            coarse: Walker::new(tau, cpu, positions, threshold),
        }
    }

    /// Refills `found` from a crowd or a walker. Returns false if all are done.
    #[inline(never)]
    fn walk(&mut self) -> bool {
        self.found.clear();
        if let Some(rest) = self.crowded.first_mut().filter(|rest| rest.start < rest.end) {
            // Where there is no mark, the walker's detour is much quicker.
            if crowd::sample::<S, _, _>(
                self.priorities.text,
                self.tau,
                self.cpu,
                rest,
                &mut self.found,
            )
            .is_break()
            {
                self.fine = [const { None }; _];
                self.coarse.resume(core::mem::take(rest).start);
            }
            return true;
        }
        let fine = self.fine.iter_mut().flatten().find(|fine| !fine.is_done());
        let is_fine = LONG_LISTS && fine.is_some();
        let walker = fine.unwrap_or(&mut self.coarse);
        if walker.is_done() {
            return false;
        }
        if let Some(detour) =
            walker.advance(&mut self.priorities, self.scratch.first_mut(), &mut self.found)
        {
            let detour = match detour {
                Detour::Hard(hard) if is_fine => {
                    Detour::Hard(self.coarse.prolong(hard, self.priorities.text))
                }
                _ => detour,
            };
            self.turn_to(detour);
        }
        true
    }

    #[inline(never)]
    fn turn_to(&mut self, detour: Detour) {
        let (text, tau, cpu, carry) = (self.priorities.text, self.tau, self.cpu, Carry::default());
        match detour {
            Detour::Gap(positions, threshold) => match self.fine.first_mut().none_is_bug() {
                Some(Some(fine)) => fine.restart(positions, threshold),
                Some(fine) => *fine = Some(Walker::new(tau, cpu, positions, threshold)),
                None => {}
            },
            #[cfg(vectors)]
            Detour::Blank(positions) if !self.is_in_padding(&positions) => {
                self.other = Other::Base(WindowSampler::new(text, tau, cpu, positions, carry));
            }
            Detour::Hard(positions) if LONG_LISTS && crowd::takes(&positions, tau) => {
                self.crowded.fill(positions)
            }
            Detour::Blank(positions) | Detour::Hard(positions) => {
                let way = (Scored::new(text, tau), Scalar::new());
                self.other = Other::Roller(Roller::new(text, tau, cpu, way, positions, carry));
            }
        }
    }

    /// Whether `positions` are few, and lie in a run of one symbol. A roller gets through those in less
    /// time than the base rule's sampler takes to start.
    #[cfg(vectors)]
    fn is_in_padding(&self, positions: &Range<usize>) -> bool {
        let (len, start) = (positions.end - positions.start, positions.start + self.tau / 2);
        len < 4 * self.tau && self.priorities.text.matches(start, start + 1, len + self.tau)
    }

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            let next = self.found.next().or_else(|| self.next_other());
            if next.is_some() || !self.walk() {
                return next;
            }
        }
    }

    #[inline(never)]
    fn next_other(&mut self) -> Option<usize> {
        let next = match &mut self.other {
            Other::None => None,
            #[cfg(vectors)]
            Other::Base(sampler) => sampler.next(),
            Other::Roller(roller) => roller.next(),
        };
        if next.is_none() {
            self.other = Other::None;
        }
        next
    }

    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom> {
        while self.walk() {
            sink(self.found.take_list())?;
            match &mut self.other {
                Other::None => {}
                #[cfg(vectors)]
                Other::Base(sampler) => sampler.list(sink)?,
                Other::Roller(roller) => {
                    roller.try_for_each(|position| sink(&[position as u32]))?
                }
            }
            self.other = Other::None;
        }
        Ok(())
    }
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Sample<'a, BITS, WORD>
    for Sampler<'a, S, BITS, WORD>
{
    #[inline(always)]
    fn new(
        text: Text<'a, BITS, WORD>,
        tau: usize,
        cpu: Cpu,
        positions: Range<usize>,
        carry: Carry,
    ) -> Self {
        match tau {
            ..LEAST_TAU => Self::Base(WindowSampler::new(text, tau, cpu, positions, carry)),
            _ => Self::Walk(Walk::new(text, tau, cpu, positions, Threshold::first(tau))),
        }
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
        if tau < LEAST_TAU {
            return in_own_frame(|| {
                WindowSampler::<S::Base, _, _>::visit(text, tau, cpu, positions, carry, found)
            });
        }
        in_own_frame(|| {
            let mut walk = Walk::<S, _, _>::new(text, tau, cpu, positions, Threshold::first(tau));
            while let Some(position) = walk.next() {
                found(position);
            }
        });
        Carry::default()
    }

    #[inline]
    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom> {
        match self {
            Self::Base(sampler) => sampler.list(sink),
            Self::Walk(walk) => walk.list(sink),
        }
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Iterator for Sampler<'_, S, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        match self {
            Self::Base(sampler) => sampler.next(),
            Self::Walk(walk) => walk.next(),
        }
    }
}

/// Runs `work` in a stack frame of its own, since Linux's stack has no room for both samplers at once.
#[inline(never)]
fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
    work()
}
