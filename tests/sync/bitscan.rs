//! The two bitscan rules, against their models and the definition.

use proptest::prelude::*;
use tausync::bitscan::{self, buffer_len};
use tausync::{Backend, Bytes, Error, Rule};

use crate::level_model::{self, forward_level, top};
use crate::model::is_synchronizing;
use crate::strand_model::{reverse_complement, spelled};
use crate::texts::{
    Packed, config, edge_runs, fibonacci, hard_case, random, repetitive, thue_morse,
};

/// Defines a check of every call of a `$module` and every back end, for one packing.
macro_rules! check_calls {
    ($name:ident, $($module:ident)::+) => {
        fn $name<const BITS: u32, const WORD: u32>(text: &[u16], tau: usize, expected: &[usize]) {
            use $($module)::+::{Scanner, append, positions};
            let (packed, mut list) = (Packed::<BITS, WORD>::new(text), Vec::new());
            let case = format!("tau {tau}, {BITS} bits, words of {WORD}");
            let found: Vec<_> = positions(packed.text(), tau).unwrap().collect();
            assert_eq!(found, expected, "{case}");
            append(packed.text(), tau, &mut list).unwrap();
            assert!(list.iter().map(|&at| at as usize).eq(found), "{case}");
            for backend in Backend::available() {
                for chunk in [tau / 2 + 1, text.len()] {
                    let scanner = Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).unwrap();
                    let mut scanner = scanner.with_backend(backend).unwrap();
                    let mut found = Vec::new();
                    for chunk in text.chunks(chunk) {
                        let chunk = Packed::<BITS, WORD>::new(chunk);
                        scanner.push(chunk.text(), |at| found.push(at as usize));
                    }
                    scanner.finish(|at| found.push(at as usize));
                    assert_eq!(found, expected, "{case}, {backend:?}, chunks of {chunk}");
                }
            }
        }
    };
}
check_calls!(forward_as, bitscan);
check_calls!(canonical_as, bitscan::canonical);

fn check_forward(text: &[u16], tau: usize) -> Vec<usize> {
    let expected = level_model::bitscan(text, tau);
    forward_as::<8, 64>(text, tau, &expected);
    forward_as::<8, 32>(text, tau, &expected);
    if text.iter().all(|&symbol| symbol < 4) {
        forward_as::<2, 64>(text, tau, &expected);
    }
    expected
}

/// Also checks the mirror image on the other strand, which is in letters.
fn check_canonical(text: &[u16], tau: usize) -> Vec<usize> {
    let expected = level_model::canonical(text, tau);
    canonical_as::<8, 64>(text, tau, &expected);
    if text.iter().all(|&symbol| symbol < 4) {
        canonical_as::<2, 64>(text, tau, &expected);
    }
    let other = reverse_complement(&spelled(text));
    let mirrored = bitscan::canonical::positions(tausync::Text::<8, 64>::new(&other), tau).unwrap();
    assert!(mirrored.map(|at| text.len() - 2 * tau - at).eq(expected.iter().rev().copied()));
    expected
}

fn check_both(text: &[u16], tau: usize) {
    check_forward(text, tau);
    check_canonical(text, tau);
}

/// Bases with a constant plane: A and G.
fn purines(len: usize, seed: u64) -> Vec<u16> {
    random(len, 2, seed).into_iter().map(|bit| 2 * bit).collect()
}

/// Random bases, changed so that no anchor has a level over `most`.
fn with_levels_up_to(most: usize, len: usize, tau: usize) -> Vec<u16> {
    let mut text = random(len, 4, (most + tau) as u64);
    for start in 0..len - 16 {
        if forward_level(&text[start..], tau) > most {
            // This is the last symbol that the first condition too many reads.
            text[start + most + 3] ^= 1;
        }
    }
    text
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_sets_are_their_models_and_meet_the_definition((text, tau) in hard_case(300)) {
        prop_assert!(is_synchronizing(&text, tau, &check_forward(&text, tau)));
        prop_assert!(is_synchronizing(&text, tau, &check_canonical(&text, tau)));
    }

    #[test]
    fn ambiguous_letters_keep_the_strands_alike(tau in 32..300usize, gap in 1..200usize, seed: u64) {
        let mut letters = spelled(&[repetitive(700, 4, tau, seed), random(700, 4, seed)].concat());
        for (letter, other) in letters.iter_mut().step_by(gap).zip(random(1400, 12, seed)) {
            *letter = b"RYKMBVDHSWN-"[usize::from(other)];
        }
        let text: Vec<_> = letters.into_iter().map(u16::from).collect();
        prop_assert!(is_synchronizing(&text, tau, &check_canonical(&text, tau)));
    }
}

#[test]
fn only_the_values_of_the_symbols_count() {
    macro_rules! check {
        ($($bits:literal $word:literal),+) => {$(
            for tau in [32, 200] {
                let sigma = 1 << $bits;
                let text = [random(2500, sigma, 1), repetitive(1500, sigma, tau, 2)].concat();
                let (packed, expected) =
                    (Packed::<$bits, $word>::new(&text), level_model::bitscan(&text, tau));
                assert!(bitscan::positions(packed.text(), tau).unwrap().eq(expected), "{}", $bits);
            }
        )+};
    }
    check!(1 16, 1 64, 2 16, 2 32, 3 64, 4 32, 5 16, 6 64, 7 32, 8 16);
    check!(9 64, 10 32, 11 16, 12 64, 13 32, 14 16, 15 32, 16 64);

    let codes = [random(3000, 4, 3), repetitive(2000, 4, 200, 4)].concat();
    let expected = level_model::canonical(&codes, 200);
    canonical_as::<2, 16>(&codes, 200, &expected);
    for alphabet in [b"ACGT", b"acgt", b"ACGU", b"acgu"] {
        let letters: Vec<_> = codes.iter().map(|&code| alphabet[code as usize].into()).collect();
        canonical_as::<8, 32>(&letters, 200, &expected);
    }
}

#[test]
fn runs_with_periods_around_a_third_of_tau() {
    for tau in [32, 33, 34, 63, 64, 80, 95, 96, 127, 128, 176, 191, 192, 255, 256, 400] {
        check_both(&edge_runs(tau, 4), tau);
    }
}

/// Runs too short to fill a context, whose marks have periodic contexts of their own.
#[test]
fn short_runs_of_marks() {
    for tau in [80, 96, 128, 176, 191, 192, 256, 400] {
        let run = |seed: u64| {
            let [period, len] = [tau / 24 + 2, tau / 4].map(|most| random(1, most as u32, seed)[0]);
            let root = random(2 + usize::from(period), 4, !seed).into_iter().cycle();
            root.take(tau / 9 + usize::from(len)).chain(purines(seed as usize % 40, seed))
        };
        check_both(&(0..250).flat_map(run).collect::<Vec<_>>(), tau);
    }
}

#[test]
fn gaps_at_each_level() {
    for tau in [32, 128, 600] {
        let mut text = Vec::new();
        for most in (top(tau).max(6) - 4..=top(tau)).rev() {
            for len in [2 * tau - tau / 8, 2 * tau + 40, 5 * tau] {
                text.extend(with_levels_up_to(most, len, tau));
                text.extend(random(tau, 4, text.len() as u64));
            }
        }
        check_both(&text, tau);
    }
}

#[test]
fn a_constant_plane_has_no_marks() {
    for tau in [32, 100, 200, 700] {
        let blank = purines(8 * tau, 1);
        assert_eq!(check_forward(&blank, tau), crate::model::scan(&blank, tau));
        let island = |seed| [purines(seed as usize * tau / 4, seed), random(12, 4, seed)].concat();
        check_both(&(0..14).flat_map(island).collect::<Vec<_>>(), tau);
    }
}

/// The text has many lists of marks, and they start anywhere in a byte, a word and a chunk.
#[test]
fn seams_do_not_show() {
    for (tau, len) in [(32, 12_000), (100, 30_000), (256, 70_000)] {
        let text = [random(len, 4, 5), repetitive(len / 4, 4, tau, 6)].concat();
        let (forward, canonical) = (check_forward(&text, tau), check_canonical(&text, tau));
        for skipped in (1..70).chain((70..2100).step_by(211)) {
            let rest = Packed::<2>::new(&text[skipped..]);
            let later = |all: &[usize]| -> Vec<_> {
                all.iter().filter_map(|at| at.checked_sub(skipped)).collect()
            };
            assert!(bitscan::positions(rest.text(), tau).unwrap().eq(later(&forward)));
            assert!(bitscan::canonical::positions(rest.text(), tau).unwrap().eq(later(&canonical)));
        }
    }
}

/// More marks than a list holds, and many that tie.
#[test]
fn crowds_of_marks() {
    let row = |number: u16| {
        [&[1, 0, 0, 0][..], &[0; 12], &[number % 4 * 2 % 4, number / 4 % 2 * 2]].concat()
    };
    let table: Vec<_> = random(900, 8, 7).into_iter().flat_map(row).collect();
    let tandem = [random(1100, 4, 8).repeat(7), random(90, 4, 9).repeat(40)].concat();
    for text in [table, tandem, fibonacci(8000), thue_morse(8000)] {
        for tau in [64, 260, 3000] {
            check_both(&text, tau);
        }
    }
}

/// Every anchor of a palindrome ties with its mirror image.
#[test]
fn ties_choose_every_least_anchor() {
    for tau in [32, 100, 300] {
        let palindrome = |seed| {
            let half = random(1 + seed as usize * tau / 20, 4, seed);
            [half.clone(), half.iter().rev().map(|base| 3 - base).collect()].concat()
        };
        check_canonical(&(0..30).flat_map(palindrome).collect::<Vec<_>>(), tau);
    }
}

#[test]
fn a_small_tau_gives_the_older_rules() {
    let text = [random(900, 4, 1), repetitive(900, 4, 20, 2)].concat();
    for tau in [1, 2, 3, 11, 31] {
        check_both(&text, tau);
        assert_eq!([bitscan::rule(tau), bitscan::canonical::rule(tau)].map(Rule::id), [7, 8]);
    }
    assert_eq!([bitscan::rule(32), bitscan::canonical::rule(32)].map(Rule::id), [9, 10]);
}

#[test]
fn bad_parameters_are_errors() {
    let bytes: Vec<_> = random(3000, 256, 1).into_iter().map(|symbol| symbol as u8).collect();
    let text = Bytes::new(&bytes);
    assert_eq!(bitscan::positions(text, 0).unwrap_err(), Error::ZeroTau);
    assert_eq!(bitscan::canonical::positions(text, 0).unwrap_err(), Error::ZeroTau);
    assert_eq!(bitscan::positions(text, usize::MAX).unwrap().count(), 0);
    let (all, mut list) = (bitscan::positions(text, 64).unwrap().collect::<Vec<_>>(), [0; 200]);
    assert!(matches!(bitscan::fill(text, 64, &mut list[..10]), Err(Error::NoRoom(_))));
    assert!(list[..10].iter().map(|&at| at as usize).eq(all[..10].iter().copied()));
    assert_eq!(bitscan::fill(text, 64, &mut list), Ok(all.len()));
    assert!(matches!(bitscan::Scanner::<_>::new(64, [0; 199]), Err(Error::NoRoom(_))));
}
