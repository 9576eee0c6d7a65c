//! Prints the speed of `simd-minimizers` on packed DNA, in symbols a second.
//!
//! After the folder of texts come the window, and the length of the reads if the text is to be cut.
//! With `canonical` in place of that length, it takes canonical minimizers.

use std::env;

use simd_minimizers::packed_seq::{PackedSeqVec, SeqVec};
use tausync_bench::{best_of, text};

fn main() {
    let number = |at| env::args().nth(at).and_then(|text| text.parse().ok());
    let (letters, mut positions) = (text("chrX.acgt"), Vec::new());
    let reads = letters.chunks(number(3).unwrap_or(letters.len()));
    let reads: Vec<_> = reads.map(PackedSeqVec::from_ascii).collect();
    let window = number(2).expect("a window");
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
