//! The van Emde Boas tree against a sorted list.

use proptest::prelude::*;
use tausync::Workspace;
use tausync::veb::{Error, Veb};

use crate::keys::{clustered, config, noise, sorted};
use crate::naive::{check_veb, probes};

/// Builds in exactly the promised room, which is dirty, and probes around `count` keys.
fn check(keys: &[u64], m: usize, count: usize) {
    let mut words = vec![u64::MAX; Veb::workspace_words(keys.len(), m)];
    let veb = Veb::new(keys, m, &mut Workspace::lend(&mut words)).unwrap();
    check_veb(&veb, keys, probes(keys, count).chain(noise(1).take(50)));
}

/// Keys whose samples, every 512th, are `samples` shifted left by nine bits.
fn with_samples(samples: impl IntoIterator<Item = u64>) -> Vec<u64> {
    sorted(samples.into_iter().flat_map(|sample| (0..512).map(move |low| sample << 9 | low)))
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn clustered_keys_match_a_list(keys in clustered(), m in prop_oneof![0..4usize, 0..50_000usize]) {
        check(&keys, m, 2000);
    }
}

#[test]
fn every_subset_of_a_small_universe() {
    for subset in 0..1u32 << 9 {
        let keys: Vec<u64> = (0..9).filter(|key| subset >> key & 1 == 1).collect();
        for m in [0, 3, 16] {
            check(&keys, m, 9);
        }
    }
}

#[test]
fn every_bucket_size_at_both_ends_of_the_universe() {
    for len in (0..80).chain(505..520).chain(1020..1030) {
        check(&sorted(0..len), 1, 1100);
        check(&sorted((0..len).map(|key| u64::MAX - 3 * key).chain(0..len % 67)), 2, 1100);
    }
}

#[test]
fn every_key_length() {
    for bits in 1..=64 {
        let keys = sorted(noise(bits).take(10_000).map(|key| key >> (64 - bits)));
        check(&keys, 1, 500);
        check(&keys, keys.len(), 500);
    }
}

#[test]
fn halving_reaches_bitmaps_through_clusters_and_summaries() {
    // Five values in each of three bytes, so that no node on their paths is only two extremes.
    for bytes in [[0, 1, 2], [0, 2, 4], [1, 3, 5], [2, 3, 6], [4, 5, 6]] {
        let digits = |index: u64| [index % 5, index / 5 % 5, index / 25];
        let sample = |index| digits(index).iter().zip(bytes).map(|(d, at)| d << (8 * at)).sum();
        let mut keys = with_samples((0..125).map(sample));
        keys.push(u64::MAX);
        check(&keys, 1, 10_000);
    }
}

#[test]
fn keys_that_all_collide_in_a_dictionary() {
    // The upper halves of the 63 bits below the table; the multiplier sends all to slot 0.
    let collides = |upper: &u64| upper.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55 == 0;
    let uppers = noise(2).map(|word| word >> 32).filter(collides).take(200);
    let mut keys = with_samples(uppers.map(|upper| upper << 22));
    keys.push(u64::MAX);
    check(&keys, 1, 10_000);
}

#[test]
fn buckets_on_either_side_of_each_upper_rung_and_of_a_tree() {
    for len in (4090..4100).chain(32_765..32_772).chain(262_142..262_147) {
        check(&sorted(0..len), 1, 1100);
        check(&sorted((0..len).map(|key| u64::MAX - 3 * key).chain(0..len % 67)), 2, 1100);
    }
}

#[test]
fn a_tree_narrows_a_large_bucket_that_is_not_the_first() {
    for skipped in [1, 32_768, 40_000] {
        let large = noise(5).take(600_000).map(|word| 1 << 63 | word & 0x3f_003f_00ff_0fff);
        let keys = sorted((0..skipped).chain(large));
        let samples = keys.iter().step_by(1 << 15).flat_map(|&key| [key.wrapping_sub(1), key]);
        let mut words = vec![u64::MAX; Veb::workspace_words(keys.len(), 4)];
        let veb = Veb::new(&keys, 4, &mut Workspace::lend(&mut words)).unwrap();
        check_veb(&veb, &keys, probes(&keys, 2000).chain(samples));
    }
}

#[test]
fn keys_that_crowd_near_the_least() {
    for m in [2, 64, 65, 66, 130, 1000, 5000, 1 << 16] {
        for least in [0, 12_345] {
            let magnitudes = noise(6).take(5000).map(|word| word >> (word % 64));
            check(&sorted(magnitudes.map(|key| key.saturating_add(least))), m, 2000);
            for sentinel in [1 << 31, u64::MAX] {
                let small = noise(7).take(5000).map(|word| least + (word >> 44));
                check(&sorted(small.chain([sentinel])), m, 2000);
            }
        }
    }
    // A tree in a bucket that is narrower than the last.
    let large = noise(8).take(400_000).map(|word| 1 << 40 | word >> 30);
    check(&sorted(large.chain([0, u64::MAX])), 1000, 2000);
}

#[test]
fn the_room_of_the_first_release_still_serves() {
    // Keys, a table of four bytes a bucket, two rungs, and 85 cells for every 512th key.
    for (len, last, buckets) in
        [(9usize, 1 << 40, 9), (512, 1 << 40, 257), (513, 1 << 40, 513), (5000, 1 << 40, 4097usize)]
    {
        let keys =
            sorted((0..len as u64).map(|index| last - index * (15 << 35) / (len as u64 - 1)));
        let trees = len.div_ceil(512) * if len > 512 { 85 } else { 1 };
        let cells = usize::div_ceil(len, 8) + usize::div_ceil(len, 64) + 16 + trees;
        let mut words = vec![0; len + (buckets + 1).div_ceil(2) + cells];
        let veb = Veb::new(&keys, len, &mut Workspace::lend(&mut words)).unwrap();
        check_veb(&veb, &keys, probes(&keys, 50));
    }
}

#[test]
fn unsorted_and_repeated_keys_are_refused() {
    let mut words = [0; Veb::workspace_words(3, 3)];
    for (keys, index) in [([1, 5, 4], 2), ([7, 7, 9], 1)] {
        let error = Veb::new(&keys, 3, &mut Workspace::lend(&mut words)).unwrap_err();
        assert_eq!(error, Error::NotIncreasing { index });
    }
}

#[test]
fn too_little_room_is_an_error() {
    let mut words = [0; 100];
    for (keys, m) in [(sorted(noise(3).take(1000)), 1000), (vec![u64::MAX], usize::MAX)] {
        let error = Veb::new(&keys, m, &mut Workspace::lend(&mut words)).unwrap_err();
        assert!(matches!(error, Error::NoRoom(room) if room.available == 800), "{error}");
    }
}

#[cfg(feature = "alloc")]
#[test]
fn the_heap_serves_too_and_refuses_an_absurd_table() {
    let keys = sorted(noise(4).take(5000).map(|word| word >> (word % 64)));
    let veb = Veb::new(&keys, keys.len(), &mut Workspace::heap()).unwrap();
    check_veb(&veb, &keys, probes(&keys, 5000));
    assert!(matches!(Veb::new(&keys, usize::MAX, &mut Workspace::heap()), Err(Error::NoRoom(_))));
}
