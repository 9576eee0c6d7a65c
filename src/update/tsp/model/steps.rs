//! The model of a patch's outline: the shift map, the steps, and their numbers.

use super::history::{Kind, Topic};
use super::symbols::Model;
use crate::base::bits::OrBug;
use crate::update::tsp::coder::Coder;

/// What a number says. The lengths of steps are 0 to 3, by their kind.
const GAP: u32 = 4;
const MOVE: u32 = 5;
const DISTANCE: u32 = 6;
const SKIP: u32 = 7;

/// The contexts of a choice: the kind of step before is 0 to 3, and a sign is that of its number.
const RECENT_SHIFT: u32 = 4;

/// The bits under a number's leading one that are modelled, from the lowest on. They learn alignment.
const LOW_BITS: u32 = 3;

/// What a choice of an earlier shift costs, in bits, over that of the last.
const EARLIER: u32 = 3;

impl<C: Coder> Model<'_, C> {
    /// A symbol with one context.
    #[inline(never)]
    pub(super) fn short(&mut self, topic: Topic, context: u32, bits: u32, value: u8) -> u8 {
        self.symbol(topic, &[context], bits, value)
    }

    /// Codes a number: how many bits it has, and then those under the leading one. One that this machine
    /// cannot hold keeps its low bits. Only a damaged patch has such a one.
    fn number(&mut self, meaning: u32, value: usize) -> usize {
        let len = if C::IS_ENCODER { (usize::BITS - value.leading_zeros()) as u8 } else { 0 };
        debug_assert!(len < 64);
        let len = self.short(Topic::Length, meaning, 6, len);
        (0..u32::from(len.saturating_sub(1))).rfold(usize::from(len > 0), |known, place| {
            let bit = C::IS_ENCODER && value >> place & 1 == 1;
            let bit = if place < LOW_BITS {
                self.short(Topic::LowBit, place << 3 | meaning, 1, bit.into()) == 1
            } else {
                self.coder.bit(1 << 15, bit)
            };
            known << 1 | usize::from(bit)
        })
    }

    /// Codes a number in two's complement, by its magnitude and its sign.
    fn signed(&mut self, meaning: u32, value: usize) -> usize {
        let magnitude = self.number(meaning, (value as isize).unsigned_abs());
        let is_negative = magnitude != 0
            && self.short(Topic::Choice, meaning, 1, (value >> (usize::BITS - 1)) as u8) == 1;
        if is_negative { magnitude.wrapping_neg() } else { magnitude }
    }

    /// Codes an entry of the shift map, which follows `last`.
    pub(in crate::update::tsp) fn entry(&mut self, last: [u32; 2], entry: [u32; 2]) -> [u32; 2] {
        let ([last_start, last_moved], [start, moved]) = (last, entry);
        [
            last_start
                .wrapping_add(self.number(GAP, start.wrapping_sub(last_start) as usize) as u32),
            last_moved.wrapping_add(
                self.signed(MOVE, moved.wrapping_sub(last_moved) as i32 as usize) as u32,
            ),
        ]
    }

    /// Codes the kind of a step, and its length of 1 or more.
    pub(in crate::update::tsp) fn step(&mut self, kind: Kind, len: usize) -> (Kind, usize) {
        let kind = Kind::of(self.short(Topic::Choice, self.past.steps.kind as u32, 2, kind as u8));
        self.past.steps.kind = kind;
        (kind, self.number(kind as u32, len - 1).saturating_add(1))
    }

    /// Codes how far a block has `moved`, as a distance from one of the last shifts.
    pub(in crate::update::tsp) fn shift(&mut self, moved: usize) -> usize {
        let cost = |&(at, shift): &(u8, &usize)| {
            let distance = (moved.wrapping_sub(*shift) as isize).unsigned_abs();
            usize::BITS - distance.leading_zeros() + if at == 0 { 0 } else { EARLIER }
        };
        let shifts = (0..).zip(&self.past.steps.shifts);
        let cheapest =
            if C::IS_ENCODER { shifts.min_by_key(cost).map(|(at, _)| at).or_bug() } else { 0 };
        let at = usize::from(self.short(Topic::Choice, RECENT_SHIFT, 3, cheapest));
        let base = self.past.steps.shifts.get(at).copied().or_bug();
        let moved = base.wrapping_add(self.signed(DISTANCE, moved.wrapping_sub(base)));

        let (mut carried, kept) = (moved, if moved == base { at + 1 } else { usize::MAX });
        for shift in self.past.steps.shifts.iter_mut().take(kept) {
            core::mem::swap(shift, &mut carried);
        }
        self.past.strips.start_block();
        moved
    }

    /// Codes a number of whole strips that are as they were, of 1 or more.
    pub(in crate::update::tsp) fn skip(&mut self, strips: usize) -> usize {
        self.number(SKIP, strips - 1).saturating_add(1)
    }
}
