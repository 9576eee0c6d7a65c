//! Repeats against a set of all windows.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use tausync::repeats::{self, Keep, Options, Repeat};

use crate::texts::{config, fibonacci, hard_case, random};
use crate::window_model::{self, Counted};

fn bytes(symbols: Vec<u16>) -> Vec<u8> {
    symbols.into_iter().map(|symbol| symbol as u8).collect()
}

fn found(documents: &[&[u8]], len: usize, options: Options<'_>) -> Vec<[usize; 3]> {
    let repeats = repeats::find(documents, len, options).unwrap();
    repeats.into_iter().map(|Repeat { document, start, end }| [document, start, end]).collect()
}

/// Compares all three ways to count. The first few documents are also those to search against.
#[track_caller]
fn check(documents: &[impl AsRef<[u8]>], len: usize) {
    let documents: Vec<_> = documents.iter().map(AsRef::as_ref).collect();
    let (others, rest) = documents.split_at(documents.len().div_ceil(3));
    for (way, (documents, counted, options)) in [
        (&documents[..], Counted::Later, Options::new()),
        (&documents, Counted::All, Options::new().keep(Keep::None).threads(3)),
        (rest, Counted::In(others), Options::new().against(others).threads(2)),
    ]
    .into_iter()
    .enumerate()
    {
        let (found, expected) =
            (found(documents, len, options), window_model::ranges(documents, len, counted));
        let first = found.iter().zip(&expected).find(|(a, b)| a != b);
        assert!(
            found == expected,
            "L = {len}, {options:?}: {first:?} of {} and {}",
            found.len(),
            expected.len()
        );
        // Passes over files take longer, so they get only some of the cases.
        if way == (len + documents.concat().len()) % 9 {
            #[cfg(feature = "cli")]
            assert!(
                crate::passes::ranges(documents, len, counted) == expected,
                "L = {len}, {options:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn hard_texts_in_any_documents((symbols, tau) in hard_case(40), more in 0..3usize, cuts in prop::collection::vec(any::<usize>(), 0..6)) {
        let text = bytes(symbols);
        let mut cuts: Vec<_> = cuts.iter().map(|cut| cut % (text.len() + 1)).chain([0, text.len()]).collect();
        cuts.sort();
        check(&cuts.windows(2).map(|pair| &text[pair[0]..pair[1]]).collect::<Vec<_>>(), 3 * tau - more);
    }

    /// Many documents share a passage, and each has a few changes of its own.
    #[test]
    fn crowds_of_near_copies(len in 1..260usize, count in 2..80usize, sigma in 2..5u32, seed: u64) {
        let (model, draws) = (bytes(random(2 * len + 9, sigma, seed)), random(4 * count, 1000, !seed));
        let copy = |draws: &[u16]| {
            let ([start, end, one, other], mut copy) = ([0, 1, 2, 3].map(|at| usize::from(draws[at])), model.clone());
            copy[one % model.len()] = 7;
            copy[other % 5 * model.len() / 5] = other as u8 % 3;
            copy[start % (len / 2 + 1)..model.len() - end % (len / 2 + 1)].to_vec()
        };
        check(&draws.chunks(4).map(copy).collect::<Vec<_>>(), len);
    }

    /// A run may have only some phases of its period, and only some of those of an earlier run.
    #[test]
    fn runs_of_one_root_in_any_phase(len in 8..300usize, period in 1..40usize, runs in prop::collection::vec((0..40usize, 0..50usize, 0..9usize), 1..12), seed: u64) {
        let root = bytes(random(period, 2, seed));
        let run = |&(phase, extra, kind): &(usize, usize, usize)| {
            let run = root.iter().cycle().skip(phase).take(len - 3 + extra * (kind / 7 * 30 + 1));
            [5].iter().take(kind % 2).chain(run).chain([6].iter().take(kind % 3)).copied().collect::<Vec<_>>()
        };
        let documents: Vec<_> = runs.iter().map(run).collect();
        check(&documents, len);
        check(&[&documents[0], &documents[1..].concat()], len);
    }
}

/// These have many pieces, tasks and buckets, and repeats and runs across their seams.
#[test]
fn long_documents() {
    let (noise, periodic) = (bytes(random(150_000, 4, 1)), b"abaab".repeat(60_000));
    let rare: Vec<_> =
        bytes(random(150_000, 200, 2)).iter().map(|&byte| u8::from(byte == 0)).collect();
    let first = [&noise[..], &periodic[..100], &rare[..20_000], &[0; 90]].concat();
    let second =
        [&periodic, &noise[5000..140_000], &bytes(fibonacci(9000)), &[0; 280_000][..]].concat();
    for len in [1, 9, 50, 200] {
        check(&[&first, &second, &rare], len);
    }
}

#[test]
fn a_window_may_be_longer_than_a_cell_or_than_any_document() {
    let noise = bytes(random(400_000, 256, 3));
    let documents = [&noise[..], &noise[100_001..300_000], &noise[..99_999], &[7; 100_002]];
    assert_eq!(found(&documents, 100_000, Options::new()), [[1, 0, 199_999], [3, 1, 100_002]]);
    for len in [400_001, usize::MAX] {
        assert!(found(&documents, len, Options::new().keep(Keep::None)).is_empty());
    }
    assert_eq!(found(&[b"", b"aba", b""], 0, Options::new()), [[1, 2, 3]]);
    assert!(
        found(&[], 5, Options::new()).is_empty()
            && found(&[b"aa"], 1, Options::new().against(&[])).is_empty()
    );
}

#[test]
fn progress_adds_up_and_can_stop_the_work() {
    let (text, done) = (bytes(random(1_000_003, 4, 4)), AtomicUsize::new(0));
    let until = |most: usize| {
        done.store(0, Relaxed);
        repeats::find_with(&[&text], 20, Options::new(), |more| {
            if done.fetch_add(more, Relaxed) + more > most {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })
    };
    assert!(until(usize::MAX).unwrap().is_some() && done.load(Relaxed) == 2 * text.len());
    for most in [text.len() / 2, 3 * text.len() / 2] {
        assert!(until(most) == Ok(None) && done.load(Relaxed) < most + text.len() / 4);
    }
}

/// Five gigabytes are the same 64 megabytes again and again, and then one of their own.
#[test]
#[ignore = "takes 5 GB of text"]
#[cfg(target_pointer_width = "64")]
fn huge_corpus() {
    let (copied, own) = (bytes(random(1 << 26, 256, 5)), bytes(random(1 << 20, 256, 6)));
    let mut documents = vec![&copied[..]; 70];
    documents.extend([&own[..], &own[500..9000]]);
    let copies = (1..70).map(|document| [document, 0, copied.len()]);
    assert!(copies.chain([[71, 0, 8500]]).eq(found(&documents, 5000, Options::new().threads(2))));
}
