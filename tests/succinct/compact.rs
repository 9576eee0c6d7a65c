//! The compact set against a sorted list.

use proptest::prelude::*;
use tausync::Workspace;
use tausync::set::{Compact, Set};
use tausync::sparse::Error;

use crate::keys::{clustered, config, sorted};
use crate::naive::{check_compact, probes};
use crate::set::with_gaps;

/// Builds in exactly the promised room, which is dirty, and probes around `count` members.
fn check(members: &[u64], universe: u64, count: usize) {
    let mut words = vec![u64::MAX; Compact::workspace_words(universe, members.len() as u64)];
    let set = Compact::from_positions(
        members.iter().copied(),
        universe,
        &mut Workspace::lend(&mut words),
    )
    .unwrap();
    assert_eq!(set.universe(), universe);
    check_compact(
        &set,
        members,
        probes(members, count).chain([universe, universe.wrapping_sub(1)]),
    );
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn clustered_members_match_a_list(mut members in clustered(), tail in any::<u64>(), shift in 0..=64u32) {
        members.retain(|&member| member < u64::MAX);
        let end = members.last().map_or(0, |last| last + 1);
        check(&members, end.saturating_add(tail.unbounded_shr(shift)), 600);
    }

    #[test]
    fn the_room_for_more_members_serves_fewer(len in 0..3000u64, more in 0..3000u64, bits in 12..64u32) {
        let mut words = vec![0; Compact::workspace_words(1 << bits, len + more)];
        prop_assert!(Compact::from_positions(0..len, 1 << bits, &mut Workspace::lend(&mut words)).is_ok());
    }
}

#[test]
fn every_short_mask() {
    for universe in 0..=10 {
        for mask in 0..1u32 << universe {
            check(&sorted((0..universe).filter(|bit| mask >> bit & 1 == 1)), universe, 10);
        }
    }
}

#[test]
fn low_parts_of_every_width() {
    for bits in 0..=50 {
        let members = with_gaps(0, 5000, bits);
        check(&members, members[4999] + 1, 300);
    }
    for bits in 51..64 {
        check(&with_gaps(0, 1 << (63 - bits), bits), u64::MAX, 300);
    }
    check(&[0, u64::MAX - 1], u64::MAX, 2);
}

#[test]
fn gaps_and_crowds_that_pass_a_kept_offset() {
    // One bucket has all of a crowd, and a gap has more buckets than an offset counts.
    let crowd = |first: u64| first..first + 70_000;
    let members = sorted(crowd(5).chain(with_gaps(1 << 30, 3000, 20)).chain(crowd(1 << 40)));
    check(&members, (1 << 40) + 70_001, 3000);
    let members = sorted(with_gaps(0, 50_001, 3).into_iter().chain(with_gaps(1 << 26, 50_000, 3)));
    check(&members, 1 << 27, 3000);
}

#[test]
fn a_set_gives_the_same_members_in_less_space() {
    let (list, mut words) = (with_gaps(9, 20_000, 5), vec![0; 1 << 16]);
    let (universe, workspace) = (list[19_999] as usize + 7, &mut Workspace::lend(&mut words));
    let set = Set::from_list(&list, universe, workspace).unwrap();
    let compact = Compact::from_set(&set, workspace).unwrap();
    check_compact(&compact, &list, probes(&list, 100));
    assert!(2 * compact.bits() < set.encoding().bits() + set.support_bits());
    let view = compact.view::<u32>().unwrap();
    assert_eq!(
        (view.rank(list[70] as u32), view.pred(list[8] as u32 - 1)),
        (70, Some(list[7] as u32))
    );
    assert!(
        Compact::from_positions([1 << 32], u64::MAX, workspace).unwrap().view::<u32>().is_err()
    );
}

#[test]
fn bad_positions_and_too_little_room_are_refused() {
    let error = |positions: [u64; 2], room: usize| {
        Compact::from_positions(positions, 10, &mut Workspace::lend(&mut vec![0; room]))
            .unwrap_err()
    };
    assert_eq!(error([4, 4], 99), Error::Unsorted { position: 4, next: 5 });
    assert_eq!(error([4, 10], 99), Error::OutOfRange { position: 10, len: 10 });
    (0..8).for_each(|room| assert!(matches!(error([4, 5], room), Error::NoRoom(_))));
}
