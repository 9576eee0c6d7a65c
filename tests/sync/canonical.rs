//! The canonical rule: its model, the definition, the symmetry, and the keys.

use std::cmp::Ordering;
use std::collections::HashMap;

use proptest::prelude::*;
use tausync::canonical::{self, Scanner, Strand, buffer_len};
use tausync::{Backend, Bytes, Error};

use crate::model::is_synchronizing;
use crate::strand_model::{self, reverse_complement, spelled};
use crate::texts::{Packed, config, edge_runs, fibonacci, hard_case, random, repetitive};

fn check_as<const BITS: u32, const WORD: u32>(text: &[u16], tau: usize, expected: &[usize]) {
    let (packed, mut list) = (Packed::<BITS, WORD>::new(text), Vec::new());
    let case = format!("tau {tau}, {BITS} bits");
    canonical::append(packed.text(), tau, &mut list).unwrap();
    assert_eq!(list.iter().map(|&at| at as usize).collect::<Vec<_>>(), expected, "{case}");
    for backend in Backend::available() {
        for chunk in [tau / 2 + 1, text.len()] {
            let scanner = Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).unwrap();
            let (mut scanner, mut found) = (scanner.with_backend(backend).unwrap(), Vec::new());
            for chunk in text.chunks(chunk) {
                let chunk = Packed::<BITS, WORD>::new(chunk);
                scanner.push(chunk.text(), |at| found.push(at as usize));
            }
            assert_eq!(scanner.finish(|at| found.push(at as usize)), text.len() as u64);
            assert_eq!(found, expected, "{case}, {backend:?}, chunks of {chunk}");
        }
    }
}

fn positions(letters: &[u8], tau: usize) -> Vec<usize> {
    canonical::positions(tausync::Text::<8, 64>::new(letters), tau).unwrap().collect()
}

/// Checks every call and back end against the model, and that against the other strand.
fn check(text: &[u16], tau: usize) -> Vec<usize> {
    let expected = strand_model::canonical(text, tau);
    check_as::<8, 64>(text, tau, &expected);
    if text.iter().all(|&symbol| symbol < 4) {
        check_as::<2, 64>(text, tau, &expected);
    }
    let other = positions(&reverse_complement(&spelled(text)), tau);
    assert!(other.iter().rev().map(|at| text.len() - 2 * tau - at).eq(expected.iter().copied()));
    expected
}

fn in_letters(codes: &[u16], alphabet: &[u8]) -> Vec<u16> {
    codes.iter().map(|&code| alphabet[usize::from(code)].into()).collect()
}

const IUPAC: &[u8] = b"ACGTRYKMBVDHSWN-";

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn the_set_is_its_model_and_meets_the_definition((text, tau) in hard_case(100)) {
        let set = check(&text, tau);
        prop_assert!(is_synchronizing(&text, tau, &set));
        for alphabet in [b"ACGT", b"acgt", b"ACGU", b"acgu"] {
            let letters: Vec<_> = text.iter().map(|&code| alphabet[usize::from(code)]).collect();
            prop_assert_eq!(&positions(&letters, tau), &set);
        }
    }

    #[test]
    fn ambiguous_letters_have_their_complements(tau in 1..70usize, seed: u64) {
        let text = in_letters(&repetitive(600, 16, tau, seed), IUPAC);
        prop_assert!(is_synchronizing(&text, tau, &check(&text, tau)));
    }
}

#[test]
fn every_radius_and_way_on_long_texts() {
    for tau in [3, 5, 6, 15, 16, 31, 63, 64, 79, 80, 255, 256, 511, 1100] {
        let mut text = [repetitive(5000, 4, tau, 1), random(4500, 4, 2), fibonacci(3000)].concat();
        text.extend(edge_runs(tau.min(300), 4));
        check(&text, tau);
        text.iter_mut().step_by(701).for_each(|symbol| *symbol = 14);
        check(&in_letters(&text, IUPAC), tau);
    }
}

/// Every anchor of a palindrome ties with its mirror image, and those of a tandem repeat with many.
#[test]
fn ties_choose_every_least_anchor() {
    for tau in [11, 31, 100, 300] {
        let palindrome = |seed| {
            let half = random(1 + seed as usize * tau / 20, 4, seed);
            [half.clone(), half.iter().rev().map(|base| 3 - base).collect()].concat()
        };
        let tandem = |seed| random(tau / 3 + 1 + seed as usize, 4, seed).repeat(9);
        check(
            &(0..30).flat_map(palindrome).chain((0..4).flat_map(tandem)).collect::<Vec<_>>(),
            tau,
        );
    }
}

#[test]
fn an_n_moves_no_position_outside_its_contexts() {
    let letters = spelled(&random(3000, 4, 7));
    for tau in [11, 31, 300] {
        let mut changed = letters.clone();
        changed[1500] = b'N';
        let outside = |letters| {
            let mut set = positions(letters, tau);
            set.retain(|&at| !(at..at + 2 * tau).contains(&1500));
            set
        };
        assert_eq!(outside(&changed), outside(&letters));
    }
}

#[test]
fn keys_name_a_context_on_either_strand() {
    for (sigma, tau) in [(4, 1), (4, 3), (4, 16), (4, 17), (4, 40), (16, 2), (16, 20)] {
        let half = spelled(&in_letters(&repetitive(1500, sigma, tau, 3), IUPAC));
        let letters = [half.clone(), reverse_complement(&half)].concat();
        let codes = letters.iter().map(|letter| IUPAC.iter().position(|other| other == letter));
        let codes: Vec<_> = codes.map(|code| code.unwrap() as u16).collect();
        let packed = (sigma == 4).then(|| Packed::<2>::new(&codes));
        let (mut forms, mut hashes) = (HashMap::new(), HashMap::new());
        for (at, context) in letters.windows(2 * tau).enumerate() {
            let key = canonical::key(Bytes::new(&letters), at, tau).unwrap();
            let order = |letters: &[u8]| -> Vec<_> {
                letters.iter().map(|&letter| (!b"ACGT".contains(&letter), letter)).collect()
            };
            let (own, other) = (order(context), order(&reverse_complement(context)));
            let strand = match own.cmp(&other) {
                Ordering::Less => Strand::Forward,
                Ordering::Greater => Strand::Reverse,
                Ordering::Equal => Strand::Both,
            };
            let form = own.min(other);
            assert_eq!(key.strand, strand);
            assert_eq!(*hashes.entry(form.clone()).or_insert(key.hash), key.hash);
            assert_eq!(*forms.entry(key.hash).or_insert(form.clone()), form);
            assert!(packed.iter().all(|dna| canonical::key(dna.text(), at, tau) == Some(key)));
        }
        let text = Bytes::new(&letters);
        assert_eq!(canonical::key(text, letters.len() + 1 - 2 * tau, tau), None);
        assert_eq!(canonical::key(text, usize::MAX, tau), None);
        assert_eq!(canonical::key(text, 0, usize::MAX), None);
    }
}

#[test]
fn bad_parameters_are_errors() {
    let text = tausync::Text::<8, 64>::new(b"GATTACAGATTACA");
    assert_eq!(canonical::positions(text, 0).unwrap_err(), Error::ZeroTau);
    assert!(matches!(canonical::fill(text, 2, &mut [0; 10]), Err(Error::NoRoom(_))));
    assert_eq!(canonical::fill(text, 2, &mut [0; 11]), Ok(11));
    assert!(matches!(Scanner::<_, 8, 64>::new(64, vec![0; 100]), Err(Error::NoRoom(_))));
}
