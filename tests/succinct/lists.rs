//! Sets from a sampler's list, and queries in its integer type, against that list.

use std::fmt::Debug;

use proptest::prelude::*;
use tausync::set::{FileWriter, Input, Set};
use tausync::sparse::Error;
use tausync::{Position, Workspace};

use crate::keys::config;

fn check<P: Position + Debug>(list: &[P], len: usize, probes: &[P]) {
    let set = Set::from_list(list, len, &mut Workspace::heap()).unwrap();
    let view = set.view::<P>().unwrap();
    assert_eq!(set.universe(), len as u64);
    for rank in 0..=list.len() {
        assert_eq!(view.select(rank), list.get(rank).copied());
    }
    for &probe in list.iter().chain(probes) {
        let from: Vec<_> = list.iter().copied().filter(|&member| member >= probe).collect();
        assert_eq!(view.rank(probe), list.len() - from.len());
        assert_eq!(view.contains(probe), list.contains(&probe));
        assert_eq!(view.pred(probe), list.iter().copied().rfind(|&member| member <= probe));
        assert_eq!(view.succ(probe), from.first().copied());
        assert_eq!(view.iter_from(probe).collect::<Vec<_>>(), from);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn every_type_of_position_matches_the_list(
        members in prop::collection::btree_set(0..5000u16, 0..80),
        probes in prop::collection::vec(0..6000u16, 20),
    ) {
        fn to<'a, P: From<u16>>(values: impl IntoIterator<Item = &'a u16>) -> Vec<P> {
            values.into_iter().map(|&value| value.into()).collect()
        }
        check::<u32>(&to(&members), 5000, &to(&probes));
        check::<u64>(&to(&members), 5000, &to(&probes));
        check::<usize>(&to(&members), 5000, &to(&probes));
    }
}

#[test]
fn a_view_is_refused_only_if_a_member_does_not_fit() {
    let last_of = |last| {
        let set = Set::from_positions([3, last], u64::MAX, &mut Workspace::heap()).unwrap();
        set.view::<u32>().map(|view| view.select(1))
    };
    assert_eq!(last_of(u32::MAX.into()), Ok(Some(u32::MAX)));
    assert_eq!(last_of(1 << 32), Err(Error::OutOfRange { position: 1 << 32, len: 1 << 32 }));
}

#[test]
fn a_samplers_tau_starts_the_same_file() {
    let (mut plain, mut checked) = (Vec::<u8>::new(), Vec::<u8>::new());
    fn sink(bytes: &mut Vec<u8>) -> impl FnMut(&[u8]) -> Result<(), tausync::Error> {
        |part| {
            bytes.extend(part);
            Ok(())
        }
    }
    let refusal = FileWriter::for_tau(0, Input::Raw, sink(&mut plain)).err();
    assert_eq!((refusal, plain.len()), (Some(tausync::Error::ZeroTau), 0));
    FileWriter::for_tau(9, Input::Raw, sink(&mut plain)).unwrap().finish().unwrap();
    FileWriter::new(9.try_into().unwrap(), Input::Raw, sink(&mut checked))
        .unwrap()
        .finish()
        .unwrap();
    assert_eq!(plain, checked);
}
