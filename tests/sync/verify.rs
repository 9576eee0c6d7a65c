use proptest::prelude::*;
use tausync::{
    Bytes, Error, Violation, Workspace, scan, verify, verify_list, verify_skipping,
    verify_workspace_words,
};

use crate::model;
use crate::texts::{Packed, config, hard_case};

/// Checks that `verify` agrees with the definition, and that its witness is one.
fn check(text: &[u16], tau: usize, set: &[usize]) {
    let mut words = vec![u64::MAX; verify_workspace_words(set.len())];
    let outcome = verify(Packed::<2, 32>::new(text).text(), tau, set, Workspace::lend(&mut words));
    assert_eq!(outcome.is_ok(), model::is_synchronizing(text, tau, set), "{text:?} {tau} {set:?}");
    let (narrow, wide): (Vec<_>, Vec<_>) = set.iter().map(|&at| (at as u32, at as u64)).unzip();
    let packed = Packed::<2, 32>::new(text);
    assert_eq!(verify_list(packed.text(), tau, &narrow, Workspace::lend(&mut words)), outcome);
    assert_eq!(verify_list(packed.text(), tau, &wide, Workspace::lend(&mut words)), outcome);
    let periodic = |i: usize| model::is_periodic(&text[i..i + 3 * tau - 1], tau / 3);
    let Err(Error::Invalid(violation)) = outcome else { return assert_eq!(outcome, Ok(())) };
    assert!(match violation {
        Violation::Order { position, previous } => {
            previous >= position && set.windows(2).any(|pair| pair == [previous, position])
        }
        Violation::Range { position } => set.contains(&position) && position + 2 * tau > text.len(),
        Violation::Gap { window } => {
            !periodic(window) && (window..window + tau).all(|i| !set.contains(&i))
        }
        Violation::Periodic { window, position } => {
            periodic(window)
                && set.contains(&position)
                && (window..window + tau).contains(&position)
        }
        Violation::Inconsistent { member, missing } => {
            text[member..][..2 * tau] == text[missing..][..2 * tau]
                && set.contains(&member)
                && !set.contains(&missing)
        }
        _ => false,
    });
}

#[test]
fn every_subset_of_every_short_binary_string() {
    for (len, tau) in [(1, 1), (5, 1), (7, 2), (8, 3), (10, 3)] {
        for (bits, chosen) in (0..1u16 << len).flat_map(|bits| (0..64).map(move |set| (bits, set)))
        {
            let text: Vec<_> = (0..len).map(|i| bits >> i & 1).collect();
            check(&text, tau, &(0..6).filter(|i| chosen >> i & 1 == 1).collect::<Vec<_>>());
        }
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn one_change_to_a_set_is_judged_rightly((text, tau) in hard_case(25), at in 0..400usize, kind in 0..4) {
        let mut set: Vec<_> = scan::positions(Packed::<8>::new(&text).text(), tau).unwrap().collect();
        let position = at % text.len();
        match kind {
            0 if !set.is_empty() => _ = set.remove(at % set.len()),
            1 => set.insert(set.partition_point(|&other| other < position), position),
            2 => set.push(position),
            _ => {}
        }
        check(&text, tau, &set);
    }
}

#[test]
fn bad_parameters_are_errors() {
    let text = Bytes::new(b"abcd");
    assert_eq!(verify(text, 0, &[], Workspace::heap()), Err(Error::ZeroTau));
    assert_eq!(verify(text, usize::MAX, &[], Workspace::heap()), Ok(()));
    let range = Violation::Range { position: usize::MAX };
    assert_eq!(verify(text, 1, &[usize::MAX], Workspace::heap()), Err(Error::Invalid(range)));
    assert!(matches!(verify(text, 1, &[0, 1, 2], Workspace::lend(&mut [])), Err(Error::NoRoom(_))));
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn skipped_symbols_leave_their_contexts_out(
        (mut text, tau) in hard_case(12),
        holes in prop::collection::vec(0..200usize, 0..4),
        changed in 0..200usize,
    ) {
        let len = text.len();
        holes.iter().for_each(|at| text[at % len] = 4);
        let packed = Packed::<8>::new(&text);
        let is_clear = |at: &usize| !text[*at..at + 2 * tau].contains(&4);
        let judge = |set: &[usize]| {
            verify_skipping(packed.text(), tau, set, |symbol| symbol == 4, Workspace::heap())
        };
        let mut set: Vec<_> = scan::positions(packed.text(), tau).unwrap().filter(is_clear).collect();
        prop_assert_eq!(judge(&set), Ok(()));

        let position = changed % (len + 1 - 2 * tau);
        match set.binary_search(&position) {
            Ok(at) => _ = set.remove(at),
            Err(at) => set.insert(at, position),
        }
        let has = |at: usize| set.contains(&at);
        let contexts = || text.windows(2 * tau).enumerate();
        let is_consistent = contexts()
            .all(|(i, a)| contexts().all(|(j, b)| a != b || has(i) == has(j)));
        let is_dense = text.windows(3 * tau - 1).enumerate().all(|(i, window)| {
            window.contains(&4) || (i..i + tau).any(has) != model::is_periodic(window, tau / 3)
        });
        if is_clear(&position) {
            prop_assert_eq!(judge(&set).is_ok(), is_consistent && is_dense);
        } else {
            prop_assert_eq!(judge(&set), Err(Error::Invalid(Violation::Skipped { position })));
        }
    }
}

#[test]
fn a_wide_position_is_not_taken_for_its_low_bits() {
    let outcome = verify_list(Bytes::new(b"abc"), 1, &[0, (1_u64 << 32) + 1], Workspace::heap());
    assert!(matches!(outcome, Err(Error::Invalid(Violation::Range { .. }))), "{outcome:?}");
}
