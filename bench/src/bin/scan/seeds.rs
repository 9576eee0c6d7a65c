//! Seeds with their keys beside minimizers with their values, and how many noisy reads keep a seed.

use std::collections::HashSet;

use fastrand::Rng;
use tausync::canonical::{self, Seeds};
use tausync::{Bytes, Dna, Text};
use tausync_bench::{best_of, head, letters, measured_by, row, table, text};

use crate::{ROUNDS, pack, ratios};

/// Each tau, and the peer's k. Its `k + w` must be even, and its k at most 64.
const SETTINGS: [(usize, usize); 3] = [(11, 21), (16, 32), (31, 61)];

fn speed<const BITS: u32>(text: Text<BITS>, tau: usize, seeds: &mut Seeds) -> f64 {
    let seconds = best_of(3, || {
        seeds.clear();
        canonical::append_seeds(text, tau, seeds).expect("room");
    });
    text.len() as f64 / seconds
}

pub fn print() {
    let (bases, mut seeds) = (text("chrX.acgt"), Seeds::default());
    let mut packed = vec![0; Dna::packed_len(bases.len())];
    let dna = pack(&bases, &mut packed);
    let title = "Speed of `append_seeds` over that of canonical minimizers with their values.";
    head(title, "tau, k", &["peer, Msym/s", "packed DNA", "letters"]);
    let rows = table(ROUNDS, &SETTINGS, |&(tau, k)| {
        let peer = measured_by("YARDSTICK", &format!("{tau} values {k}"));
        vec![peer, speed(dna, tau, &mut seeds), speed(Bytes::new(&bases), tau, &mut seeds)]
    });
    rows.for_each(|((tau, k), speeds)| ratios(&format!("{tau}, {k}"), &speeds));
}

const READS: usize = 20_000;
const READ_LEN: usize = 150;

/// It gives the positions of a text's seeds.
type Scheme = fn(&[u8]) -> Vec<usize>;

fn ours(letters: &[u8], tau: usize, fraction: f64) -> Vec<usize> {
    let mut seeds = Seeds::default();
    canonical::append_seeds(Bytes::new(letters), tau, &mut seeds).expect("room");
    let kept = seeds
        .positions
        .iter()
        .zip(seeds.keys)
        .filter(|&(_, key)| key as f64 <= fraction * 2f64.powi(64));
    kept.map(|(&at, _)| at as usize).collect()
}

/// Canonical minimizers in a random order.
fn minimizers(letters: &[u8], k: usize, w: usize) -> Vec<usize> {
    let order = |kmer: &[u8]| {
        let other = kmer.iter().rev().map(|&letter| canonical::complement(letter));
        let number = |number: u64, letter: u8| number << 2 | u64::from(letter >> 1 & 3);
        Rng::with_seed(kmer.iter().copied().fold(0, number).min(other.fold(0, number))).u64(..)
    };
    let orders: Vec<_> = letters.windows(k).map(order).collect();
    let least = |start| (start..start + w).min_by_key(|&at| orders[at]).expect("a window");
    let mut positions: Vec<_> = (0..=orders.len() - w).map(least).collect();
    positions.dedup();
    positions
}

pub fn print_noise() {
    let schemes: [(&str, usize, Scheme); 4] = [
        ("tau = 16", 32, |letters| ours(letters, 16, 1.0)),
        ("tau = 8, fraction 0.48", 16, |letters| ours(letters, 8, 0.48)),
        ("minimizers, k = 15, w = 17", 15, |letters| minimizers(letters, 15, 17)),
        ("minimizers, k = 16, w = 17", 16, |letters| minimizers(letters, 16, 17)),
    ];
    let genome = letters("ecoli-k12.fa");
    let title =
        "Reads of 150 bases that keep a seed at its place, in %, by the share of substitutions.";
    head(title, "seeds", &["seeds a base", "longest gap", "2 %", "5 %", "10 %"]);
    for (name, len, scheme) in schemes {
        let list = scheme(&genome);
        let gap = list.windows(2).map(|pair| pair[1] - pair[0]).max().expect("seeds");
        let (indexed, mut rng) = (HashSet::<usize>::from_iter(list), Rng::with_seed(1));
        let share = |errors: f64| {
            let keeps_seed = |_: &usize| {
                let start = rng.usize(..genome.len() - READ_LEN);
                let (own, mut read) = (&genome[start..][..READ_LEN], Vec::new());
                for &base in own {
                    let other = b"ACGT".iter().filter(|&&other| other != base).nth(rng.usize(..3));
                    read.push(if rng.f64() < errors {
                        *other.expect("three others")
                    } else {
                        base
                    });
                }
                scheme(&read).iter().any(|&at| {
                    read[at..][..len] == own[at..][..len] && indexed.contains(&(start + at))
                })
            };
            format!("{:.0}", 100.0 * (0..READS).filter(keeps_seed).count() as f64 / READS as f64)
        };
        let density = format!("{:.3}", indexed.len() as f64 / genome.len() as f64);
        row(name, [density, gap.to_string()].into_iter().chain([0.02, 0.05, 0.1].map(share)));
    }
}
