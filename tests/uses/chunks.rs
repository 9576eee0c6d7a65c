//! Chunks, against their definition.

use std::collections::HashSet;

use proptest::prelude::*;
use tausync::chunk::{self, BadBounds, Bounds, Chunker};

use crate::chunk_model::{model, pushed};
use crate::texts::{config, fibonacci, random, repetitive};

fn bytes(symbols: &[u16]) -> Vec<u8> {
    symbols.iter().map(|&symbol| symbol as u8).collect()
}

fn lens(ends: &[usize]) -> Vec<usize> {
    ends.iter().scan(0, |start, &end| Some(end - std::mem::replace(start, end))).collect()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn cuts_are_the_model_s_and_keep_their_bounds(
        average in prop_oneof![64..100usize, 64..700usize],
        (low, high) in (1..=8usize, prop_oneof![0..4usize, 0..30usize]),
        (times, sigma, seed) in (0..40usize, prop_oneof![Just(2u32), Just(256)], any::<u64>()),
        sizes in prop::collection::vec(prop_oneof![0..9usize, 0..30_000usize], 0..4),
    ) {
        let min = if low == 1 { 1 } else { average * low / 16 };
        let max = (average * (6 + high)).div_ceil(4);
        let text = match seed % 6 {
            0 => fibonacci(times * average),
            1 => random(times * average + 3, sigma, seed),
            kind => repetitive(times * average, sigma, [average, 3 * average][kind as usize % 2], seed),
        };
        let (data, bounds) = (bytes(&text), Bounds::new(min, average, max).unwrap());
        let ends: Vec<_> = chunk::ends(&data, 0, bounds).collect();
        prop_assert_eq!(&ends, &model(&text, [min, average, max]));
        prop_assert_eq!(&pushed(&data, bounds, &sizes), &ends);
        let lens = lens(&ends);
        prop_assert!(lens.iter().all(|&len| len <= max) && lens.iter().rev().skip(1).all(|&len| len >= min));

        // An end follows from its start and the bytes within reach.
        for &[start, end] in ends.array_windows() {
            let first = start.saturating_sub(bounds.reach());
            let near = &data[first..data.len().min(start + bounds.reach())];
            prop_assert_eq!(chunk::ends(near, start - first, bounds).next(), Some(end - first));
        }
    }
}

#[test]
fn the_mean_is_near_the_average() {
    let data = bytes(&random(1 << 20, 256, 1));
    for [min, average, max] in
        [[16, 64, 256], [256, 1024, 4096], [500, 1000, 1500], [1, 1000, 2000]]
    {
        let count = chunk::ends(&data, 0, Bounds::new(min, average, max).unwrap()).count();
        assert!((data.len() / count).abs_diff(average) < average / 10, "{count} of {average}");
    }
}

#[test]
fn a_long_run_gives_equal_chunks() {
    for period in [1, 2, 3, 7, 10, 11, 100, 499, 501, 3000] {
        let run = bytes(&random(period, 256, period as u64)).repeat(60_000 / period);
        let ends: Vec<_> = chunk::ends(&run, 0, Bounds::around(1001).unwrap()).collect();
        let inner = ends[2..ends.len() - 2].array_windows().map(|&[start, end]| &run[start..end]);
        let kinds = inner.collect::<HashSet<_>>().len();
        assert!(kinds == 1 || period > 1000 && kinds <= 4, "{kinds} for a period of {period}");
    }
}

#[test]
fn an_insertion_moves_only_the_cuts_beside_it() {
    let (data, bounds) = (bytes(&random(100_000, 256, 2)), Bounds::around(1000).unwrap());
    let longer = [&data[..50_000], b"new", &data[50_000..]].concat();
    let is_far = |end: &usize| end.abs_diff(50_000) > 520;
    let moved = chunk::ends(&longer, 0, bounds).map(|end| if end > 50_000 { end - 3 } else { end });
    assert!(moved.filter(is_far).eq(chunk::ends(&data, 0, bounds).filter(is_far)));
}

#[test]
fn impossible_bounds_and_short_buffers_are_refused() {
    for ([min, average, max], error) in [
        ([1, 63, 1000], BadBounds::Average),
        ([0, 64, 1000], BadBounds::Min),
        ([33, 65, 1000], BadBounds::Min),
        ([32, 65, 97], BadBounds::Max),
        ([32, 65, (1 << 28) + 1], BadBounds::Max),
        ([1, usize::MAX, usize::MAX], BadBounds::Max),
    ] {
        assert_eq!(Bounds::new(min, average, max), Err(error));
    }
    let bounds = Bounds::around(64).unwrap();
    assert!(Chunker::new(bounds, vec![0; bounds.buffer_len() - 1]).is_err());
    assert_eq!(chunk::ends(b"abc", usize::MAX, bounds).next(), None);
}
