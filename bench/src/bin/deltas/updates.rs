//! `--format tsp` beside HPatchLite, HDiffPatch, `bspatch`, and the in-place patches of detools.

use std::fs;
use std::path::Path;

use tausync::tsp::in_place::{self, Area, Flash, Geometry, Sectors, Updater};
use tausync_bench::{fastest, head, row, run, table, tausync};

use crate::pair::{choose, diff, hdiffpatch, ours, size};

const PAIRS: [&str; 13] = [
    "logger-fix",
    "logger-feature",
    "logger-library",
    "shell",
    "pyboard-fix",
    "pyboard",
    "engine",
    "numpy-arm",
    "numpy",
    "libcrypto",
    "qemu",
    "ovmf",
    "kernel",
];

pub fn sizes(folder: &Path) {
    let columns = ["`--ram 4K`", "over HPatchLite", "default", "over HDiffPatch"];
    head("Bytes of a `.tsp` patch.", "pair", &columns);
    for name in PAIRS {
        choose(folder, name);
        let cells = [("tsp --ram 4K", "lite"), ("tsp", "lzma2")].map(|(format, peer)| {
            let ((_, size), (_, peer_size)) = (ours(folder, 1, format), hdiffpatch(folder, peer));
            format!("{:.0} | {:.3}", size * 1e3, size / peer_size)
        });
        row(name, cells);
    }
}

pub fn times(folder: &Path) {
    let columns = [
        "`diff`, ms",
        "over that for BSDIFF40",
        "over HDiffPatch",
        "`patch`, ms",
        "over `bspatch`",
    ];
    head("The default `.tsp` patch, on one thread.", "pair", &columns);
    let rows = table(2, &PAIRS, |name| {
        let rounds = if choose(folder, name) > 5e7 { 1 } else { 4 };
        let (bsdiff, _) = ours(folder, rounds, "bsdiff");
        // Our command syncs a file and `bspatch` does not, so neither writes one.
        let bspatch = fastest(rounds, || run(folder, "bspatch", "old /dev/null patch"));
        let (diff, _) = ours(folder, rounds, "tsp");
        let patch = fastest(rounds, || run(folder, tausync(), "patch old patch -o /dev/null"));
        let peer = fastest(rounds.min(2), || hdiffpatch(folder, "lzma2").0);
        [diff, bsdiff, peer, patch, bspatch].map(|run| 1.0 / run.seconds).into()
    });
    for (name, speeds) in rows {
        let [diff, bsdiff, peer, patch, bspatch] = speeds[..] else { return };
        let cells = [
            format!("{:.0} | {:.2} | {:.2}", 1e3 / diff, bsdiff / diff, peer / diff),
            format!("{:.0} | {:.2}", 1e3 / patch, bspatch / patch),
        ];
        row(name, cells);
    }
}

const SECTOR: usize = 4096;
const RAM: usize = 4096;

/// The slot, the patch and the journal, and how often each of their sectors was erased.
struct Counting([(Vec<u8>, Vec<usize>); 3]);

impl Flash for Counting {
    type Error = ();

    fn read(&mut self, area: Area, offset: usize, bytes: &mut [u8]) -> Result<(), ()> {
        bytes.copy_from_slice(&self.0[area as usize].0[offset..][..bytes.len()]);
        Ok(())
    }

    fn write(&mut self, area: Area, offset: usize, bytes: &[u8]) -> Result<(), ()> {
        self.0[area as usize].0[offset..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn erase(&mut self, area: Area, offset: usize, _: usize) -> Result<(), ()> {
        self.0[area as usize].1[offset / SECTOR] += 1;
        Ok(())
    }
}

/// Applies `patch` in `slot`. It gives the journal's sectors, and the most erases of a sector of the slot and of
/// the journal.
fn wear(folder: &Path, slot: Sectors) -> [usize; 3] {
    let [mut old, new, patch] =
        ["old", "new", "patch"].map(|name| fs::read(folder.join(name)).expect("a file"));
    let (journal, patch_len) =
        (Sectors::new(slot.least_journal(RAM), SECTOR).expect("sectors"), patch.len());
    old.resize(slot.size(), 0xff);
    let mut flash = Counting([old, patch, vec![0; journal.size()]].map(|bytes| {
        let erases = vec![0; bytes.len() / SECTOR];
        (bytes, erases)
    }));
    let mut memory = [0; in_place::memory_len(RAM, 32)];
    let geometry = Geometry::new(slot, journal, 32).expect("a geometry");
    let mut updater: Updater = Updater::new(&mut memory, geometry).expect("a page");
    updater
        .check(&mut flash, patch_len, |_| ())
        .and_then(|_| updater.begin(&mut flash))
        .expect("a start");
    assert!(updater.resume(&mut flash) == Ok(true) && flash.0[0].0.starts_with(&new));
    let [in_slot, _, in_journal] = flash.0.map(|(_, erases)| erases.into_iter().max().unwrap_or(0));
    [journal.size() / SECTOR, in_slot, in_journal]
}

pub fn in_place(folder: &Path) {
    let columns = [
        "bytes",
        "over two slots",
        "over detools, heatshrink",
        "over detools, lzma",
        "journal, sectors",
        "most erases of a sector: slot",
        "journal",
        "over two slots, with one spare sector",
    ];
    head(
        "One slot of the larger image and eight sectors of 4 KiB, at `--ram 4K`.",
        "pair",
        &columns,
    );
    for name in ["shell", "pyboard-fix", "pyboard", "numpy-arm", "libcrypto"] {
        let larger =
            (choose(folder, name).max(size(folder, "old")) as usize).next_multiple_of(SECTOR);
        let slot = Sectors::new(larger + 8 * SECTOR, SECTOR).expect("sectors");
        // detools takes minutes for an image of some megabytes.
        let peers = ["heatshrink", "lzma"].map(|kind| {
            let sizes = format!("--memory-size {} --segment-size {SECTOR}", slot.size());
            let arguments = format!("create_patch_in_place -c {kind} {sizes} old new patch");
            (larger < 1 << 20).then(|| diff(folder, 1, "detools", &arguments).1)
        });
        let in_slot =
            |len| ours(folder, 1, &format!("tsp --ram {RAM} --slot {len} --sector {SECTOR}")).1;
        let (two, tight) =
            (ours(folder, 1, &format!("tsp --ram {RAM}")).1, in_slot(larger + SECTOR));
        let one = in_slot(slot.size());
        let [sectors, in_slot, in_journal] = wear(folder, slot);
        let over =
            peers.map(|peer| peer.map_or(String::new(), |peer| format!("{:.3}", one / peer)));
        let cells = [
            format!("{:.0} | {:.3} | {}", one * 1e3, one / two, over.join(" | ")),
            format!("{sectors} | {in_slot} | {in_journal} | {:.2}", tight / two),
        ];
        row(name, cells);
    }
}
