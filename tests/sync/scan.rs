use proptest::prelude::*;
use tausync::scan::{self, Scanner, buffer_len};
use tausync::{Backend, Bytes, Error};

use crate::model;
use crate::texts::{Packed, config, hard_case, random};

fn whole(text: &[u16], tau: usize) -> Vec<usize> {
    scan::positions(Packed::<8>::new(text).text(), tau).unwrap().collect()
}

/// Feeds `text` in chunks of the given sizes, checking that no position is reported late.
fn streamed<const BITS: u32, const WORD: u32>(
    text: &[u16],
    tau: usize,
    spare: usize,
    sizes: &[usize],
    backend: Backend,
) -> Vec<usize> {
    let mut buffer = vec![u8::MAX; buffer_len(tau, BITS) + spare];
    let scanner = Scanner::new(tau, &mut buffer[..]).unwrap();
    let (mut scanner, mut found) = (scanner.with_backend(backend).unwrap(), Vec::new());
    let (mut sizes, mut fed) = (sizes.iter().chain([&1]).cycle(), 0);
    while fed < text.len() {
        let end = text.len().min(fed + sizes.next().unwrap());
        scanner.push(Packed::<BITS, WORD>::new(&text[fed..end]).text(), |position| {
            assert!(fed < position as usize + 3 * tau, "{position} is late");
            found.push(position as usize);
        });
        fed = end;
    }
    assert_eq!(scanner.finish(|position| found.push(position as usize)), text.len() as u64);
    found
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_scan_set_is_its_model_and_meets_the_definition((text, tau) in hard_case(160)) {
        let set = whole(&text, tau);
        prop_assert_eq!(&set, &model::scan(&text, tau));
        prop_assert!(model::is_synchronizing(&text, tau, &set));
    }

    #[test]
    fn chunks_packing_and_back_end_do_not_show(
        (text, tau) in hard_case(100),
        spare in 0..200usize,
        sizes in prop::collection::vec(prop_oneof![0..9usize, 0..1200usize], 0..5),
    ) {
        let (text, portable) = (text.repeat(2), Backend::Portable);
        let expected = whole(&text, tau);
        prop_assert_eq!(&streamed::<3, 16>(&text, tau, spare, &sizes, portable), &expected);
        prop_assert_eq!(&streamed::<16, 32>(&text, tau, spare, &sizes, portable), &expected);
        for backend in Backend::available() {
            prop_assert_eq!(&streamed::<8, 64>(&text, tau, spare, &sizes, backend), &expected);
            prop_assert_eq!(&streamed::<2, 64>(&text, tau, spare, &sizes, backend), &expected);
        }
    }
}

#[test]
fn tables_and_near_runs_break_ties_by_the_whole_context() {
    let counter = |i: u16| [&[7, 7, 1, 2, 3, 9, 9, 9, 4], &[i % 256, i / 256][..]].concat();
    let near_run = |len: u16| [[5, 6, 6].repeat(10 + usize::from(len)), vec![0]].concat();
    let table: Vec<_> = (0..700).flat_map(counter).collect();
    for text in [table, random(150, 5, 1).into_iter().flat_map(near_run).collect()] {
        for tau in [64, 700] {
            let set = whole(&text, tau);
            assert_eq!(set, model::scan(&text, tau));
            assert!(set.len() * tau < 4 * text.len());
        }
    }
}

/// Rising ranks keep every anchor in the queue of a window, far more than it has room for.
#[test]
fn a_window_of_rising_priorities_is_not_lost() {
    let mut words: Vec<_> =
        (0..300_000).map(|seed| random(8, 256, seed)).filter(|w| model::rank(w) < 150).collect();
    words.sort_by_key(|word| model::rank(word));
    let mut text = vec![0; 8];
    for word in words {
        let joint = [&text[text.len() - 7..], &word[..7]].concat();
        if joint.windows(8).all(|across| model::rank(across) >= 150) {
            text.extend(word);
        }
    }
    let set = whole(&text, 600);
    assert_eq!(set, model::scan(&text, 600));
    assert!(set.len() > 200);
}

#[test]
fn flushing_reports_all_that_is_certain() {
    let text: Vec<_> = random(400, 256, 3).into_iter().map(|symbol| symbol as u8).collect();
    let (mut scanner, mut found) = (Scanner::new(10, [0; 64]).unwrap(), Vec::new());
    for end in 1..=text.len() {
        scanner.push(Bytes::new(&text[end - 1..end]), |position| found.push(position as usize));
        scanner.flush(|position| found.push(position as usize));
        assert!(scan::positions(Bytes::new(&text[..end]), 10).unwrap().eq(found.iter().copied()));
    }
}

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "4 GiB take many minutes in an emulator")]
fn positions_pass_32_bits() {
    let (zeros, tail) = (vec![0; 1 << 18], [vec![0; 200], random(500, 256, 1)].concat());
    let (mut scanner, mut found) = (Scanner::new(64, [0; 256]).unwrap(), Vec::new());
    for _ in 0..1 << 14 {
        scanner.push(tausync::Text::<8, 64>::new(&zeros), |position| found.push(position));
    }
    scanner.push(Packed::new(&tail).text(), |position| found.push(position));
    assert_eq!(scanner.finish(|position| found.push(position)), (1 << 32) + 700);
    assert!(whole(&tail, 64).into_iter().map(|position| (1 << 32) + position as u64).eq(found));
}

#[test]
fn bad_parameters_are_errors() {
    assert_eq!(Scanner::<_>::new(0, [0; 64]).unwrap_err(), Error::ZeroTau);
    assert_eq!(scan::positions(Bytes::new(b"ab"), 0).unwrap_err(), Error::ZeroTau);
    assert!(matches!(Scanner::<_>::new(64, [0; buffer_len(64, 8) - 1]), Err(Error::NoRoom(_))));
    assert!(matches!(Scanner::<_>::new(usize::MAX, [0; 64]), Err(Error::NoRoom(_))));
    assert_eq!(scan::positions(Bytes::new(b"ab"), usize::MAX).unwrap().count(), 0);
}
