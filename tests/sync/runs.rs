use proptest::prelude::*;
use tausync::runs::{self, Run, Runs};
use tausync::{Bytes, Error, Options};

use crate::model;
use crate::texts::{Packed, config, fibonacci, hard_case, random, repetitive};

fn triples(runs: impl IntoIterator<Item = Run>) -> Vec<(usize, usize, usize)> {
    runs.into_iter().map(|run| (run.start, run.end, run.period)).collect()
}

fn check<const BITS: u32, const WORD: u32>(text: &[u16], min_len: usize, max_period: usize) {
    let (packed, every) = (Packed::<BITS, WORD>::new(text), model::runs(text));
    let wanted = |min_len, max_period| -> Vec<_> {
        every
            .iter()
            .copied()
            .filter(|run| run.1 - run.0 >= min_len && run.2 <= max_period)
            .collect()
    };
    assert_eq!(triples(runs::all(packed.text(), min_len, max_period)), wanted(min_len, max_period));

    let max_period = max_period.min(min_len / 2);
    let found = Runs::new(packed.text(), min_len, max_period).unwrap();
    assert_eq!(triples(found), wanted(min_len, max_period));

    let mut mask = vec![u8::MAX; text.len().div_ceil(8)];
    runs::periodic_windows(packed.text(), min_len, max_period, &mut mask).unwrap();
    for i in 0..8 * mask.len() {
        let is_periodic =
            text.get(i..i + min_len).is_some_and(|w| model::is_periodic(w, max_period));
        assert_eq!(mask[i / 8] >> (i % 8) & 1 == 1, is_periodic, "window {i}");
    }

    for start in (0..text.len()).step_by(3) {
        let end = start + min_len;
        let holds =
            |run: &(usize, usize, usize)| run.0 <= start && end <= run.1 && 2 * run.2 <= min_len;
        let expected: Vec<_> = every.iter().copied().filter(holds).collect();
        assert_eq!(triples(runs::extend(packed.text(), start..end)), expected);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn runs_are_those_of_the_definition(
        (text, tau) in hard_case(50), len in 0..30usize, period in 0..40usize,
    ) {
        check::<8, 64>(&text, len * tau / 10, period * tau / 20);
        check::<2, 16>(&text, len, period);
    }
}

#[test]
fn many_near_periods_do_not_hide_the_true_one() {
    // Each letter starts a long match, which makes the search give up its guesses.
    for (power, copies) in [(3, 40), (20, 25), (9, 70)] {
        let block = [vec![0; power], vec![1]].concat();
        let root = [block.repeat(copies), vec![0; power - 1], vec![1], block.repeat(3)].concat();
        for shift in (0..root.len()).step_by(37) {
            let mut text = root.repeat(3)[shift..shift + 2 * root.len()].to_vec();
            let run = |text: &[u16]| runs::extend(Packed::<1>::new(text).text(), 0..text.len());
            assert_eq!(run(&text).map(|run| run.period), Some(root.len()));
            text[2 * root.len() - 1] ^= 1;
            assert_eq!(run(&text), None);
        }
    }
}

#[test]
fn runs_that_nest_and_crowd_are_all_found() {
    let rare = |seed| random(700, 60, seed).into_iter().map(|dice| u16::from(dice == 0)).collect();
    let regular = [vec![0; 40], vec![1]].concat().repeat(15);
    let turned = [[0, 1].repeat(150), [1, 0].repeat(160)].concat();
    for text in [rare(1), rare(2), regular, turned, fibonacci(600)] {
        let every = model::runs(&text);
        for min_len in [0, 7, 50, 131, 400] {
            let wanted: Vec<_> =
                every.iter().copied().filter(|run| run.1 - run.0 >= min_len).collect();
            assert_eq!(
                triples(runs::all(Packed::<8>::new(&text).text(), min_len, usize::MAX)),
                wanted
            );
        }
    }
}

/// Comparing each period by itself would take hours here.
#[test]
fn long_periods_among_zeros_take_no_quadratic_time() {
    const GAP: usize = 400_000;
    let text = [vec![0; GAP], vec![1]].concat().repeat(5);
    let zeros = (0..5).map(|number| (number * (GAP + 1), number * (GAP + 1) + GAP, 1));
    let mut expected: Vec<_> = zeros.chain([(0, text.len(), GAP + 1)]).collect();
    expected.sort_unstable();
    assert_eq!(triples(runs::all(Bytes::new(&text), 3000, usize::MAX)), expected);
}

#[test]
fn the_index_finds_the_same_runs() {
    for (seed, tau) in (0..).zip([300, 1000, 2500, 6000]) {
        let text = [random(20 * tau, 4, seed), repetitive(60 * tau, 4, tau, seed)].concat();
        let packed = Packed::<8>::new(&text);
        let index = packed.index(Options::new());
        for min_len in [tau - 1, tau, 2 * tau - 1, 3 * tau] {
            let expected = triples(Runs::new(packed.text(), min_len, tau / 3).unwrap());
            assert!(!expected.is_empty());
            assert_eq!(
                triples(Runs::new(Packed::<2>::new(&text).text(), min_len, tau / 3).unwrap()),
                expected
            );
            // Wide symbols take no vector shortcut.
            assert_eq!(
                triples(Runs::new(Packed::<9>::new(&text).text(), min_len, tau / 3).unwrap()),
                expected
            );
            assert_eq!(triples(index.runs(min_len, tau / 3).unwrap()), expected);
        }
    }
}

#[test]
fn extreme_bounds_are_answered() {
    let text = Bytes::new(b"aabaab");
    assert_eq!(Runs::new(text, 5, 3).unwrap_err(), Error::ShortRuns { min_len: 5, max_period: 3 });
    assert_eq!(Runs::new(text, usize::MAX, usize::MAX / 2).unwrap().count(), 0);
    assert_eq!(triples(runs::all(text, 0, usize::MAX)), [(0, 2, 1), (0, 6, 3), (3, 5, 1)]);
    assert_eq!(runs::all(text, usize::MAX, usize::MAX), []);
    assert_eq!(runs::extend(text, 0..usize::MAX), None);
    assert!(matches!(runs::periodic_windows(text, 2, 1, &mut []), Err(Error::NoRoom(_))));
}
