//! The ways of the scan rule (dense, by blocks, listed, plain), against the model and each other.

use std::collections::HashMap;

use proptest::prelude::*;
use tausync::scan::{self, Scanner, buffer_len};
use tausync::{Backend, Bytes, Error, Method, Options};

use crate::model;
use crate::texts::{Packed, config, edge_runs, fibonacci, random, repetitive, thue_morse};

/// The positions from a scanner that gets `text` in chunks of `chunk` symbols.
fn pushed<const BITS: u32, const WORD: u32>(
    text: &[u16],
    tau: usize,
    chunk: usize,
    backend: Backend,
) -> Vec<usize> {
    let scanner = Scanner::new(tau, vec![0; buffer_len(tau, BITS)]).unwrap();
    let (mut scanner, mut found) = (scanner.with_backend(backend).unwrap(), Vec::new());
    for chunk in text.chunks(chunk) {
        scanner.push(Packed::<BITS, WORD>::new(chunk).text(), |at| found.push(at as usize));
    }
    scanner.finish(|at| found.push(at as usize));
    found
}

fn check_as<const BITS: u32, const WORD: u32>(text: &[u16], tau: usize, expected: &[usize]) {
    let (packed, mut list) = (Packed::<BITS, WORD>::new(text), vec![7]);
    let case = format!("tau {tau}, {BITS} bits, words of {WORD}");
    assert_eq!(
        scan::positions(packed.text(), tau).unwrap().collect::<Vec<_>>(),
        expected,
        "{case}"
    );
    scan::append(packed.text(), tau, &mut list).unwrap();
    assert!(
        list[0] == 7 && list[1..].iter().map(|&at| at as usize).eq(expected.iter().copied()),
        "{case}"
    );
    for backend in Backend::available() {
        for chunk in [tau / 2 + 1, text.len()] {
            let found = pushed::<BITS, WORD>(text, tau, chunk, backend);
            assert_eq!(found, expected, "{case}, {backend:?}, chunks of {chunk}");
        }
    }
}

/// Checks every call, back end, packing and word against the model.
fn check(text: &[u16], tau: usize) {
    let expected = model::scan(text, tau);
    check_as::<8, 64>(text, tau, &expected);
    check_as::<8, 32>(text, tau, &expected);
    match text.iter().max() {
        Some(..4) => check_as::<2, 64>(text, tau, &expected),
        Some(..128) => check_as::<7, 32>(text, tau, &expected),
        _ => {}
    }
}

#[test]
fn every_tau_up_to_130() {
    for tau in 1..=130 {
        let sigma = [4, 256, 2, 100][tau % 4];
        let noise = random(600, sigma, tau as u64);
        check(&[noise, repetitive(1500, sigma, tau, tau as u64)].concat(), tau);
    }
}

#[test]
fn runs_with_periods_around_a_third_of_tau() {
    for tau in (3..=50).chain([63, 64, 79, 80, 96, 127, 128, 130, 192, 256, 257]) {
        check(&edge_runs(tau, if tau % 2 == 0 { 4 } else { 256 }), tau);
    }
}

/// A run slides over the ends of the dense kernel's blocks and batches, and of the blocks that a
/// search for large tau holds.
#[test]
fn seams_do_not_show() {
    for (tau, sigma) in [(4, 256), (11, 4), (19, 4), (31, 256), (128, 4), (600, 4)] {
        let text = [repetitive(9000, sigma, tau, 1), random(9000, sigma, 2), edge_runs(tau, sigma)]
            .concat();
        check(&text, tau);
        let (all, bytes) = (model::scan(&text, tau), Packed::<8>::new(&text));
        for skipped in (1..200).chain((200..2100).step_by(61)) {
            let rest = Bytes::new(&bytes.text().as_packed()[skipped..]);
            let expected = all.iter().filter_map(|at| at.checked_sub(skipped));
            assert!(scan::positions(rest, tau).unwrap().eq(expected), "tau {tau}, from {skipped}");
        }
    }
}

/// A text of different contexts that share the lowest rank for which there are several.
fn colliding(radius: usize, sigma: u32) -> Vec<u16> {
    let mut by_rank = HashMap::<_, Vec<_>>::new();
    for context in random(200_000, sigma, 5).windows(2 * radius) {
        let contexts = by_rank.entry(model::rank(context)).or_default();
        if contexts.len() < 4 && !contexts.contains(&context.to_vec()) {
            contexts.push(context.to_vec());
        }
    }
    let shared = by_rank.into_iter().filter(|(_, contexts)| contexts.len() > 1);
    let (rank, contexts) = shared.min().unwrap();
    assert!(rank < 4000);
    let piece = |die: u16| {
        [
            contexts[usize::from(die) % contexts.len()].clone(),
            random(usize::from(die) / 12 % 4, sigma, die.into()),
        ]
    };
    random(400, 1 << 16, 6).into_iter().flat_map(piece).flatten().collect()
}

#[test]
fn different_contexts_with_equal_ranks() {
    for (radius, sigma, taus) in [
        (1, 256, &[3, 8, 15][..]),
        (2, 256, &[16, 23]),
        (3, 4, &[24, 31]),
        (3, 256, &[27]),
        (4, 4, &[32, 79, 128, 600]),
        (4, 256, &[64, 80, 300]),
    ] {
        let text = colliding(radius, sigma);
        taus.iter().for_each(|&tau| check(&text, tau));
    }
}

/// The baked order of all pairs of bytes: each pair meets those that share its rank.
#[test]
fn all_contexts_of_two_bytes_are_in_order() {
    let mut pairs: Vec<_> = (0..=u16::MAX).map(|pair| [pair % 256, pair / 256]).collect();
    pairs.sort_by_cached_key(|pair| model::rank(pair));
    let text = pairs.concat();
    check_as::<8, 64>(&text, 6, &model::scan(&text, 6));
}

#[test]
fn ties_and_near_runs() {
    let near_run = |root: &[u16], gap: usize| -> Vec<u16> {
        let piece =
            |die: u16| [root.repeat(gap / root.len() + usize::from(die % 3)), vec![die % 4]];
        random(5000 / gap, 12, 1).into_iter().flat_map(piece).flatten().collect()
    };
    let mut texts =
        vec![fibonacci(5000), thue_morse(5000), near_run(&[0], 20), near_run(&[0], 300)];
    texts.extend([
        near_run(&[1, 2, 2], 60),
        near_run(&[0, 1, 2, 3], 90),
        near_run(&random(45, 4, 1), 700),
    ]);
    for text in &texts {
        [11, 19, 64, 130, 512, 1100].into_iter().for_each(|tau| check(text, tau));
    }
}

/// Symbols over 8 bits are hashed as bytes, but runs are those of the symbols themselves.
#[test]
fn symbols_that_fold_alike_make_no_run() {
    let text: Vec<_> =
        random(1500, 9, 1).into_iter().map(|die| if die == 0 { 256 } else { 157 }).collect();
    for tau in [5, 19, 64, 300] {
        check_as::<9, 64>(&text, tau, &model::scan(&text, tau));
    }
}

#[test]
fn the_back_end_may_change_in_a_stream() {
    let text = repetitive(20_000, 4, 300, 9);
    for tau in [11, 300] {
        let (mut scanner, mut found) = (Scanner::new(tau, [0; 1000]).unwrap(), Vec::new());
        let backends: Vec<_> = Backend::available().collect();
        for (chunk, &backend) in text.chunks(700).zip(backends.iter().cycle()) {
            scanner = scanner.with_backend(backend).unwrap();
            scanner.push(Packed::<8>::new(chunk).text(), |at| found.push(at as usize));
        }
        scanner.finish(|at| found.push(at as usize));
        assert_eq!(found, model::scan(&text, tau));
    }
}

#[test]
fn a_slice_gets_what_fits_and_the_error_says_what_would() {
    let text = Packed::<2>::new(&random(3000, 4, 1));
    for tau in [2, 11, 400] {
        let expected: Vec<_> =
            scan::positions(text.text(), tau).unwrap().map(|at| at as u32).collect();
        let (len, mut list) = (expected.len(), vec![u32::MAX; expected.len() + 1]);
        assert_eq!(scan::fill(text.text(), tau, &mut list), Ok(len));
        assert_eq!(list, [&expected[..], &[u32::MAX]].concat());
        let mut short = vec![0; len - 1];
        let Err(Error::NoRoom(room)) = scan::fill(text.text(), tau, &mut short) else { panic!() };
        assert_eq!(
            (room.needed, room.available, &short[..]),
            (4 * len, 4 * len - 4, &expected[..len - 1])
        );
    }
    assert_eq!(scan::fill(text.text(), 0, &mut []), Err(Error::ZeroTau));
    assert_eq!(scan::fill(text.text(), usize::MAX, &mut []), Ok(0));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_list_refuses_a_text_past_32_bits() {
    let (zeros, mut list) = (vec![0; 1 << 29], vec![1]);
    let text = tausync::Text::<1>::from_packed(&zeros, 1 << 32).unwrap();
    let too_long = Error::TooLong { len: 1 << 32, max: u32::MAX as usize };
    assert_eq!((scan::append(text, 11, &mut list), list), (Err(too_long), vec![1]));
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn large_tau_on_long_texts(tau in 130..2500usize, sigma in 2..=4u32, seed: u64) {
        check(&[repetitive(6 * tau, sigma, tau, seed), repetitive(4 * tau, sigma, tau / 9, seed)].concat(), tau);
    }

    #[test]
    fn thin_sets_over_several_blocks(tau in 3..300usize, sigma in 2..=5u32, seed: u64) {
        let text = [repetitive(4000, sigma, tau, seed), random(3000, sigma, seed)].concat();
        let packed = Packed::<3>::new(&text);
        for backend in Backend::available() {
            let index = packed.index(Options::new().backend(backend));
            let expected = model::thin(&text, tau, |round| index.level(round).collect());
            prop_assert_eq!(index.sync_set_with(tau, Method::Thin).unwrap().into_vec(), expected);
        }
    }
}
