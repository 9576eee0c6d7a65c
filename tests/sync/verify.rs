use proptest::prelude::*;
use tausync::{Bytes, Error, Violation, Workspace, scan, verify, verify_workspace_words};

use crate::model;
use crate::texts::{Packed, config, hard_case};

/// Checks that `verify` agrees with the definition, and that its witness is one.
fn check(text: &[u16], tau: usize, set: &[usize]) {
    let mut words = vec![u64::MAX; verify_workspace_words(set.len())];
    let outcome = verify(Packed::<2, 32>::new(text).text(), tau, set, Workspace::lend(&mut words));
    assert_eq!(outcome.is_ok(), model::is_synchronizing(text, tau, set), "{text:?} {tau} {set:?}");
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
