//! The model: which bits a patch has, and the contexts that predict them.
//!
//! It serves both directions. Each method takes a value and gives one, as a [`Coder`] does; a decoder
//! passes any value. Every constant here is part of the format, which `docs/tsp.md` specifies.

mod steps;
mod strips;

pub(super) use steps::Kind;
pub(super) use strips::{Change, Cursor};

use super::coder::Coder;
use super::weights::{self, Group, Weights};
use crate::base::bits::OrBug;

/// From this RAM on there are weights enough for more contexts.
const LARGE_RAM: usize = 1 << 16;

/// Stands for the length of a symbol of one bit that takes the first weight of its groups. Other symbols
/// leave that one alone.
const FLAG: u32 = 0;

/// Room for the groups of a symbol.
type Groups<'a> = [Group<'a>; 6];

/// What is being coded. Each topic has weights and a rate of its own.
#[derive(Clone, Copy)]
enum Topic {
    Choice,
    Length,
    LowBit,
    Literal,
    Strip,
    Miss,
    Difference,
    Reference,
    Correction,
}

impl Topic {
    const COUNT: usize = 9;

    /// How fast its weights learn in the long run.
    fn rate(self) -> u8 {
        match self {
            Self::Choice | Self::Length | Self::LowBit => 120,
            Self::Literal => 72,
            Self::Strip | Self::Difference => 200,
            Self::Miss | Self::Reference => 100,
            Self::Correction => 160,
        }
    }
}

/// What the model remembers beside its weights.
#[repr(C)]
pub(super) struct History {
    strips: strips::Past,
    /// For each topic, how much of its early, faster rate it has lost.
    cooling: [u16; Topic::COUNT],
    steps: steps::Past,
}

impl History {
    pub(super) const fn new() -> Self {
        Self { cooling: [0; _], steps: steps::Past::new(), strips: strips::Past::new() }
    }
}

pub(super) struct Model<'a, C> {
    pub(super) coder: &'a mut C,
    weights: Weights<'a>,
    past: &'a mut History,
    is_large: bool,
}

impl<'a, C: Coder> Model<'a, C> {
    pub(super) fn new(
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
    fn flag(&mut self, topic: Topic, contexts: &[u32], bit: bool) -> bool {
        self.symbol(topic, contexts, FLAG, bit.into()) == 1
    }

    /// Codes the low `bits` bits of `value`, highest first; or a [`FLAG`].
    #[cfg_attr(not(small), inline(always))]
    fn symbol(&mut self, topic: Topic, contexts: &[u32], bits: u32, value: u8) -> u8 {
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
    pub(super) fn literal(&mut self, position: u32, before: u32, byte: u8) -> u8 {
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
