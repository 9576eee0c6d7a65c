//! The Python package's calls beside the same work in Rust. The variable `CALLS` names `calls.py`.
//!
//! After the folder of texts, any of the calls' names may follow.

use std::ops::ControlFlow;

use tausync::canonical::{self, Seeds};
use tausync::chunk::{self, Bounds};
use tausync::lce::Lce;
use tausync::matches::{Match, Reference, Strand};
use tausync::patch::{self, Format};
use tausync::runs::Run;
use tausync::{
    Bytes, Dna, Index, Method, Options, Workspace, bitscan, scan, sync_sets, verify_list,
};
use tausync_bench::{best_of, head, is_wanted, measured_by, row, table, text};

const REPEATS: usize = 3;
const READS: usize = 1_000_000;
const READ_LEN: usize = 150;
const READ_STEP: usize = 61;
const QUERIES: usize = 1_000_000;

/// Each call's name, and its tau, least length or average.
const CALLS: [(&str, usize); 21] = [
    ("sample-bytes", 11),
    ("sample-bytes", 64),
    ("sample-bytes", 512),
    ("sample-bytes", 4096),
    ("sample-str", 11),
    ("sample-str", 64),
    ("sample-str", 512),
    ("sample-str", 4096),
    ("sample-thin", 512),
    ("seeds", 11),
    ("seeds", 512),
    ("sample_many", 11),
    ("seeds_many", 11),
    ("Index", 512),
    ("verify", 512),
    ("runs", 100),
    ("Lce", 512),
    ("matches", 100),
    ("chunks", 8192),
    ("diff", 0),
    ("patch", 0),
];

fn packed<'a>(letters: &[u8], buffer: &'a mut Vec<u8>) -> Dna<'a> {
    buffer.resize(Dna::packed_len(letters.len()), 0);
    Dna::from_letters(letters, buffer).expect("bases")
}

fn sample<const BITS: u32>(text: tausync::Text<'_, BITS>, tau: usize) -> Vec<u32> {
    let mut positions = Vec::new();
    bitscan::append(text, tau, &mut positions).expect("room");
    positions
}

/// The positions of all `sequences`, their keys if those are wanted, and where each sequence's end.
fn sample_many<'a>(
    sequences: impl Iterator<Item = &'a [u8]>,
    tau: usize,
    wants_keys: bool,
) -> (Seeds, Vec<usize>) {
    let (mut seeds, mut ends, mut buffer) = (Seeds::default(), vec![], vec![]);
    for letters in sequences {
        let bases = packed(letters, &mut buffer);
        // Below a tau of 32 the rules are the same, and these calls start faster.
        let outcome = match (wants_keys, tau < 32) {
            (false, true) => scan::append(bases, tau, &mut seeds.positions),
            (true, true) => canonical::append_seeds(bases, tau, &mut seeds),
            (false, false) => bitscan::append(bases, tau, &mut seeds.positions),
            (true, false) => bitscan::canonical::append_seeds(bases, tau, &mut seeds),
        };
        outcome.expect("room");
        ends.push(seeds.positions.len());
    }
    (seeds, ends)
}

fn matches(reference: &[u8], query: &[u8], min_len: usize) -> Vec<Match> {
    let ([first, second], mut found) = (&mut [Vec::new(), Vec::new()], Vec::new());
    let (reference, query) = (packed(reference, first), packed(query, second));
    let keep = |one| {
        found.push(one);
        ControlFlow::<()>::Continue(())
    };
    let tables = Reference::new(&[reference], min_len, 1).expect("room");
    tables.maximal(&[Strand::forward(query), Strand::reverse(query)], 1, keep).expect("room");
    found
}

fn diff(old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut update = Vec::new();
    patch::diff(old, new, patch::Options::new(Format::Bsdiff), &mut update).expect("a patch");
    update
}

/// The seconds of the Rust call. Where Python is given a `str`, Rust packs the letters first.
fn in_rust(call: &str, number: usize, [data, old, new]: [&[u8]; 3]) -> f64 {
    let bytes = Bytes::new(data);
    let reads = || data.windows(READ_LEN).step_by(READ_STEP).take(READS);
    match call {
        "sample-bytes" => best_of(REPEATS, || sample(bytes, number)),
        "sample-str" => best_of(REPEATS, || sample(packed(data, &mut Vec::new()), number)),
        "sample-thin" => {
            best_of(REPEATS, || sync_sets(bytes, &[number], Method::Thin, Options::new()))
        }
        "seeds" => best_of(REPEATS, || sample_many([data].into_iter(), number, true)),
        "sample_many" => best_of(REPEATS, || sample_many(reads(), number, false)),
        "seeds_many" => best_of(REPEATS, || sample_many(reads(), number, true)),
        "Index" => {
            best_of(REPEATS, || Index::new(bytes)?.sync_set(number).map(|set| set.into_vec()))
        }
        "verify" => {
            let positions = sample(bytes, number);
            best_of(REPEATS, || verify_list(bytes, number, &positions, Workspace::heap()))
        }
        "runs" => best_of(REPEATS, || Run::try_all(bytes, number, number / 3)),
        "Lce" => {
            let pairs = (0..QUERIES).map(|at| [7919, 104_729].map(|step| at * step % data.len()));
            let pairs: Vec<_> = pairs.collect();
            best_of(REPEATS, || {
                let index = Lce::new(bytes, number).expect("room");
                pairs.iter().map(|&[i, j]| index.lce(i, j)).collect::<Vec<_>>()
            })
        }
        "matches" => {
            let (first, second) = data.split_at(data.len() / 2);
            best_of(REPEATS, || matches(first, second, number))
        }
        "chunks" => {
            let bounds = Bounds::around(number).expect("bounds");
            best_of(REPEATS, || chunk::ends(data, 0, bounds).collect::<Vec<_>>())
        }
        "diff" => best_of(REPEATS, || diff(old, new)),
        "patch" => {
            let update = diff(old, new);
            best_of(REPEATS, || patch::apply(old, &update, Vec::new()))
        }
        _ => unreachable!("there is no call named {call}"),
    }
}

fn main() {
    let texts = ["chrX.acgt", "numpy.old", "numpy.new"].map(text);
    let in_python = |call, number| measured_by("CALLS", &format!("{call} {number}"));
    let calls: Vec<_> = CALLS.into_iter().filter(|(call, _)| is_wanted(call)).collect();
    head("The Python package.", "call", &["setting", "Rust, ms", "Python, ms", "ratio"]);
    let rows = table(3, &calls, |&(call, number)| {
        let rust = in_rust(call, number, texts.each_ref().map(Vec::as_slice));
        vec![1.0 / rust, 1.0 / in_python(call, number)]
    });
    for (&(call, number), speeds) in rows {
        let [rust, python] = [speeds[0], speeds[1]].map(|speed| 1e3 / speed);
        row(call, [format!("{number} | {rust:.1} | {python:.1} | {:.2}", python / rust)]);
    }
    if is_wanted("keys") {
        let pairs = [
            ("seeds", "seeds-positions", 11),
            ("seeds", "seeds-positions", 16),
            ("seeds", "seeds-positions", 31),
            ("seeds_many", "seeds_many-positions", 11),
            ("seeds_many", "seeds_many-positions", 16),
            ("seeds_many", "seeds_many-positions", 31),
            ("seeds_many", "seeds_many-threads", 11),
        ];
        head(
            "One Python call beside another.",
            "call",
            &["beside", "tau", "ms", "the other, ms", "ratio"],
        );
        let rows = table(3, &pairs, |&(one, other, tau)| {
            vec![1.0 / in_python(one, tau), 1.0 / in_python(other, tau)]
        });
        for (&(call, other, tau), speeds) in rows {
            let [own, others] = [speeds[0], speeds[1]].map(|speed| 1e3 / speed);
            row(call, [format!("{other} | {tau} | {own:.0} | {others:.0} | {:.2}", own / others)]);
        }
    }
    if is_wanted("bsdiff4") {
        let ratio = in_python("bsdiff4", 0) / in_python("diff", 0);
        println!("\n`diff` is {ratio:.1} times as fast as that of `bsdiff4`.");
    }
}
