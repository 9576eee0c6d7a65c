//! Coding one symbol by the weights that its contexts pick.

use super::history::{History, Topic};
use crate::base::bits::OrBug;
use crate::update::tsp::coder::Coder;
use crate::update::tsp::weights::{self, Group, Weights};

/// From this RAM on there are weights enough for more contexts.
const LARGE_RAM: usize = 1 << 16;

/// Stands for the length of a symbol of one bit that takes the first weight of its groups. Other symbols
/// leave that one alone.
const FLAG: u32 = 0;

/// Room for the groups of a symbol.
type Groups<'a> = [Group<'a>; 6];

pub(in crate::update::tsp) struct Model<'a, C> {
    pub(in crate::update::tsp) coder: &'a mut C,
    weights: Weights<'a>,
    pub(super) past: &'a mut History,
    pub(super) is_large: bool,
}

impl<'a, C: Coder> Model<'a, C> {
    pub(in crate::update::tsp) fn new(
        coder: &'a mut C,
        weights: Weights<'a>,
        past: &'a mut History,
        ram: usize,
    ) -> Self {
        Self { coder, weights, past, is_large: ram >= LARGE_RAM }
    }

    /// The rate for the next symbol of `topic`. It starts high, since most patches are short.
    #[cfg_attr(not(small), inline(always))]
    fn rate(&mut self, topic: Topic) -> i32 {
        let rate = i32::from(topic.rate());
        let Some(cooling) = self.past.cooling.get_mut(topic as usize).none_is_bug() else {
            return rate;
        };
        *cooling += !*cooling >> 8;
        rate + ((rate * i32::from(!*cooling)) >> 15)
    }

    /// Picks into `groups` for the bits that follow those in `known`, which start with a one.
    #[cfg_attr(not(small), inline(always))]
    fn pick<'g>(
        &self,
        (topic, known): (Topic, u32),
        contexts: &[u32],
        groups: &'g mut Groups<'a>,
    ) -> &'g [Group<'a>] {
        let name = known << 7 | (topic as u32) << 3;
        for (index, (group, &context)) in (0..).zip(groups.iter_mut().zip(contexts)) {
            *group = self.weights.pick(name + index, context);
        }
        groups.get(..contexts.len()).or_bug()
    }

    /// Codes one bit.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn flag(&mut self, topic: Topic, contexts: &[u32], bit: bool) -> bool {
        self.symbol(topic, contexts, FLAG, bit.into()) == 1
    }

    /// Codes the low `bits` bits of `value`, highest first; or a [`FLAG`].
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn symbol(&mut self, topic: Topic, contexts: &[u32], bits: u32, value: u8) -> u8 {
        let (rate, mut room) = (self.rate(topic), [self.weights.first; _]);
        let (mut left, mut known) = (bits.max(1), 1);
        while left > 0 {
            let (groups, mut node) =
                (self.pick((topic, known), contexts, &mut room), usize::from(bits != FLAG));
            for _ in 0..left.min(4) {
                left -= 1;
                let bit = weights::code(
                    self.coder,
                    groups,
                    node,
                    rate,
                    C::IS_ENCODER && value >> left & 1 == 1,
                );
                (node, known) = (node << 1 | usize::from(bit), known << 1 | u32::from(bit));
            }
        }
        (known ^ 1 << bits.max(1)) as u8
    }

    /// Codes an inserted byte at `position` in the new image. `before` has the four bytes before it,
    /// the last one lowest.
    pub(in crate::update::tsp) fn literal(&mut self, position: u32, before: u32, byte: u8) -> u8 {
        let odd = position & 1;
        let (second, fourth) = (before & 0xff00 | odd, before & 0xff00_0000 | position & 3);
        if self.is_large {
            self.symbol(
                Topic::Literal,
                &[odd, before & 0xff, before & 0xffff, second, fourth],
                8,
                byte,
            )
        } else {
            self.symbol(Topic::Literal, &[odd, before & 0xf0 | odd], 8, byte)
        }
    }
}
