//! Rank and select beside `sux`'s Elias-Fano, and predecessor search beside binary search.

use std::hint::black_box;

use fastrand::Rng;
use mem_dbg::{MemSize, SizeFlags};
use sux::dict::EliasFanoBuilder;
use sux::traits::{IndexedSeq, Pred, TryIntoUnaligned};
use tausync::set::{Compact, Set};
use tausync::veb::Veb;
use tausync::{Dna, Workspace, scan};
use tausync_bench::{best_of, head, is_wanted, row, text};

/// The queries that are timed together: few, so that some batches run undisturbed.
const BATCH: usize = 8192;
/// The batches of one turn. They are all different, and the early ones warm the caches.
const BATCHES: usize = 32;
const TURNS: usize = 6;

fn main() {
    for (name, part) in [("sets", sets as fn()), ("predecessors", predecessors)] {
        if is_wanted(name) {
            part();
        }
    }
}

/// It gives the sum of its answers to a batch.
type Runner<'a> = &'a dyn Fn(&[u64]) -> u64;

/// The nanoseconds that each of the `runners` takes for a query, in its best batch. They take
/// turns, get the same queries, and must agree.
fn race<const N: usize>(query: impl Fn(&mut Rng) -> u64, runners: [Runner<'_>; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for seed in 0..TURNS as u64 {
        let turns = runners.map(|runner| turn(seed, &query, runner));
        assert!(turns.iter().all(|turn| turn.1 == turns[0].1), "the answers differ");
        best.iter_mut().zip(turns).for_each(|(best, (seconds, _))| *best = best.min(seconds));
    }
    best.map(|seconds| 1e9 * seconds / BATCH as f64)
}

/// The seconds for the best batch, and the sum of all answers.
fn turn(seed: u64, query: impl Fn(&mut Rng) -> u64, runner: Runner<'_>) -> (f64, u64) {
    let mut rng = Rng::with_seed(seed);
    let (mut best, mut sum) = (f64::INFINITY, 0u64);
    for _ in 0..BATCHES {
        let queries: Vec<u64> = (0..BATCH).map(|_| query(&mut rng)).collect();
        best = best.min(best_of(1, || sum = sum.wrapping_add(runner(black_box(&queries)))));
    }
    (best, sum)
}

fn one_by_one(answer: impl Fn(u64) -> u64) -> impl Fn(&[u64]) -> u64 {
    move |queries| queries.iter().fold(0, |sum, &query| sum.wrapping_add(answer(query)))
}

fn in_batches(answer: impl Fn(&[u64], &mut u64)) -> impl Fn(&[u64]) -> u64 {
    move |queries| {
        let mut sum = 0;
        answer(queries, &mut sum);
        sum
    }
}

fn sets() {
    let letters = text("chrX.acgt");
    let (universe, mut packed) = (letters.len() as u64, vec![0; <Dna>::packed_len(letters.len())]);
    let dna: Dna = Dna::from_letters(&letters, &mut packed).expect("only A, C, G and T");
    let columns = ["query", "sux, ns", "`Set`", "`Compact`", "in batches"];
    head("Speed over that of `sux`.", "tau", &columns);
    let mut sizes = Vec::new();
    for tau in [11, 32, 512] {
        let (mut list, heap) = (Vec::new(), &mut Workspace::heap());
        scan::append(dna, tau, &mut list).expect("room");
        let set = Set::from_list(&list, letters.len(), heap).expect("room");
        let (compact, len) = (Compact::from_set(&set, heap).expect("room"), set.len());
        let mut builder = EliasFanoBuilder::new(list.len(), universe);
        builder.extend(set.iter());
        let peer = builder.build_with_seq_and_dict().try_into_unaligned().expect("few low bits");

        let select = race(
            |rng| rng.u64(..len),
            [
                &one_by_one(|rank| peer.get(rank as usize)),
                &one_by_one(|rank| set.select(rank).unwrap_or(0)),
                &one_by_one(|rank| compact.select(rank).unwrap_or(0)),
                &in_batches(|ranks, sum| compact.select_many(ranks, |at| *sum += at.unwrap_or(0))),
            ],
        );
        let rank = race(
            |rng| rng.u64(..universe),
            [
                &one_by_one(|x| peer.rank(x) as u64),
                &one_by_one(|x| set.rank(x)),
                &one_by_one(|x| compact.rank(x)),
                &in_batches(|positions, sum| compact.rank_many(positions, |rank| *sum += rank)),
            ],
        );
        for (query, [theirs, ours @ ..]) in [("select", select), ("rank", rank)] {
            let ratios = ours.map(|ours| format!("{:.2}", theirs / ours));
            row(&format!("{tau} | {query} | {theirs:.1}"), ratios);
        }
        let theirs = 8 * peer.mem_size(SizeFlags::default()) as u64;
        let bits = [theirs, set.encoding().bits() + set.support_bits(), compact.bits()];
        let building = best_of(3, || Compact::from_set(&set, heap).map(|set| set.len()));
        sizes.push((tau, bits.map(|bits| bits as f64 / len as f64), 1e9 * building / len as f64));
    }
    head("Bits a position.", "tau", &["sux", "`Set`", "`Compact`", "over sux's", "`from_set`, ns"]);
    for (tau, [theirs, set, compact], building) in sizes {
        row(
            &tau.to_string(),
            [theirs, set, compact, compact / theirs, building].map(|cell| format!("{cell:.2}")),
        );
    }
}

/// Draws a key.
type Shape = fn(&mut Rng) -> u64;

/// A fixed pseudo-random centre for each number.
fn centre(number: u64) -> u64 {
    Rng::with_seed(number).u64(..)
}

const SHAPES: [(&str, Shape); 5] = [
    ("uniform", |rng| rng.u64(..)),
    ("1,000 clusters of width 2^24", |rng| centre(rng.u64(..1000)) ^ rng.u64(..1 << 24)),
    ("one cluster of width 2^32", |rng| centre(0) ^ rng.u64(..1 << 32)),
    ("clusters of clusters", |rng| centre(rng.u64(..16)) ^ rng.u64(..) & 0x3f_003f_0fff),
    ("every magnitude", |rng| rng.u64(..) >> rng.u32(..40)),
];

fn predecessors() {
    let columns = ["count", "build, ns a key", "`partition_point`, ns", "`Veb`", "in batches"];
    head("Speed of `pred` over that of binary search.", "keys", &columns);
    for (name, shape) in SHAPES {
        for count in [1_000_000, 10_000_000] {
            let mut rng = Rng::with_seed(u64::MAX);
            let mut keys: Vec<u64> = (0..count).map(|_| shape(&mut rng)).collect();
            keys.sort_unstable();
            keys.dedup();
            let count = keys.len();
            let build =
                || Veb::new(&keys, count, &mut Workspace::heap()).expect("the keys increase");
            let building = 1e9 * best_of(3, build) / count as f64;
            let veb = build();
            // Queries are drawn like the keys: uniform ones would fall between the clusters.
            let search = |x| keys[..keys.partition_point(|&key| key <= x)].last().copied();
            let [theirs, ours @ ..] = race(
                shape,
                [
                    &one_by_one(|x| search(x).unwrap_or(0)),
                    &one_by_one(|x| veb.pred(x).unwrap_or(0)),
                    &in_batches(|xs, sum| {
                        veb.pred_many(xs, |key| *sum = sum.wrapping_add(key.unwrap_or(0)))
                    }),
                ],
            );
            let ratios = ours.map(|ours| format!("{:.2}", theirs / ours));
            row(&format!("{name} | {count} | {building:.1} | {theirs:.0}"), ratios);
        }
    }
}
