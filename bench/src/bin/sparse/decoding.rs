//! Decoding a mask to its positions.

use dsi_bitstream::prelude::{BE, BitRead, BufBitReader, GammaRead, MemWordReader};
use tausync::sparse::{Encoding, Fast, Plain, TableSize, Tiny};
use tausync_bench::table;

use crate::masks::{ONES, mask};
use crate::race;

/// A digest of a list, by which the decoders are compared.
fn digest(positions: &[u64]) -> u64 {
    positions.iter().step_by(1009).sum::<u64>() + positions.len() as u64
}

fn ours(size: impl TableSize, encoding: Encoding<'_>) -> impl FnMut() -> u64 {
    let mut out = vec![0; 2 * ONES as usize];
    move || digest(encoding.decode_positions(size, &mut out).unwrap())
}

/// The same bits through `dsi-bitstream`, whose gamma code of `x` is ours of `x + 1`.
fn peer(encoding: Encoding<'_>) -> impl FnMut() -> u64 {
    let mut bytes = encoding.bytes().to_vec();
    bytes.resize(bytes.len() + 16, 0);
    let words: Vec<u32> = bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
    let mut out = vec![0; 2 * ONES as usize];
    move || {
        let mut reader = BufBitReader::<BE, _>::new(MemWordReader::new(&words));
        let (mut position, mut count) = (0, 0);
        while position < encoding.len() {
            let literal = reader.read_bits(1).unwrap() == 1;
            let number = reader.read_gamma().unwrap() + 1;
            out[count] = position;
            count += usize::from(literal);
            position += if literal { 1 } else { number };
        }
        digest(&out[..count])
    }
}

pub fn report() {
    println!("### Decoding a mask to its positions\n");
    println!("Nanoseconds a position. The gain is that of `Fast` over the faster of the two");
    println!("token-at-a-time decoders, `Plain` and the gamma reader of `dsi-bitstream`.\n");
    println!("| one in | `Plain` | `dsi-bitstream` | `Tiny` | `Fast` | gain | target |");
    println!("|---|---|---|---|---|---|---|");
    let rows = [(4, 2), (16, 1), (64, 1), (512, 1), (4096, 1), (1 << 20, 1)];
    let rows = table(10, &rows, |&(spacing, _)| {
        let mask = mask(1, spacing, 1);
        let mask = mask.encoding();
        let seconds = race(
            10,
            [&mut ours(Plain, mask), &mut peer(mask), &mut ours(Tiny, mask), &mut ours(Fast, mask)],
        );
        seconds.map(|seconds| ONES as f64 / seconds).into()
    });
    for ((spacing, target), speeds) in rows {
        let [plain, peer, tiny, fast] = std::array::from_fn(|column| 1e9 / speeds[column]);
        let gain = plain.min(peer) / fast;
        println!(
            "| {spacing} | {plain:.2} | {peer:.2} | {tiny:.2} | {fast:.2} | {gain:.2} | at least {target} |"
        );
    }
    println!();
}
