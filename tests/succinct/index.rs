//! The set that an index yields.

use tausync::set::Set;
use tausync::{Bytes, Error, Index, Method, Options, Workspace, workspace_words};

use crate::keys::noise;
use crate::naive::{check_set, probes};

/// Noise around a run that is longer than a row's distances can span.
fn text() -> Vec<u8> {
    let mut text: Vec<u8> = noise(7).take(80_000).map(|word| b"ACGT"[word as usize % 4]).collect();
    text[5000..75_000].fill(b'N');
    text
}

#[test]
fn it_holds_the_positions_and_fits_the_promised_room() {
    let (text, mut words) = (text(), vec![0; workspace_words(80_000)]);
    let index =
        Index::build(Bytes::new(&text), Options::new(), Workspace::lend(&mut words)).unwrap();
    for method in [Method::Thin, Method::Classic] {
        for tau in [1, 2, 7, 32, 100, 2000, 40_000, 40_001] {
            let listed = index.sync_set_with(tau, method).unwrap();
            let positions: Vec<u64> = listed.positions().map(|position| position as u64).collect();
            let mut words = vec![0; Set::workspace_words(80_000, 70 * 80_000 / tau as u64)];
            let (set, rule) =
                index.succinct_set(tau, method, &mut Workspace::lend(&mut words)).unwrap();
            assert_eq!((set.universe(), rule), (80_000, listed.rule()));
            check_set(&set, &positions, probes(&positions, 1000));
        }
    }
    let error =
        |tau| index.succinct_set(tau, Method::Thin, &mut Workspace::lend(&mut [])).unwrap_err();
    assert_eq!(error(0), Error::ZeroTau);
    assert!(matches!(error(32), Error::NoRoom(room) if room.needed < 10_000));
}

#[cfg(feature = "alloc")]
#[test]
fn it_outlives_the_index_on_the_heap() {
    let (set, positions) = {
        let text = text();
        let index = Index::new(Bytes::new(&text)).unwrap();
        let (set, _) = index.succinct_set(100, Method::Thin, &mut Workspace::heap()).unwrap();
        (set, index.sync_set(100).unwrap().into_vec())
    };
    assert!(!set.is_empty() && set.iter().map(|position| position as usize).eq(positions));
}
