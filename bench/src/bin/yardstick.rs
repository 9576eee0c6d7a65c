//! Prints Y, the speed of `simd-minimizers` on packed DNA, in symbols a second.

use simd_minimizers::packed_seq::{PackedSeqVec, SeqVec};
use tausync_bench::{best_of, text};

fn main() {
    let letters = text("chrX.acgt");
    let (packed, mut positions) = (PackedSeqVec::from_ascii(&letters), Vec::new());
    let seconds = best_of(7, || {
        positions.clear();
        simd_minimizers::minimizers(21, 512).run(packed.as_slice(), &mut positions);
    });
    println!("{}", letters.len() as f64 / seconds);
}
