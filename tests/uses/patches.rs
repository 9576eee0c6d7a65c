//! Making and applying patches through the library. The command's tests compare the formats with
//! other programs.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Mutex;

use proptest::prelude::*;
use tausync::patch::{self, Error, Event, Format, Options, Stage};

use crate::texts;

const FORMATS: [Format; 3] = [Format::Bsdiff, Format::Detools, Format::Tsp];

/// A file, and one with its halves swapped and new bytes between them.
fn pair(len: usize, seed: u64) -> [Vec<u8>; 2] {
    let noise = |len, seed| texts::random(len, 256, seed).into_iter().map(|symbol| symbol as u8);
    let old: Vec<_> = noise(len, seed).collect();
    let new =
        [&old[len / 2..], &noise(len / 50, !seed).collect::<Vec<_>>(), &old[..len / 2]].concat();
    [old, new]
}

proptest! {
    #![proptest_config(texts::config(20))]

    #[test]
    fn a_patch_gives_the_new_file_and_a_cut_one_is_refused(len in 0..5000usize, seed: u64) {
        let [old, new] = pair(len, seed);
        for format in FORMATS {
            let (mut update, mut rebuilt) = (Vec::new(), Vec::new());
            let size = patch::diff(&old, &new, Options::new(format), &mut update).unwrap();
            prop_assert_eq!((size, Format::of(&update)), (update.len() as u64, Some(format)));
            prop_assert!(update.len() < 400 + len / 10);
            prop_assert_eq!(patch::apply(&old, &update, &mut rebuilt).unwrap(), new.len() as u64);
            prop_assert_eq!(&rebuilt, &new);
            let cut = patch::apply(&old, &update[..update.len() / 2], io::sink());
            prop_assert!(matches!(cut, Err(Error::BadPatch(_))), "{format:?}: {cut:?}");
        }
    }
}

#[test]
fn the_stages_come_in_order_and_count_their_bytes() {
    let [old, new] = pair(300_000, 1);
    for format in FORMATS {
        let stages = Mutex::new(Vec::new());
        let visit = |event| {
            let mut stages = stages.lock().unwrap();
            match event {
                Event::Began(stage, len) => stages.push((stage, len, 0)),
                Event::Reached(bytes) => stages.last_mut().unwrap().2 = bytes,
                _ => panic!("nothing spoils this patch: {event:?}"),
            }
            ControlFlow::Continue(())
        };
        patch::diff_with(&old, &new, Options::new(format), io::sink(), visit).unwrap();
        let stages = stages.into_inner().unwrap();
        let names = [Stage::Sampling, Stage::Searching, Stage::Compressing, Stage::Trying];
        let expected = names.into_iter().zip([old.len(), new.len(), new.len(), new.len()]);
        assert!(stages.iter().map(|&(stage, len, _)| (stage, len)).eq(expected));
        assert!(stages.iter().all(|&(_, len, done)| len / 2 < done && done <= len), "{stages:?}");
    }
}

#[test]
fn each_stage_can_be_stopped_and_then_nothing_is_written() {
    let [old, new] = pair(100_000, 2);
    for format in FORMATS {
        for last in [Stage::Sampling, Stage::Searching, Stage::Compressing, Stage::Trying] {
            let (current, mut out) = (Mutex::new(None), Vec::new());
            let options = Options::new(format).threads(2);
            let outcome = patch::diff_with(&old, &new, options, &mut out, |event| {
                let mut current = current.lock().unwrap();
                match event {
                    Event::Began(stage, _) => *current = Some(stage),
                    _ if *current == Some(last) => return ControlFlow::Break(()),
                    _ => {}
                }
                ControlFlow::Continue(())
            });
            assert!(matches!(outcome, Err(Error::Stopped)), "{format:?}, {last:?}: {outcome:?}");
            assert_eq!((current.into_inner().unwrap(), out.len()), (Some(last), 0));
        }
    }
}

#[test]
fn the_least_memory_that_an_error_names_is_enough() {
    let [old, new] = pair(1000, 3);
    for format in FORMATS {
        let diff =
            |memory| patch::diff(&old, &new, Options::new(format).memory(memory), io::sink());
        let Err(Error::LowMemory { least }) = diff(0) else { panic!("no memory was accepted") };
        assert!(diff(least).is_ok() && matches!(diff(least - 1), Err(Error::LowMemory { .. })));
    }
    let esp = patch::diff(&old, &new, Options::new(Format::Esp), io::sink());
    assert!(matches!(esp, Err(Error::NoEspImage(_))));
}

#[test]
fn an_error_of_the_output_comes_back_as_it_is() {
    struct Closed;
    impl Write for Closed {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let [old, new] = pair(1000, 4);
    for format in FORMATS {
        let mut update = Vec::new();
        patch::diff(&old, &new, Options::new(format), &mut update).unwrap();
        let diff = patch::diff(&old, &new, Options::new(format), Closed);
        for outcome in [diff, patch::apply(&old, &update, Closed)] {
            let Err(Error::Io(error)) = outcome else { panic!("{format:?}: {outcome:?}") };
            assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
        }
    }
}

#[test]
fn a_slow_search_asks_often_whether_to_go_on() {
    // Unrelated texts of four letters share every short context, which makes the search slowest.
    let bases = |seed| {
        texts::random(300_000, 4, seed).into_iter().map(|base| base as u8).collect::<Vec<_>>()
    };
    let (stage, checks) = (Mutex::new(None), Mutex::new(0));
    let options = Options::new(Format::Bsdiff).threads(2);
    let outcome = patch::diff_with(&bases(1), &bases(2), options, io::sink(), |event| {
        match event {
            Event::Began(Stage::Compressing, _) => return ControlFlow::Break(()),
            Event::Began(next, _) => *stage.lock().unwrap() = Some(next),
            _ => {
                *checks.lock().unwrap() +=
                    usize::from(*stage.lock().unwrap() == Some(Stage::Searching))
            }
        }
        ControlFlow::Continue(())
    });
    assert!(matches!(outcome, Err(Error::Stopped)) && checks.into_inner().unwrap() > 15);
}

#[test]
fn applying_keeps_its_bound_and_can_be_stopped() {
    let [old, new] = pair(100_000, 5);
    for format in FORMATS {
        let (mut update, mut out, len) = (Vec::new(), Vec::new(), new.len() as u64);
        patch::diff(&old, &new, Options::new(format), &mut update).unwrap();
        let mut apply =
            |max_len, flow| patch::apply_with(&old, &update, max_len, &mut out, |_| flow);
        let refused = apply(len - 1, ControlFlow::Continue(()));
        assert!(matches!(refused, Err(Error::TooLarge { len: stated }) if stated == len));
        assert!(matches!(apply(len, ControlFlow::Break(())), Err(Error::Stopped)));
        assert_eq!(apply(len, ControlFlow::Continue(())).unwrap(), len);
        assert!(out == new);
    }
}
