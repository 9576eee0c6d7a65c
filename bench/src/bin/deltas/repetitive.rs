//! Files in which all short contexts are common, and real ones whose parts have moved.

use std::path::Path;

use fastrand::Rng;
use tausync_bench::{head, row, text};

use crate::pair::{diff, hdiffpatch, ours, store};

const LEN: usize = 1_500_000;

fn shuffled(bytes: &[u8], piece: usize) -> Vec<u8> {
    let mut pieces: Vec<_> = bytes.chunks(piece).collect();
    Rng::with_seed(1).shuffle(&mut pieces);
    pieces.concat()
}

pub fn beside_peers(folder: &Path) {
    head("Bytes of a patch.", "pair", &["tausync", "bsdiff", "HDiffPatch"]);
    let race = |name: &str, old: &[u8], new: &[u8]| {
        store(folder, old, new);
        let runs = [
            ours(folder, 1, "bsdiff"),
            diff(folder, 1, "bsdiff", "old new patch"),
            hdiffpatch(folder, "lzma2"),
        ];
        row(name, runs.map(|(_, size)| format!("{:.0}", size * 1e3)));
    };
    let mut rng = Rng::with_seed(2);
    let sparse: Vec<_> = (0..LEN).map(|_| u8::from(rng.u8(..100) == 0)).collect();
    let bits: Vec<_> = (0..LEN).map(|_| rng.u8(b'0'..=b'1')).collect();
    let rows = (0..40_000).map(|_| {
        format!(
            "{{\"id\": {}, \"on\": {}, \"retry\": {}}}\n",
            rng.u8(..50),
            rng.bool(),
            rng.u8(..3)
        )
    });
    let rows = rows.collect::<String>().into_bytes();
    race("sparse, cut", &sparse, &sparse[20_000..]);
    for (name, old) in [("sparse", sparse), ("bits", bits), ("rows", rows)] {
        race(&format!("{name}, moved"), &old, &shuffled(&old, 5000));
    }
    for name in ["linux.tar", "english.txt", "chrX.acgt"] {
        let old = text(name);
        race(&format!("{name}, moved"), &old, &shuffled(&old, 20_000));
    }
}
