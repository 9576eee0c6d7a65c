//! Seeded random strings.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::model::{self, Symbols};

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(38);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Numbers of every length up to `bits` bits, and the greatest of each length.
pub fn number(bits: u32) -> impl Strategy<Value = u64> {
    (prop_oneof![any::<u64>(), Just(u64::MAX)], 64 - bits..64).prop_map(|(word, cut)| word >> cut)
}

/// Stretches of dense masks, small symbols and large ones, with zero-runs of up to `gap_bits` bits.
pub fn string(gap_bits: u32) -> impl Strategy<Value = Symbols> {
    let stretch = prop_oneof![
        3 => vec((0..4u64, Just(1u64)), 0..400),
        1 => vec((0..2u64, Just(1u64)), 0..100),
        1 => vec((number(7), Just(1u64)), 0..40),
        1 => vec((number(3), number(7)), 0..40),
        2 => vec((number(gap_bits), number(64)), 0..4),
        1 => vec((number(gap_bits), 0..2u64), 0..4),
    ];
    vec(stretch, 0..5).prop_map(|stretches| Symbols::from_gaps(stretches.concat()))
}

/// Strings of one length: short enough to expand, or with any zero-runs.
pub fn streams<const N: usize>() -> impl Strategy<Value = [Symbols; N]> {
    let streams = |gap_bits| [(); N].map(|()| string(gap_bits));
    prop_oneof![3 => streams(8), 1 => streams(30), 1 => streams(64)].prop_map(model::equalize)
}
