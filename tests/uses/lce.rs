//! The LCE index.

use proptest::prelude::*;
use tausync::lce::Lce;
use tausync::{Bytes, Error};

use crate::naive::common_prefix;
use crate::texts::{Packed, config, fibonacci, hard_case, random, repetitive, thue_morse};

/// Checks every pair of positions that lie one of `shifts` apart.
fn check<const BITS: u32, const WORD: u32>(
    symbols: &[u16],
    tau: usize,
    shifts: impl Iterator<Item = usize>,
) {
    let packed = Packed::<BITS, WORD>::new(symbols);
    let index = Lce::new(packed.text(), tau).unwrap();
    let sorted = index.suffix_array().unwrap();
    assert_eq!(
        (index.lcp_array().len(), index.lcp_array().first().unwrap_or(&0)),
        (sorted.len(), &0)
    );
    for (pair, &shared) in
        sorted.windows(2).zip(index.lcp_array().iter().skip(1)).step_by(1 + sorted.len() / 500)
    {
        let [lesser, greater] = [&symbols[pair[0]..], &symbols[pair[1]..]];
        assert!(lesser < greater && shared == common_prefix(lesser, greater), "{pair:?} {tau}");
    }
    for shift in shifts {
        let mut expected = 0;
        for (i, j) in (shift..symbols.len()).rev().map(|j| (j - shift, j)) {
            expected = if symbols[i] == symbols[j] { expected + 1 } else { 0 };
            assert_eq!((index.lce(i, j), index.lce(j, i)), (expected, expected), "{i} {j} {tau}");
        }
    }
}

#[test]
fn all_short_binary_texts() {
    for len in 0..=11 {
        for bits in 0..1u32 << len {
            let symbols: Vec<_> = (0..len).map(|i| (bits >> i & 1) as u16).collect();
            (1..=4).for_each(|tau| check::<1, 64>(&symbols, tau, 0..len));
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn all_pairs_of_hard_texts((symbols, tau) in hard_case(24)) {
        check::<2, 64>(&symbols, tau, 0..symbols.len());
        check::<8, 64>(&symbols, tau.div_ceil(3), 0..symbols.len());
        check::<13, 16>(&symbols, tau, 0..symbols.len());
    }

    #[test]
    fn suffixes_compare_as_slices((symbols, tau) in hard_case(8)) {
        let packed = Packed::<3, 32>::new(&symbols);
        let index = Lce::new(packed.text(), tau).unwrap();
        for (i, j) in (0..=symbols.len()).flat_map(|i| (0..=symbols.len()).map(move |j| (i, j))) {
            prop_assert_eq!(index.compare(i, j), symbols[i..].cmp(&symbols[j..]));
        }
    }
}

#[test]
fn texts_with_thousands_of_tied_samples() {
    let tandem = random(97, 4, 1).repeat(200);
    let shifts = || (0..20_000).step_by(97 * 9).chain([8, 55, 610, 4181, 64, 3072, 8192]);
    for symbols in [fibonacci(20_000), thue_morse(20_000), repetitive(20_000, 2, 9, 3), tandem] {
        [1, 4, 9, 30].into_iter().for_each(|tau| check::<2, 64>(&symbols, tau, shifts()));
    }
}

#[test]
fn inside_and_across_long_runs() {
    // Runs of equal and of unequal length and phase, ended by equal and by unequal symbols.
    let mut symbols = Vec::new();
    for (phase, len, after) in [(0, 900, 3), (0, 900, 3), (1, 899, 3), (0, 903, 3), (0, 900, 2)] {
        symbols.extend([0, 1, 1].iter().cycle().skip(phase).take(len));
        symbols.push(after);
    }
    symbols.extend([0, 1, 1].repeat(300));
    check::<2, 64>(&symbols, 32, (0..12).chain(890..912).chain(1795..1810).chain(3600..3612));
    check::<2, 64>(&symbols, 9, 4500..4520);
}

#[test]
fn positions_past_the_end_and_any_tau() {
    let text = b"abcabcabc";
    assert_eq!(Lce::new(Bytes::new(text), 0).unwrap_err(), Error::ZeroTau);
    for tau in [1, 5, usize::MAX / 2, usize::MAX] {
        let index = Lce::new(Bytes::new(text), tau).unwrap();
        assert_eq!(index.lce(0, 3), common_prefix(text, &text[3..]));
        assert_eq!([index.lce(9, 9), index.lce(0, 10), index.lce(usize::MAX, 1)], [0; 3]);
        assert!(index.compare(usize::MAX, 9).is_eq() && index.compare(usize::MAX, 8).is_lt());
    }
}

#[test]
fn the_suffix_array_holds_the_samples_of_a_rule() {
    let packed = Packed::<8>::new(&repetitive(20_000, 200, 9, 3));
    for tau in [9, 64] {
        let mut sorted = Lce::new(packed.text(), tau).unwrap().suffix_array().unwrap();
        sorted.sort_unstable();
        assert!(tausync::bitscan::positions(packed.text(), tau).unwrap().eq(sorted));
    }
}

#[test]
fn the_index_is_small() {
    let packed = Packed::<2>::new(&random(1 << 20, 4, 7));
    let bytes = Lce::new(packed.text(), 512).unwrap().heap_bytes();
    assert!((1 << 15..1 << 18).contains(&bytes), "{bytes}");
}
