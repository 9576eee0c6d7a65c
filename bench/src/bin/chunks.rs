//! Chunks beside those of `fastcdc` at the same mean: speed, and the new bytes after a change.

use std::collections::HashSet;

use fastcdc::v2020::FastCDC;
use tausync::chunk::{self, Bounds};
use tausync_bench::{best_of, greatest, head, row, text};

/// The insertions of one byte lie this many average chunks apart, on average.
const SPACING: usize = 32;

fn ours(data: &[u8], average: usize) -> Vec<usize> {
    chunk::ends(data, 0, Bounds::around(average).expect("bounds")).collect()
}

/// With its usual bounds, and its default normalisation.
fn theirs(data: &[u8], average: usize) -> Vec<usize> {
    FastCDC::new(data, average / 4, average, 4 * average)
        .map(|chunk| chunk.offset + chunk.length)
        .collect()
}

/// The bytes in the chunks of `new` that a store with those of `old` lacks.
fn new_bytes(old: &[u8], new: &[u8], ends: impl Fn(&[u8]) -> Vec<usize>) -> f64 {
    let chunks = |data| {
        let mut rest: &[u8] = data;
        ends(data)
            .into_iter()
            .map(move |end| rest.split_off(..end + rest.len() - data.len()).expect("a chunk"))
    };
    let mut stored: HashSet<_> = chunks(old).collect();
    chunks(new).filter(|&chunk| stored.insert(chunk)).map(<[u8]>::len).sum::<usize>() as f64
}

fn scattered(old: &[u8], spacing: usize) -> Vec<u8> {
    let (mut rng, mut rest, mut new) = (fastrand::Rng::with_seed(1), old, Vec::new());
    while let Some(part) = rest.split_off(..rng.usize(..2 * spacing)) {
        new.extend_from_slice(part);
        new.push(rng.u8(..));
    }
    [&new, rest].concat()
}

fn main() {
    let columns = ["mean", "its mean", "GB/s", "speed over it", "new bytes over its"];
    head("Chunks, and `fastcdc` at the same mean.", "data", &columns);
    for asked in [1024, 8192] {
        for name in ["kernel.old", "english.txt", "linux.tar"] {
            let old = text(name);
            let new = if name == "kernel.old" {
                text("kernel.new")
            } else {
                scattered(&old, SPACING * asked)
            };
            // Its mean can only be set in powers of two, so ours follows it.
            let mean = old.len() / theirs(&old, asked).len();
            let own_mean = |average| old.len() / ours(&old, average).len();
            let average = (0..2).fold(mean, |average, _| average * mean / own_mean(average));
            let speeds = greatest(4, || {
                let seconds =
                    [best_of(1, || ours(&old, average)), best_of(1, || theirs(&old, asked))];
                seconds.map(|seconds| old.len() as f64 / seconds).into()
            });
            let share = new_bytes(&old, &new, |data| ours(data, average))
                / new_bytes(&old, &new, |data| theirs(data, asked));
            let ratios =
                [speeds[0] / 1e9, speeds[0] / speeds[1], share].map(|cell| format!("{cell:.2}"));
            row(
                name,
                [own_mean(average), mean].map(|mean| mean.to_string()).into_iter().chain(ratios),
            );
        }
    }
}
