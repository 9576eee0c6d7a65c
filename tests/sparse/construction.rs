//! The sparse construction against the listed set, encoded by the model.

use proptest::prelude::*;
use tausync::encoded::{Encoder, workspace_words};
use tausync::sparse::{Fast, Plain, TableSize, Tiny, Writer};
use tausync::{Cut, Error, Index, Method, Options, Text, Workspace};

use crate::check::bits_of;
use crate::inputs::config;
use crate::model::Symbols;
use crate::texts::{fibonacci, hard_case, random, repetitive};

fn with_index(symbols: &[u16], cut: Cut, work: impl FnOnce(&Index<8>)) {
    let bytes: Vec<u8> = symbols.iter().map(|&symbol| symbol as u8).collect();
    let mut words = vec![0; tausync::workspace_words(bytes.len())];
    let options = Options::new().cut(cut);
    work(&Index::build(Text::new(&bytes), options, Workspace::lend(&mut words)).unwrap());
}

fn listed(index: &Index<8>, tau: usize, method: Method) -> String {
    let pairs =
        index.sync_set_with(tau, method).unwrap().positions().map(|at| (at as u64, 1)).collect();
    Symbols { pairs, len: index.text().len() as u64 }.encode()
}

fn transduces(size: impl TableSize, index: &Index<8>, taus: impl Iterator<Item = usize>) {
    let mut words = vec![u64::MAX; workspace_words(index.text().len())];
    let encoder = Encoder::new(size, index, &mut Workspace::lend(&mut words)).unwrap();
    for tau in taus {
        let expected = listed(index, tau, Method::Classic);
        let mut bytes = vec![0xff; expected.len().div_ceil(8)];
        let encoded = encoder.transduce(tau, Writer::lend(&mut bytes)).unwrap();
        assert_eq!(bits_of(&encoded), expected, "tau {tau}");
    }
}

#[test]
fn every_short_binary_text_with_every_tau() {
    for len in 0..=11 {
        for bits in 0..1u16 << len {
            let text: Vec<_> = (0..len).map(|at| bits >> at & 1).collect();
            with_index(&text, Cut::Hashed, |index| transduces(Tiny, index, 1..=len / 2 + 1));
        }
    }
}

#[test]
fn long_texts_at_every_scale() {
    let taus = || (1..40).chain((40..11_000).step_by(331)).chain([10_000, usize::MAX]);
    let runs = |tau| repetitive(20_000, 2, tau, 5);
    let short_runs = (0..20_000).map(|at| at / 3 % 2).collect();
    for text in [
        random(20_000, 4, 1),
        fibonacci(20_000),
        vec![7; 20_000],
        short_runs,
        runs(371),
        runs(2026),
    ] {
        with_index(&text, Cut::Hashed, |index| transduces(Fast, index, taus()));
    }
}

#[test]
fn preparing_for_some_taus_takes_less_and_gives_the_same() {
    for text in [repetitive(6000, 2, 40, 5), repetitive(6000, 4, 300, 6), vec![7; 6000]] {
        with_index(&text, Cut::Hashed, |index| {
            let mut words = vec![u64::MAX; workspace_words(text.len())];
            let all = Encoder::new(Fast, index, &mut Workspace::lend(&mut words)).unwrap().bytes();
            for taus in [&[1, 2][..], &[3], &[40, 300], &[3000, 3001, 0, usize::MAX], &[]] {
                let mut workspace = Workspace::lend(&mut words);
                let encoder = Encoder::for_taus(Fast, index, taus, &mut workspace).unwrap();
                assert!(encoder.bytes() < all);
                for &tau in taus.iter().filter(|&&tau| tau > 0).chain(&[4, 17, 41, 900]) {
                    let mut bytes = [0; 1500];
                    let encoded = encoder.transduce(tau, Writer::lend(&mut bytes)).unwrap();
                    assert_eq!(bits_of(&encoded), listed(index, tau, Method::Classic), "tau {tau}");
                }
            }
        });
    }
}

#[test]
fn both_methods_encode_by_the_default_route() {
    with_index(&repetitive(3000, 4, 30, 2), Cut::Hashed, |index| {
        let mut words = vec![0; workspace_words(3000)];
        let encoder = Encoder::new(Fast, index, &mut Workspace::lend(&mut words)).unwrap();
        for method in [Method::Thin, Method::Classic] {
            for tau in [1, 2, 3, 9, 30, 64, 500, 1500, 1501] {
                let mut bytes = [0; 750];
                let encoded = encoder.encode(tau, method, Writer::lend(&mut bytes)).unwrap();
                assert_eq!(bits_of(&encoded), listed(index, tau, method));
            }
        }
    });
}

#[test]
fn zero_tau_and_too_little_room_are_errors() {
    with_index(&random(500, 4, 3), Cut::Hashed, |index| {
        let mut words = vec![0; workspace_words(500)];
        let error = Encoder::new(Tiny, index, &mut Workspace::lend(&mut words[..100])).unwrap_err();
        assert!(matches!(error, Error::NoRoom(_)));
        let encoder = Encoder::new(Tiny, index, &mut Workspace::lend(&mut words)).unwrap();
        assert_eq!(encoder.transduce(0, Writer::lend(&mut [0; 9])).unwrap_err(), Error::ZeroTau);
        assert!(matches!(encoder.transduce(5, Writer::lend(&mut [0; 9])), Err(Error::NoRoom(_))));
        let error = index.encode(5, Method::Thin, Writer::lend(&mut [0; 9])).unwrap_err();
        assert!(matches!(error, Error::NoRoom(_)));
    });
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn run_heavy_texts_under_both_cuts((text, tau) in hard_case(120), greedy: bool) {
        with_index(&text, if greedy { Cut::Greedy } else { Cut::Hashed }, |index| {
            let taus = || tau.saturating_sub(2).max(1)..tau + 3;
            transduces(Plain, index, taus());
            transduces(Tiny, index, taus());
            transduces(Fast, index, taus());
        });
    }
}
