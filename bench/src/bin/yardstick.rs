//! Prints the speed of `simd-minimizers` on packed DNA, in symbols a second.
//!
//! After the folder of texts come the window, and the length of the reads if the text is to be cut.
//! With `canonical` in place of that length, it takes canonical minimizers. With `values` and a k, it
//! lists their values too.

use std::env;

use simd_minimizers::packed_seq::{PackedSeqVec, SeqVec};
use tausync_bench::{best_of, text};

fn main() {
    let number = |at| env::args().nth(at).and_then(|text| text.parse().ok());
    let (letters, mut positions) = (text("chrX.acgt"), Vec::new());
    let reads = letters.chunks(number(3).unwrap_or(letters.len()));
    let reads: Vec<_> = reads.map(PackedSeqVec::from_ascii).collect();
    let window = number(2).expect("a window");
    if let Some(k) = number(4) {
        let (canonical, mut short, mut long) =
            (simd_minimizers::canonical_minimizers(k, window), Vec::new(), Vec::new());
        let seconds = best_of(3, || {
            positions.clear();
            short.clear();
            long.clear();
            let found = canonical.run(reads[0].as_slice(), &mut positions);
            if k <= 32 {
                short.extend(found.values_u64())
            } else {
                long.extend(found.values_u128())
            }
            std::hint::black_box((&short, &long));
        });
        return println!("{}", letters.len() as f64 / seconds);
    }
    let is_canonical = env::args().any(|argument| argument == "canonical");
    let forward = simd_minimizers::minimizers(21, window);
    let canonical = is_canonical.then(|| simd_minimizers::canonical_minimizers(21, window));
    let seconds = best_of(3, || {
        for read in &reads {
            positions.clear();
            match &canonical {
                Some(canonical) => _ = canonical.run(read.as_slice(), &mut positions),
                None => _ = forward.run(read.as_slice(), &mut positions),
            }
        }
    });
    println!("{}", letters.len() as f64 / seconds);
}
