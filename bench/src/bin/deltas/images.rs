//! Two generated disk images of 6 GB. This part needs 13 GB of memory, and 18 GB of temporary files.

use std::hint::black_box;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use tausync::delta::{self, Options};
use tausync_bench::{best_of, head, row, run, tausync};

use crate::pair::{ours_within, store};

const LEN: usize = 6_000_000_000;
const MEMORY: usize = 256_000_000;

const SECTOR: usize = 4096;

/// A place in an image of `len` bytes, of 64 KiB to 16 MiB, with each power of two as likely.
fn extent(rng: &mut Rng, len: usize) -> Range<usize> {
    let least = SECTOR << rng.u32(4..12);
    let size = rng.usize(least..2 * least) / SECTOR * SECTOR;
    let start = rng.usize(..(len - size) / SECTOR) * SECTOR;
    start..start + size
}

/// An image of `len` bytes: random bytes, with extents of zeros in about a quarter of it.
fn old_image(len: usize) -> Vec<u8> {
    let (mut rng, mut image, mut zeros) = (Rng::with_seed(1), vec![0; len], 0);
    rng.fill(&mut image);
    while zeros < len * 3 / 10 {
        let place = extent(&mut rng, len);
        zeros += place.len();
        image[place].fill(0);
    }
    image
}

/// Turns a copy of the old image into the new one. Extents are swapped until half of its length has
/// moved. Then a hundredth is zeroed, a thousandth is new, and one byte in 64 KiB is changed.
fn edit_image(image: &mut [u8]) {
    let (mut rng, len) = (Rng::with_seed(2), image.len());
    let mut until = |total: usize, edit: &mut dyn FnMut(&mut Rng, Range<usize>)| {
        let mut done = 0;
        while done < total {
            let place = extent(&mut rng, len);
            done += place.len();
            edit(&mut rng, place);
        }
    };
    until(len / 4, &mut |rng, place| {
        let other = rng.usize(..len - place.len());
        if let Ok([a, b]) = image.get_disjoint_mut([other..other + place.len(), place]) {
            a.swap_with_slice(b);
        }
    });
    until(len / 100, &mut |_, place| image[place].fill(0));
    until(len / 1000, &mut |rng, place| rng.fill(&mut image[place]));
    (0..len >> 16).for_each(|_| image[rng.usize(..len)] ^= rng.u8(1..));
}

pub fn huge(folder: &Path) {
    head("Two images of 6 GB, within 256 MB.", "job", &["s", "patch, MB"]);
    let old = old_image(LEN);
    let mut new = old.clone();
    let comparing = best_of(3, || assert!(black_box(&old) == black_box(&new)));
    row("comparing two equal images", [format!("{comparing:.2} |")]);
    edit_image(&mut new);
    let options = Options::new().memory(MEMORY);
    let finding = best_of(3, || delta::blocks_with(&old, &new, options).expect("memory"));
    row("`delta::blocks_with`", [format!("{finding:.2} |")]);
    store(folder, &old, &new);
    drop((old, new));

    for format in ["tsp", "bsdiff"] {
        let (diff, size) = ours_within(folder, format, MEMORY);
        row(
            &format!("`diff --format {format}`"),
            [format!("{:.1} | {:.2}", diff.seconds, size / 1e3)],
        );
        let patch = run(folder, tausync(), "patch old patch -o patched");
        run(folder, "cmp", "new patched");
        row("`patch`", [format!("{:.1} |", patch.seconds)]);
        std::fs::remove_file(folder.join("patched")).expect("a file");
    }
}
