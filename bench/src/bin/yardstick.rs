//! Prints the speed of `simd-minimizers` on packed DNA, in symbols a second.
//!
//! After the folder of texts come the window, and the length of the reads if the text is to be cut.

use std::env;

use simd_minimizers::packed_seq::{PackedSeqVec, SeqVec};
use tausync_bench::{best_of, text};

fn main() {
    let number = |at| env::args().nth(at).map(|text: String| text.parse().expect("a number"));
    let (letters, mut positions) = (text("chrX.acgt"), Vec::new());
    let reads = letters.chunks(number(3).unwrap_or(letters.len()));
    let reads: Vec<_> = reads.map(PackedSeqVec::from_ascii).collect();
    let minimizers = simd_minimizers::minimizers(21, number(2).expect("a window"));
    let seconds = best_of(3, || {
        for read in &reads {
            positions.clear();
            minimizers.run(read.as_slice(), &mut positions);
        }
    });
    println!("{}", letters.len() as f64 / seconds);
}
