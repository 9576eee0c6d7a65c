//! Rank and select beside `sux`'s Elias-Fano, and predecessor search beside binary search.

use std::hint::black_box;

use fastrand::Rng;
use mem_dbg::{MemSize, SizeFlags};
use sux::dict::EliasFanoBuilder;
use sux::traits::{IndexedSeq, Pred, TryIntoUnaligned};
use tausync::veb::Veb;
use tausync::{Dna, Index, Method, Workspace};
use tausync_bench::{best_of, text};

/// The queries that are timed together: few, so that some batches run undisturbed.
const BATCH: usize = 8192;
/// The batches of one turn. They are all different, and the early ones warm the caches.
const BATCHES: usize = 32;
const TURNS: usize = 6;

fn main() {
    sets();
    predecessors();
}

/// The nanoseconds that each of two functions takes for a query, in its best batch. They take
/// turns, get the same queries, and must agree.
fn race(
    query: impl Fn(&mut Rng) -> u64,
    ours: impl Fn(u64) -> u64,
    theirs: impl Fn(u64) -> u64,
) -> [f64; 2] {
    let mut best = [f64::INFINITY; 2];
    for seed in 0..TURNS as u64 {
        let (our_time, our_sum) = turn(seed, &query, &ours);
        let (their_time, their_sum) = turn(seed, &query, &theirs);
        assert_eq!(our_sum, their_sum, "the answers differ");
        best = [best[0].min(our_time), best[1].min(their_time)];
    }
    best.map(|seconds| 1e9 * seconds / BATCH as f64)
}

/// The seconds for the best batch, and the sum of all answers.
fn turn(seed: u64, query: impl Fn(&mut Rng) -> u64, answer: impl Fn(u64) -> u64) -> (f64, u64) {
    let mut rng = Rng::with_seed(seed);
    let (mut best, mut sum) = (f64::INFINITY, 0u64);
    for _ in 0..BATCHES {
        let queries: Vec<u64> = (0..BATCH).map(|_| query(&mut rng)).collect();
        best = best.min(best_of(1, || sum = sum.wrapping_add(answer_all(&queries, &answer))));
    }
    (best, sum)
}

#[inline(never)]
fn answer_all(queries: &[u64], answer: impl Fn(u64) -> u64) -> u64 {
    black_box(queries).iter().fold(0, |sum, &query| sum.wrapping_add(answer(query)))
}

fn sets() {
    let letters = text("chrX.acgt");
    let (universe, mut packed) = (letters.len() as u64, vec![0; <Dna>::packed_len(letters.len())]);
    let dna: Dna = Dna::from_letters(&letters, &mut packed).expect("only A, C, G and T");
    let index = Index::new(dna).expect("the text fits");
    println!("| tau | positions | query | tausync, ns | sux, ns | ratio | target |");
    println!("|---|---|---|---|---|---|---|");
    let mut sizes = Vec::new();
    for tau in [32, 512] {
        let set = index.succinct_set(tau, Method::Thin, &mut Workspace::heap());
        let (set, _) = set.expect("the set fits");
        let len = set.len();
        let mut builder = EliasFanoBuilder::new(len as usize, universe);
        builder
            .extend(index.sync_set(tau).expect("tau is positive").positions().map(|at| at as u64));
        let peer = builder.build_with_seq_and_dict().try_into_unaligned().expect("few low bits");

        let select = race(
            |rng| rng.u64(..len),
            |rank| set.select(rank).unwrap_or(0),
            |rank| peer.get(rank as usize),
        );
        let rank = race(|rng| rng.u64(..universe), |x| set.rank(x), |x| peer.rank(x) as u64);
        for (query, [ours, theirs], target) in [("select", select, 2.5), ("rank", rank, 1.5)] {
            let ratio = ours / theirs;
            println!(
                "| {tau} | {len} | {query} | {ours:.1} | {theirs:.1} | {ratio:.2} | at most {target} |"
            );
        }
        let bits = [
            set.encoding().bits(),
            set.support_bits(),
            8 * peer.mem_size(SizeFlags::default()) as u64,
        ];
        sizes.push((tau, bits.map(|bits| bits as f64 / len as f64)));
    }
    println!("\n| tau | encoding, bits a position | support | together | sux |");
    println!("|---|---|---|---|---|");
    for (tau, [encoding, support, peer]) in sizes {
        println!(
            "| {tau} | {encoding:.2} | {support:.2} | {:.2} | {peer:.2} |",
            encoding + support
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
    println!("\n| keys | count | build, ns a key | vEB, ns | `partition_point`, ns | speed-up |");
    println!("|---|---|---|---|---|---|");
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
            let [ours, theirs] = race(
                shape,
                |x| veb.pred(x).unwrap_or(0),
                |x| keys[..keys.partition_point(|&key| key <= x)].last().copied().unwrap_or(0),
            );
            let speed_up = theirs / ours;
            println!(
                "| {name} | {count} | {building:.1} | {ours:.0} | {theirs:.0} | {speed_up:.2} |"
            );
        }
    }
}
