//! Seeds with their keys, against a model of the key.

use proptest::prelude::*;
use tausync::canonical::{self, Seeds, Strand};
use tausync::{Bytes, Error, Text, bitscan};

use crate::strand_model::{reverse_complement, spelled};
use crate::texts::{Packed, config, hard_case, random};

/// The key of a context of bases, which are upper-case letters.
fn model(context: &[u8]) -> (u64, Strand) {
    let other = reverse_complement(context);
    let strand =
        [Strand::Forward, Strand::Both, Strand::Reverse][(context.cmp(&other) as i8 + 1) as usize];
    let code = |letter| b"ACGT".iter().position(|base| base == letter).unwrap() as u64;
    let hash = context.min(&other).chunks(32).fold(context.len() as u64, |hash, letters| {
        let value = hash ^ letters.iter().rfold(0, |word, letter| word << 2 | code(letter));
        let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        value ^ value >> 31
    });
    (hash, strand)
}

/// Both rules append to one list. `letters` spell the `text`.
fn check<const BITS: u32>(text: Text<'_, BITS>, letters: &[u8], tau: usize) {
    let (mut seeds, mut positions) = (Seeds::default(), Vec::new());
    canonical::append_seeds(text, tau, &mut seeds).unwrap();
    canonical::append(text, tau, &mut positions).unwrap();
    bitscan::canonical::append_seeds(text, tau, &mut seeds).unwrap();
    bitscan::canonical::append(text, tau, &mut positions).unwrap();
    assert_eq!(seeds.positions, positions);
    assert_eq!([seeds.keys.len(), seeds.strands.len()], [positions.len(); 2]);
    for (&at, seed) in positions.iter().zip(seeds.keys.into_iter().zip(seeds.strands)) {
        let (key, context) =
            (canonical::key(text, at as usize, tau).unwrap(), &letters[at as usize..][..2 * tau]);
        assert_eq!(seed, (key.hash, key.strand), "{at} at tau {tau}");
        if context.iter().all(|letter| b"ACGT".contains(letter)) {
            assert_eq!(seed, model(context), "{at} at tau {tau}");
        }
    }
}

fn check_bases(codes: &[u16], tau: usize) {
    let letters: Vec<_> = codes.iter().map(|&code| b"ACGT"[usize::from(code)]).collect();
    check(Packed::<2>::new(codes).text(), &letters, tau);
    check(Packed::<8>::new(codes).text(), &letters, tau);
    check(Bytes::new(&letters), &letters, tau);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn hard_texts_and_their_mirror_images((symbols, tau) in hard_case(70)) {
        let half = symbols.iter().map(|symbol| symbol % 4);
        check_bases(&half.clone().chain(half.rev().map(|code| 3 - code)).collect::<Vec<_>>(), tau);
    }
}

#[test]
fn every_length_of_a_context_in_words() {
    (1..=66).for_each(|tau| check_bases(&random(9000, 4, tau as u64), tau));
}

#[test]
fn contexts_whose_ends_agree() {
    // Each arm faces its reverse complement across a loop.
    let (arm, mut codes) = (random(70, 4, 1), Vec::new());
    for seed in 0..400 {
        codes.extend(arm.iter().copied().chain(random(2 * (seed % 5), 4, seed as u64)));
        codes.extend(arm.iter().rev().map(|code| 3 - code));
    }
    (30..60).for_each(|tau| check_bases(&codes, tau));
}

#[test]
fn every_byte_among_bases() {
    let mut bytes: Vec<_> =
        random(256 * 50, 10, 1).iter().map(|&code| b"ACGTacgtUu"[usize::from(code)]).collect();
    bytes.iter_mut().step_by(50).zip(0..=255).for_each(|(slot, byte)| *slot = byte);
    [4, 11, 40].into_iter().for_each(|tau| {
        check(
            Bytes::new(&bytes),
            &spelled(&bytes.iter().map(|&byte| byte.into()).collect::<Vec<_>>()),
            tau,
        )
    });
}

#[test]
fn an_error_leaves_the_seeds_as_they_were() {
    let (text, mut seeds) = (Bytes::new(b"GATTACAGGTCC"), Seeds::default());
    canonical::append_seeds(text, 4, &mut seeds).unwrap();
    let before = seeds.clone();
    assert_eq!(canonical::append_seeds(text, 0, &mut seeds), Err(Error::ZeroTau));
    assert_eq!(canonical::append_seeds(text, usize::MAX, &mut seeds), Ok(()));
    assert!(seeds == before && !seeds.keys.is_empty());
}
