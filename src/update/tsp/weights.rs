//! Learning the chance of a bit: logistic regression over one table of hashed weights.
//!
//! Each context of a bit picks a weight. Their sum gives the chance, and after the bit all of them move
//! by the same step towards it. Contexts that share a weight disturb each other, and no more than that,
//! so the table can have any size.

use core::cell::Cell;

use super::coder::Coder;
use crate::base::bits::OrBug;

/// Log odds, in units of 1/4096, with the low byte first.
pub(super) type Weight = [u8; 2];

/// A context picks a group of weights: one for a flag, and 15 for the bits of half a byte.
const GROUP: usize = 16;

/// The chance of the less likely bit, for log odds of 0, 1/8, 2/8 and so on.
static LESS_LIKELY: [u16; 88] = {
    let (mut chances, mut odds) = ([0; _], 1u64 << 32);
    let mut rest = chances.as_mut_slice();
    while let [chance, later @ ..] = rest {
        *chance = ((odds << 16) / ((1 << 32) + odds)) as u16;
        (odds, rest) = ((odds * 57_835) >> 16, later);
    }
    chances
};

#[inline(always)]
fn chance(sum: i32) -> u32 {
    let step = (sum.unsigned_abs() as usize >> 9).min(LESS_LIKELY.len() - 1);
    let less = u32::from(LESS_LIKELY.get(step).copied().or_bug());
    if sum < 0 { less } else { (1 << 16) - less }
}

/// The table of weights.
pub(super) struct Weights<'a> {
    all: &'a [Cell<Weight>],
    pub(super) first: Group<'a>,
}

/// The weights that one context has picked.
pub(super) type Group<'a> = &'a [Cell<Weight>; GROUP];

impl<'a> Weights<'a> {
    /// Gives `None` for less than a group.
    pub(super) fn new(weights: &'a mut [Weight]) -> Option<Self> {
        let all = Cell::from_mut(weights).as_slice_of_cells();
        Some(Self { all, first: all.first_chunk()? })
    }

    /// The group for the value `context` of the context that `name` stands for.
    #[cfg_attr(not(small), inline(always))]
    pub(super) fn pick(&self, name: u32, context: u32) -> Group<'a> {
        let hash = context.wrapping_mul(0x9e37_79b1) ^ name.wrapping_mul(0x85eb_ca77);
        let hash = hash.rotate_left(15).wrapping_mul(0xc2b2_ae3d);
        let start = ((u64::from(hash) * u64::from((self.all.len() - GROUP) as u32)) >> 32) as usize;
        let group = self.all.get(start..start + GROUP).and_then(<[_]>::first_chunk);
        group.none_is_bug().unwrap_or(self.first)
    }
}

/// Codes `bit` by the weight `node` of each of the `groups`, and learns from it at this `rate`.
#[cfg_attr(not(small), inline(always))]
pub(super) fn code(
    coder: &mut impl Coder,
    groups: &[Group<'_>],
    node: usize,
    rate: i32,
    bit: bool,
) -> bool {
    let weights = || groups.iter().filter_map(|group| group.get(node % GROUP).none_is_bug());
    let value = |weight: &Cell<Weight>| i16::from_le_bytes(weight.get());
    let chance = chance(weights().map(|weight| i32::from(value(weight))).sum());
    let bit = coder.bit(chance, bit);
    let step = (((i32::from(bit) << 16) - chance as i32) * rate + (1 << 12)) >> 13;
    weights().for_each(|weight| {
        weight.set(value(weight).checked_add(step as i16).map_or(weight.get(), i16::to_le_bytes))
    });
    bit
}
