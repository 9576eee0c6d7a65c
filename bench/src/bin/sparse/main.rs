//! The sparse machinery: tables beside token-at-a-time forms, and the two routes to an encoded set.

mod construction;
mod decoding;
mod masks;
mod transducing;

use std::hint::black_box;

use tausync_bench::best_of;

/// The best time of each piece of work. They take turns, so a disturbance hits all alike.
fn race<const N: usize>(rounds: usize, mut work: [&mut dyn FnMut() -> u64; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        let mut results = [0; N];
        for ((best, work), result) in best.iter_mut().zip(&mut work).zip(&mut results) {
            *best = best.min(best_of(1, || *result = black_box(work())));
        }
        assert!(results.iter().all(|&result| result == results[0]), "results differ: {results:?}");
    }
    best
}

fn main() {
    decoding::report();
    transducing::report();
    construction::report();
}
