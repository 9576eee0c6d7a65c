//! The set type against a sorted list.

use proptest::prelude::*;
use tausync::Workspace;
use tausync::set::Set;
use tausync::sparse::{Error, Writer, max_bytes};

use crate::keys::{clustered, config, noise, sorted};
use crate::naive::{check_set, probes};

/// Builds from the list and from its encoding, in exactly the promised room, which is dirty.
fn check(members: &[u64], universe: u64) {
    let len = members.len() as u64;
    let mut words = vec![u64::MAX; Set::workspace_words(universe, len)];
    let mut spare = vec![u64::MAX; words.len() / 2];
    let positions = members.iter().copied();
    let set = Set::from_positions(positions.clone(), universe, &mut Workspace::lend(&mut words));
    let set = set.unwrap();
    assert_eq!(set.universe(), universe);
    check_set(&set, members, probes(members, 600).chain([universe]));
    assert_eq!(set.is_well_formed(&mut Workspace::lend(&mut spare)), Ok(true));

    let mut bytes = vec![0; max_bytes(universe, len, 1)];
    let encoded = Writer::lend(&mut bytes).encode_positions(positions, universe).unwrap();
    let borrowing = Set::new(encoded.encoding(), &mut Workspace::lend(&mut spare)).unwrap();
    assert_eq!(borrowing.encoding(), set.encoding());
    assert_eq!(borrowing.support_bits(), set.support_bits());
    check_set(&borrowing, members, probes(members, 50));
}

/// `len` members from `first` on, with gaps below `2^bits`.
pub fn with_gaps(first: u64, len: usize, bits: u32) -> Vec<u64> {
    let gaps = noise(bits.into()).take(len).map(|word| word.unbounded_shr(64 - bits));
    gaps.scan(first, |next, gap| Some(std::mem::replace(next, *next + gap + 1))).collect()
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn clustered_members_match_a_list(mut members in clustered(), tail in any::<u64>(), shift in 0..=64u32) {
        members.retain(|&member| member < u64::MAX);
        let end = members.last().map_or(0, |last| last + 1);
        check(&members, end.saturating_add(tail.unbounded_shr(shift)));
    }
}

#[test]
fn every_short_mask() {
    for universe in 0..=10 {
        for mask in 0..1u32 << universe {
            check(&sorted((0..universe).filter(|bit| mask >> bit & 1 == 1)), universe);
        }
    }
}

#[test]
fn gaps_of_every_length() {
    for bits in 0..=55 {
        let members = with_gaps(0, 500, bits);
        check(&members, members[499] + 1);
    }
    check(&sorted((0..64).map(|bit| 1 << bit)), u64::MAX);
    check(&[0, u64::MAX - 1], u64::MAX);
}

#[test]
fn the_support_fits_beside_the_cheapest_members_in_the_largest_universe() {
    for len in (0..2200).step_by(16).chain([9 * 512, 9 * 1024, 600 * 512]) {
        check(&with_gaps(u64::MAX - len as u64, len, 0), u64::MAX);
    }
}

#[test]
fn a_long_gap_may_fall_in_any_piece_of_a_row() {
    for (before, gap) in (320..352).flat_map(|len| [65_000, 65_500, 1 << 20].map(|gap| (len, gap)))
    {
        let mut members = with_gaps(0, 700, 5 + 3 * (before as u32 % 2));
        members[before..].iter_mut().for_each(|member| *member += gap);
        check(&members, members[699] + 9);
    }
}

#[test]
fn bad_positions_and_symbols_are_refused() {
    let mut words = [0; 8];
    let mut error = |positions: [u64; 2]| {
        Set::from_positions(positions, 10, &mut Workspace::lend(&mut words)).unwrap_err()
    };
    assert_eq!(error([4, 4]), Error::Unsorted { position: 4, next: 5 });
    assert_eq!(error([4, 10]), Error::OutOfRange { position: 10, len: 10 });

    let mut bytes = [0; 8];
    let encoded = Writer::lend(&mut bytes).encode_symbols([1, 0, 0, 2]).unwrap();
    let error = Set::new(encoded.encoding(), &mut Workspace::lend(&mut words)).unwrap_err();
    assert_eq!(error, Error::TooLarge { position: 3, max: 1 });
}

#[test]
fn any_room_gives_the_same_set_or_an_error() {
    let members = with_gaps(0, 100, 6);
    let mut outcomes = [0, 0];
    for room in 0..=Set::workspace_words(10_000, 100) {
        let mut words = vec![0; room];
        let set = Set::from_positions(members.clone(), 10_000, &mut Workspace::lend(&mut words));
        outcomes[usize::from(set.is_ok())] += 1;
        match set {
            Ok(set) => check_set(&set, &members, probes(&members, 100)),
            Err(error) => assert!(matches!(error, Error::NoRoom(_)), "{error}"),
        }
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 0);
}
