//! The sampler for the bitscan rules, in a build that has room for lists.
//!
//! | Positions | Are decided by |
//! |---|---|
//! | nearly all | a [`Walker`] that lists about three marks in tau positions |
//! | those in the gaps of that list | a second walker, which lists all marks |
//! | those with no mark in their window | the base rule's own sampler |
//! | those near runs and crowds of ties | a roller |

use core::ops::Range;

use super::anchors::Leveled;
use super::strands::Strands;
use super::walker::{Detour, Found, MAX_TAU, Walker};
use crate::arch::Cpu;
use crate::bits::{NoRoom, OrBug};
use crate::text::Text;
use crate::window::dispatch::WindowSampler;
use crate::window::roller::{Carry, Roller, Scalar};
use crate::window::sampler::{Sample, Sink};

#[derive(Clone)]
pub(crate) struct Sampler<'a, S: Strands, const BITS: u32, const WORD: u32> {
    priorities: Leveled<'a, S, BITS, WORD>,
    tau: usize,
    cpu: Cpu,
    /// The samples come from the last of these that has any left.
    coarse: Option<Walker>,
    fine: Option<Walker>,
    other: Other<'a, S, BITS, WORD>,
    found: Found,
    read: usize,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there may be no heap")]
enum Other<'a, S: Strands, const BITS: u32, const WORD: u32> {
    None,
    Base(WindowSampler<'a, S::Base, BITS, WORD>),
    Roller(Roller<'a, Leveled<'a, S, BITS, WORD>, Scalar, BITS, WORD>),
}

impl<'a, S: Strands, const BITS: u32, const WORD: u32> Sampler<'a, S, BITS, WORD> {
    /// Replaces the samples that were found by the next ones, which may be none. Gives false once all
    /// positions are decided.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        (self.found.len, self.read) = (0, 0);
        let has_more = match &mut self.other {
            Other::None => return self.walk(),
            Other::Base(sampler) => self.found.fill_from(sampler),
            Other::Roller(roller) => self.found.fill_from(roller),
        };
        if !has_more {
            self.other = Other::None;
        }
        true
    }

    #[inline(always)]
    fn walk(&mut self) -> bool {
        let mut walkers = self.fine.iter_mut().chain(&mut self.coarse);
        let Some(walker) = walkers.find(|walker| !walker.is_done()) else { return false };
        if let Some(detour) = walker.advance(&mut self.priorities, &mut self.found) {
            self.turn_to(detour);
        }
        true
    }

    #[inline(never)]
    fn turn_to(&mut self, detour: Detour) {
        let (text, tau, cpu, carry) = (self.priorities.text, self.tau, self.cpu, Carry::default());
        match detour {
            Detour::Gap(positions) => {
                let least = self.priorities.pattern.least();
                self.fine
                    .get_or_insert_with(|| Walker::new(tau, cpu, least, false))
                    .start(positions);
            }
            Detour::Blank(positions) => {
                self.other = Other::Base(WindowSampler::new(text, tau, cpu, positions, carry));
            }
            Detour::Hard(positions) => {
                let way = (Leveled::new(text, tau), Scalar::new());
                self.other = Other::Roller(Roller::new(text, tau, cpu, way, positions, carry));
            }
        }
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
        _: Carry,
    ) -> Self {
        let priorities = Leveled::<S, _, _>::new(text, tau);
        // Random text then has three to six marks in tau positions.
        let threshold = (tau + tau / 3).ilog2().saturating_sub(2).max(priorities.pattern.least());
        let mut sampler = Self {
            tau,
            cpu,
            coarse: None,
            fine: None,
            other: Other::None,
            found: Found { positions: [0; Found::ROOM], len: 0 },
            read: 0,
            priorities,
        };
        match tau {
            ..super::LEAST_TAU => sampler.turn_to(Detour::Blank(positions)),
            ..=MAX_TAU => {
                sampler.coarse.insert(Walker::new(tau, cpu, threshold, true)).start(positions)
            }
            _ => sampler.turn_to(Detour::Hard(positions)),
        }
        sampler
    }

    #[inline]
    fn carry(&self) -> Carry {
        Carry::default()
    }

    #[inline(always)]
    fn visit(&mut self, found: impl FnMut(usize)) {
        self.for_each(found);
    }

    #[inline]
    fn list(&mut self, sink: Sink<'_>) -> Result<(), NoRoom> {
        let mut part = [0; Found::ROOM];
        loop {
            if let Other::Base(sampler) = &mut self.other {
                sampler.list(sink)?;
                self.other = Other::None;
            }
            if !self.advance() {
                return Ok(());
            }
            let part = part.get_mut(..self.found.len).or_bug();
            part.iter_mut().zip(&self.found.positions).for_each(|(to, &from)| *to = from as u32);
            sink(part)?;
        }
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Iterator for Sampler<'_, S, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.read >= self.found.len {
            if !self.advance() {
                return None;
            }
        }
        self.read += 1;
        self.found.positions.get(self.read - 1).copied().none_is_bug()
    }
}
