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
use super::found::Found;
use super::listing::Scratch;
use super::strands::Strands;
use super::walker::{Detour, MAX_TAU, Walker};
use crate::arch::Cpu;
use crate::bits::NoRoom;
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
    scratch: Scratch,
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
    /// Lets a walker replace the samples that were found; false if all walkers are done.
    #[inline(never)]
    fn walk(&mut self) -> bool {
        (self.found.len, self.read) = (0, 0);
        let mut walkers = self.fine.iter_mut().chain(&mut self.coarse);
        let Some(walker) = walkers.find(|walker| !walker.is_done()) else { return false };
        if let Some(detour) =
            walker.advance(&mut self.priorities, &mut self.scratch, &mut self.found)
        {
            self.turn_to(detour);
        }
        true
    }

    /// The next sample of the detour, if there is one.
    #[inline(never)]
    fn next_other(&mut self) -> Option<usize> {
        let next = match &mut self.other {
            Other::None => None,
            Other::Base(sampler) => sampler.next(),
            Other::Roller(roller) => roller.next(),
        };
        if next.is_none() {
            self.other = Other::None;
        }
        next
    }

    /// Whether `positions` are few, and lie in a run of one symbol. A roller has then passed them before
    /// the base rule's sampler has started.
    fn is_in_padding(&self, positions: &Range<usize>) -> bool {
        let (len, start) = (positions.end - positions.start, positions.start + self.tau / 2);
        len < 4 * self.tau && self.priorities.text.matches(start, start + 1, len + self.tau)
    }

    #[inline(never)]
    fn turn_to(&mut self, detour: Detour) {
        let (text, tau, cpu, carry) = (self.priorities.text, self.tau, self.cpu, Carry::default());
        match detour {
            Detour::Gap(positions, threshold) => {
                let fine = self.fine.get_or_insert_with(|| Walker::new(tau, cpu, false));
                fine.start(positions, threshold);
            }
            Detour::Blank(positions) if !self.is_in_padding(&positions) => {
                self.other = Other::Base(WindowSampler::new(text, tau, cpu, positions, carry));
            }
            Detour::Blank(positions) | Detour::Hard(positions) => {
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
        let threshold =
            (tau + tau / 3).max(1).ilog2().saturating_sub(2).max(priorities.pattern.least());
        let mut sampler = Self {
            tau,
            cpu,
            coarse: None,
            fine: None,
            other: Other::None,
            found: Found::new(),
            scratch: Scratch::new(),
            read: 0,
            priorities,
        };
        match tau {
            ..super::LEAST_TAU => sampler.turn_to(Detour::Blank(positions)),
            ..=MAX_TAU => {
                sampler.coarse.insert(Walker::new(tau, cpu, true)).start(positions, threshold)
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
        loop {
            match &mut self.other {
                Other::None => {}
                Other::Base(sampler) => sampler.list(sink)?,
                Other::Roller(roller) => {
                    roller.try_for_each(|position| sink(&[position as u32]))?
                }
            }
            self.other = Other::None;
            if !self.walk() {
                return Ok(());
            }
            sink(self.found.take_list())?;
        }
    }
}

impl<S: Strands, const BITS: u32, const WORD: u32> Iterator for Sampler<'_, S, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            if let Some(position) = self.found.get(self.read) {
                self.read += 1;
                return Some(position);
            }
            let next = self.next_other();
            if next.is_some() || !self.walk() {
                return next;
            }
        }
    }
}
