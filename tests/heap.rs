//! Calls that return a `Result` give `NoRoom` on an exhausted heap, and never abort.

use std::alloc::System;
use std::fmt::Debug;
use std::ops::ControlFlow;

use cap::Cap;
use tausync::delta::{self, Event};
use tausync::lce::Lce;
use tausync::runs::Run;
use tausync::{Bytes, Error, Index, Method, Options, Workspace, matches, tsp, verify};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// Calls `work` with ever more room. It must fail at first, and then give its usual result.
fn squeeze<T: PartialEq + Debug>(what: &str, work: impl Fn() -> Result<T, Error>) {
    let (expected, mut room) = (work().unwrap(), 0);
    loop {
        HEAP.set_limit(HEAP.allocated() + room).unwrap();
        let outcome = work();
        HEAP.set_limit(usize::MAX).unwrap();
        match outcome {
            Err(Error::NoRoom(_)) => room += room / 16 + 8,
            outcome => {
                assert!(room > 0, "{what} needs no heap");
                return assert_eq!(outcome, Ok(expected), "{what} in {room} bytes");
            }
        }
    }
}

/// Noise, a run, and a passage that comes often enough to crowd a table.
fn text() -> Vec<u8> {
    let noise = |i: u32| (i.wrapping_mul(i).wrapping_mul(0x9e37_79b9) >> 30) as u8;
    let copies = (0..40).flat_map(|copy| (0..60).chain([copy + 9000]).map(noise));
    (0..3000).map(noise).chain([1, 2].repeat(200)).chain(copies).collect()
}

fn sum(numbers: impl Iterator<Item = usize>) -> usize {
    numbers.fold(0, |sum, number| sum.wrapping_mul(31).wrapping_add(number))
}

/// A search for blocks works in a heap of just the size that it is told.
fn bounded_deltas() {
    let noise = |i: u64| (i.wrapping_mul(i).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
    let old: Vec<_> = (0..3 << 20).map(noise).collect();
    // Pieces this short give a task as many seeds as it can have.
    for piece in [24, 200] {
        let new: Vec<_> = old.rchunks(piece).flatten().copied().collect();
        for memory in [delta::least_memory(old.len(), new.len()), 2 << 20, 5 << 20, 10 << 20] {
            let mut searched = 0;
            HEAP.set_limit(HEAP.allocated() + memory).unwrap();
            let outcome = delta::find(&old, &new, delta::Options::new().memory(memory), |event| {
                if let Event::Searched(bytes) = event {
                    searched = bytes;
                }
                ControlFlow::<()>::Continue(())
            });
            HEAP.set_limit(usize::MAX).unwrap();
            assert_eq!((outcome, searched), (Ok(None), new.len()), "in {memory} bytes");
        }
    }
}

fn main() {
    bounded_deltas();
    let bytes = text();
    let text = Bytes::new(&bytes);
    squeeze("lce", || Lce::new(text, 4).map(|lce| sum((0..5000).map(|i| lce.lce(i, i + 61)))));
    squeeze("runs", || Ok(Run::try_all(text, 4, 70)?));
    squeeze("longest", || matches::longest(&[text], &[Bytes::new(&bytes[2900..3700])], 1));
    for min_len in [8, 20] {
        squeeze("maximal", || {
            let mut total = 0;
            matches::maximal(&[text, text], &[text], min_len, 1, |found| {
                total += found.len;
                ControlFlow::<()>::Continue(())
            })?;
            Ok(total)
        });
    }

    squeeze("delta", || Ok(tausync::delta::blocks(&bytes, &bytes[99..], 1)?.len()));
    squeeze("tsp", || Ok(tsp::diff(&bytes, &bytes[99..], tsp::Options::new().ram(4096))?.len()));
    squeeze("index", || Ok(sum(Index::new(text)?.sync_set(80)?.positions())));
    squeeze("sets", || {
        let sets = tausync::sync_sets(text, &[80, 2000], Method::Classic, Options::new())?;
        Ok(sum(sets.iter().flat_map(|set| set.positions())))
    });
    let index = Index::new(text).unwrap();
    squeeze("set", || Ok(index.succinct_set(80, Method::Thin, &mut Workspace::heap())?.0.len()));
    let positions = index.sync_set(80).unwrap().into_vec();
    squeeze("verify", || verify(text, 80, &positions, Workspace::heap()));

    // A set that cannot be kept is worked out as it is read.
    HEAP.set_limit(HEAP.allocated()).unwrap();
    let is_same = index.sync_set(80).map(|set| set.positions().eq(positions.iter().copied()));
    HEAP.set_limit(usize::MAX).unwrap();
    assert_eq!(is_same, Ok(true));
    println!("every limit on the heap gave NoRoom or the right result");
}
