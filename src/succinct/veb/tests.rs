//! What the public calls hide: the tree, which gets only one key in hundreds or thousands, and the choice of buckets.

extern crate std;

use std::collections::BTreeSet;
use std::vec::Vec;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use xxhash_rust::xxh64::xxh64;

use super::buckets::Buckets;
use super::cells::{Arena, Cells};
use super::column::Column;
use super::tree;

fn noise(seed: u64) -> impl Iterator<Item = u64> {
    (0u64..).map(move |index| xxh64(&index.to_le_bytes(), seed))
}

/// Builds a tree of some `keys` of so many `bits` in exactly the promised room, and probes around each.
fn check(keys: impl Iterator<Item = u64>, bits: u32) {
    let keys = Vec::from_iter(BTreeSet::from_iter(keys));
    let mut bytes = Vec::from_iter(keys.iter().flat_map(|key| key.to_le_bytes()));
    let (start, all) = (bytes.len(), u64::MAX >> (64 - bits));
    bytes.resize(start * (1 + tree::CELLS_PER_KEY as usize), 0);
    let arena = &mut Arena::new(&mut bytes, start);
    let root = tree::build(arena, Column::new(0, 8, 8), keys.len(), bits).unwrap();
    for (key, word) in keys.iter().zip(noise(0)) {
        for probe in [*key, key.wrapping_sub(1), key.wrapping_add(1), key ^ 1 << (word % 64), word]
        {
            let count = tree::count_through(Cells::new(&bytes, start), root, probe & all, bits);
            assert_eq!(count as usize, keys.partition_point(|&key| key <= probe & all), "{probe}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// Where few bits vary in each half, both summaries and clusters recurse.
    #[test]
    fn clusters_match_a_list(clusters in prop::collection::vec((any::<[u64; 4]>(), 1..300usize), 1..5)) {
        let keys = clusters.into_iter().flat_map(|([centre, a, b, c], count)| {
            noise(centre).take(count).map(move |word| centre ^ word & a & b & c)
        });
        check(keys, 64);
    }
}

#[test]
fn every_key_length() {
    for bits in 1..=64 {
        check(noise(bits.into()).take(500).map(|word| word >> (64 - bits)), bits);
    }
}

#[test]
fn halving_reaches_each_byte() {
    // Five values in each of three bytes, so that no node on their paths is only two extremes.
    for first in 0..8 {
        for step in 1..4 {
            let byte = |digit: u64, place: u64| digit << (8 * ((first + step * place) % 8));
            check((0..125).map(|n| byte(n % 5, 0) | byte(n / 5 % 5, 1) | byte(n / 25, 2)), 64);
        }
    }
}

#[test]
fn upper_halves_that_all_collide() {
    // The dictionary's multiplier sends all to slot 0.
    let collides = |upper: &u64| upper.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55 == 0;
    let uppers = noise(2).map(|word| word >> 32).filter(collides).take(200);
    check(uppers.map(|upper| upper << 32), 64);
}

#[test]
fn buckets_widen_only_for_keys_that_crowd_near_the_least() {
    let fullest = |keys: BTreeSet<u64>| {
        let keys = Vec::from_iter(keys);
        let (buckets, mut sizes) = (Buckets::suiting(&keys, 52, 4096), [0; 4096]);
        keys.iter().for_each(|key| sizes[buckets.of(key - keys[0])] += 1);
        sizes.into_iter().max().unwrap()
    };
    assert!(fullest(noise(3).take(4096).collect()) <= 8);
    assert!(fullest(noise(3).take(4096).map(|word| word >> (word % 50)).collect()) <= 10);
    assert!(fullest((0..4096).chain([u64::MAX]).collect()) <= 32);
}
