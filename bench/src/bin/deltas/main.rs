//! `tausync diff` beside bsdiff, HDiffPatch, detools, xdelta3 and zstd, on the pairs `NAME.old` and `NAME.new`.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `TAUSYNC` names the
//! command.

mod images;
mod pair;
mod repetitive;
mod updates;

use std::path::Path;

use pair::{choose, diff, hdiffpatch, ours, ours_within, size, store};
use tausync_bench::{head, is_wanted, row, table};

const PAIRS: [&str; 6] = ["pyboard", "ovmf", "libcrypto", "numpy", "qemu", "kernel"];
const CRAFTED_LEN: usize = 16 << 20;

fn beside_bsdiff(folder: &Path) {
    let columns = ["MB", "patch, kB", "s", "peak, MB", "size", "times faster", "memory"];
    head("BSDIFF40 on one thread, and over bsdiff.", "pair", &columns);
    let rows = table(2, &PAIRS, |name| {
        let len = choose(folder, name);
        let (own, size) = ours(folder, if len > 5e7 { 2 } else { 4 }, "bsdiff");
        let (peer, peer_size) = diff(folder, 1, "bsdiff", "old new patch");
        vec![
            len,
            size,
            peer_size,
            1.0 / own.seconds,
            1.0 / peer.seconds,
            own.megabytes,
            peer.megabytes,
        ]
    });
    for (name, best) in rows {
        let [len, size, peer_size, speed, peer_speed, memory, peer_memory] = best[..] else {
            return;
        };
        let cells = [
            format!("{:.1} | {size:.1} | {:.2} | {memory:.0}", len / 1e6, 1.0 / speed),
            format!("{:.3} | {:.1}", size / peer_size, speed / peer_speed),
            format!("{:.2}", memory / peer_memory),
        ];
        row(name, cells);
    }
}

fn beside_others(folder: &Path) {
    let columns = ["`--format detools`", "detools", "HDiffPatch", "xdelta3 -9", "zstd -19"];
    head("Other patches: kB, and seconds.", "pair", &columns);
    for name in PAIRS {
        choose(folder, name);
        let runs = [
            ours(folder, 1, "detools"),
            diff(folder, 1, "detools", "create_patch -c heatshrink old new patch"),
            hdiffpatch(folder, "lzma2"),
            diff(folder, 1, "xdelta3", "-9 -f -B 134217728 -e -s old new patch"),
            diff(folder, 1, "zstd", "-19 -f -q -T1 --patch-from=old new -o patch"),
        ];
        row(name, runs.map(|(run, size)| format!("{size:.0}, {:.1}", run.seconds)));
    }
}

fn crafted(folder: &Path) {
    let pace = |len: f64| ours(folder, 5, "bsdiff").0.seconds / len;
    let qemu = pace(choose(folder, "qemu"));
    head("Time for a byte over that on `qemu`.", "pair", &["time"]);
    let zeros = |side: u64| [vec![0u8; CRAFTED_LEN - 4096 * side as usize], vec![1; 99]].concat();
    let near_runs = |side: u64| {
        let mut rng = fastrand::Rng::with_seed(side);
        (0..CRAFTED_LEN).map(|_| u8::from(rng.u8(..64) == 0)).collect()
    };
    let counters = |side: u64| {
        (0..CRAFTED_LEN as u64 / 8)
            .flat_map(|at| (at * (8 + side) + 1000 * side).to_le_bytes())
            .collect()
    };
    for (name, file) in [
        ("zeros", &zeros as &dyn Fn(u64) -> Vec<u8>),
        ("near-runs", &near_runs),
        ("tables of counters", &counters),
    ] {
        store(folder, &file(0), &file(1));
        row(name, [format!("{:.1}", pace(size(folder, "new")) / qemu)]);
    }
}

fn with_less_memory(folder: &Path) {
    head("`kernel` within a bound.", "`--memory`", &["size over that with 1G"]);
    choose(folder, "kernel");
    let (_, default) = ours(folder, 1, "bsdiff");
    for mebibytes in [128, 64, 32, 19] {
        let (_, size) = ours_within(folder, "bsdiff", mebibytes << 20);
        row(&format!("{mebibytes}M"), [format!("{:.2}", size / default)]);
    }
}

fn main() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, part) in [
        ("bsdiff", beside_bsdiff as fn(&Path)),
        ("crafted", crafted),
        ("others", beside_others),
        ("repetitive", repetitive::beside_peers),
        ("memory", with_less_memory),
        ("tsp", updates::sizes),
        ("tsp-times", updates::times),
        ("in-place", updates::in_place),
        ("images", images::huge),
    ] {
        if is_wanted(name) {
            part(folder.path());
        }
    }
}
