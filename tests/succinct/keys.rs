//! Sorted keys of many shapes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(4);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Pseudo-random words that never change, since the golden file is made from them.
pub fn noise(seed: u64) -> impl Iterator<Item = u64> {
    (0u64..).map(move |index| xxhash_rust::xxh64::xxh64(&index.to_le_bytes(), seed))
}

pub fn sorted(keys: impl IntoIterator<Item = u64>) -> Vec<u64> {
    let mut keys: Vec<u64> = keys.into_iter().collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// Clusters, in each of which only the bits of a mask vary. Masks with few bits in each half give
/// trees in which both summaries and clusters recurse.
pub fn clustered() -> impl Strategy<Value = Vec<u64>> {
    let mask = prop_oneof![
        (0..64u32).prop_map(|shift| u64::MAX >> shift),
        any::<[u64; 2]>().prop_map(|[a, b]| a & b),
        any::<[u64; 3]>().prop_map(|[a, b, c]| a & b & c),
    ];
    let centre = prop_oneof![Just(0), Just(u64::MAX), any::<u64>()];
    let cluster = (centre, mask, prop_oneof![3 => 0..1000usize, 1 => 0..40_000usize], any::<u64>());
    let width = prop_oneof![Just(64), 1..=64u32];
    (prop::collection::vec(cluster, 0..5), width).prop_map(|(clusters, width)| {
        sorted(clusters.into_iter().flat_map(|(centre, mask, count, seed)| {
            noise(seed).take(count).map(move |word| (centre ^ word & mask) >> (64 - width))
        }))
    })
}
