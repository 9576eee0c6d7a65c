//! The passages that a delta is sure to find, at any size and within any memory.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use proptest::prelude::*;
use tausync::delta::{self, Block, Event, Options};
use tausync::{Error, NoRoom};

use crate::texts::{config, random, repetitive};

/// The wrong bytes that the manual allows in a passage, for each task of the new file that it meets.
const WRONG: usize = 96;
const TASK: usize = 2 << 20;

fn bytes(symbols: Vec<u16>) -> Vec<u8> {
    symbols.into_iter().map(|symbol| symbol as u8).collect()
}

/// Noise, and files in which all short contexts are common.
fn file(kind: usize, len: usize, seed: u64) -> Vec<u8> {
    let row =
        |value: u16| format!("{{\"id\": {}, \"on\": {}}}\n", value / 2, value % 2).into_bytes();
    match kind {
        0 => bytes(random(len, 256, seed)),
        1 => bytes(random(len, 2, seed)),
        2 => random(len, 40, seed).into_iter().map(|value| u8::from(value == 0)).collect(),
        3 => random(len / 16 + 1, 20, seed).into_iter().flat_map(row).take(len).collect(),
        _ => bytes(repetitive(len, 3, 100, seed)),
    }
}

struct Found {
    blocks: Vec<Block>,
    finest_tau: usize,
    sure_len: usize,
    is_reduced: bool,
}

/// Runs a search, whose progress must rise to the lengths of the files.
fn search(old: &[u8], new: &[u8], options: Options) -> Found {
    let (mut blocks, mut sets, mut done) = (Vec::new(), None, [0, 0]);
    let stopped = delta::find(old, new, options, |event| {
        let mut reach = |side: usize, at| assert!(std::mem::replace(&mut done[side], at) <= at);
        match event {
            Event::Sampled(at) => reach(0, at),
            Event::Searched(at) => reach(1, at),
            Event::Sets { finest_tau, sure_len, is_reduced } => {
                assert!(blocks.is_empty() && sets.is_none());
                sets = Some((finest_tau, sure_len, is_reduced));
            }
            Event::Block(block) => blocks.push(block),
            _ => unreachable!(),
        }
        ControlFlow::<()>::Continue(())
    });
    assert_eq!((stopped, done), (Ok(None), [old.len(), new.len()]));
    let (finest_tau, sure_len, is_reduced) = sets.unwrap();
    Found { blocks, finest_tau, sure_len, is_reduced }
}

/// For each byte of `new`: whether its block gives it, or `None` if it is inserted.
fn given(old: &[u8], new: &[u8], blocks: &[Block]) -> Vec<Option<bool>> {
    let mut given = vec![None; new.len()];
    for block in blocks {
        for (at, from) in (block.new_start..).zip(&old[block.old_start..][..block.len]) {
            assert_eq!(given[at].replace(new[at] == *from), None);
        }
    }
    given
}

fn assert_copied(given: &[Option<bool>], place: Range<usize>) {
    let tasks = (place.end - 1) / TASK - place.start / TASK + 1;
    assert!(!given[place.clone()].contains(&None), "{place:?} is partly inserted");
    let wrong = given[place.clone()].iter().filter(|&&byte| byte == Some(false)).count();
    assert!(wrong <= WRONG * tasks, "{place:?} has {wrong} wrong bytes");
}

/// Whether some `3 * tau - 1` bytes have a period of at most a third of `tau`.
fn has_run(passage: &[u8], tau: usize) -> bool {
    let is_periodic = |part: &[u8], period| part[period..] == part[..part.len() - period];
    passage.windows(3 * tau - 1).any(|part| (1..=tau / 3).any(|period| is_periodic(part, period)))
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn long_passages_are_found(
        kind in 0..5usize,
        pieces in prop::collection::vec((0..24_000usize, 9..13u32, 0..100usize, 0..3usize), 1..12),
        seed: u64,
    ) {
        let (old, mut new, mut places) = (file(kind, 30_000, seed), Vec::new(), Vec::new());
        for (from, bits, more, inserted) in pieces {
            let start = new.len();
            new.extend(&old[from..][..(1 << bits) + more]);
            places.push(start..new.len());
            new.extend(file(kind, 150 * inserted, !seed ^ from as u64));
        }
        let found = search(&old, &new, Options::new());
        prop_assert_eq!((found.finest_tau, found.sure_len, found.is_reduced), (4, 512, false));
        let given = given(&old, &new, &found.blocks);
        for tau in [64, 512] {
            let mut counts = HashMap::<_, usize>::new();
            old.windows(2 * tau).for_each(|context| *counts.entry(context).or_default() += 1);
            for place in places.iter().filter(|place| place.len() >= 8 * tau).cloned() {
                let passage = &new[place.clone()];
                if passage.windows(2 * tau).all(|context| counts[context] == 1) {
                    assert_copied(&given, place);
                } else if given[place].iter().all(Option::is_none) {
                    prop_assert!(has_run(passage, tau));
                }
            }
        }
    }
}

/// The pieces of `len` bytes of `old`, in reverse order.
fn reversed(old: &[u8], len: usize) -> Vec<u8> {
    old.rchunks(len).flatten().copied().collect()
}

#[test]
fn moved_pieces_of_repetitive_files_are_one_block_each() {
    for kind in 1..4 {
        let old = file(kind, 300_000, 1);
        let new = reversed(&old, 5000);
        let blocks = delta::blocks(&old, &new, 1).unwrap();
        assert_eq!(blocks.len(), 60, "kind {kind}");
        assert!(given(&old, &new, &blocks).iter().all(|&byte| byte == Some(true)), "kind {kind}");
    }
}

#[test]
fn a_passage_is_found_across_two_tasks() {
    let old = file(1, 20_000, 2);
    let mut new = vec![7; TASK + 600];
    for before in [1, 100, 250, 400, 511] {
        let place = TASK - before..TASK - before + 512;
        new[TASK - 512..].fill(7);
        new[place.clone()].copy_from_slice(&old[9000..9512]);
        let blocks = delta::blocks(&old, &new, 1).unwrap();
        assert_eq!(blocks, [Block::new(place.start, 9000, 512)]);
    }
}

#[test]
fn less_memory_leaves_out_the_finest_sets_and_keeps_its_promise() {
    let old = file(1, 5 << 20, 3);
    let (least, mut taus) = (delta::least_memory(old.len(), old.len()), Vec::new());
    for memory in [20 << 20, 8 << 20, 4 << 20, 1 << 20, least] {
        let options = Options::new().memory(memory);
        let piece = search(&old, &old, options).sure_len.min(old.len());
        let new = reversed(&old, piece);
        let found = search(&old, &new, options);
        let given = given(&old, &new, &found.blocks);
        (0..new.len() / piece).for_each(|at| assert_copied(&given, at * piece..(at + 1) * piece));
        assert_eq!(found.is_reduced, found.finest_tau > 4);
        assert_eq!(delta::blocks_with(&old, &new, options.threads(3)), Ok(found.blocks));
        taus.push(found.finest_tau);
    }
    assert!(taus[0] == 4 && taus.is_sorted_by(|finer, coarser| finer < coarser), "{taus:?}");

    let refusal = delta::blocks_with(&old, &old, Options::new().memory(least - 1));
    let Err(Error::NoRoom(NoRoom { needed, available, .. })) = refusal else { panic!() };
    assert_eq!((needed, available), (least, least - 1));
}

/// A period just over a third of tau gives a set twice the usual size or more.
#[test]
fn a_file_with_dense_samples_is_sampled_again() {
    let (unit, rest) = (file(0, 22, 4), file(0, 9000, 5));
    let (old, new) =
        ([unit.repeat(20_000), rest.clone()].concat(), [rest, unit.repeat(99)].concat());
    let found = search(&old, &new, Options::new());
    assert!(!found.is_reduced);
    assert!(given(&old, &new, &found.blocks).iter().all(|&byte| byte == Some(true)));
}

#[test]
fn a_search_stops_when_it_is_told_to() {
    let (old, mut events) = (file(0, 9000, 6), 0);
    let stopped = delta::find(&old, &old, Options::new(), |event| {
        events += 1;
        ControlFlow::Break(event)
    });
    assert!(matches!(stopped, Ok(Some(Event::Sampled(_)))) && events == 1);
}

/// Zeros that are never written take no memory.
#[cfg(target_pointer_width = "64")]
#[test]
#[ignore = "reads 4 GiB"]
fn huge_new_file() {
    let (old, far) = (file(0, 100_000, 7), (1 << 32) + 12_345);
    let mut new = vec![0; far + old.len()];
    new[far..].copy_from_slice(&old);
    assert_eq!(delta::blocks(&old, &new, 2), Ok(vec![Block::new(far, 0, old.len())]));
}
