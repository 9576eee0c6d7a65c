//! Seeded random masks.

use tausync::sparse::{Encoded, Writer};

/// The ones in each mask: too many for a branch predictor to learn.
pub const ONES: u64 = 200_000;

/// A mask in which about one symbol in `spacing` is set, with each zero-run `stretch` times as long.
pub fn mask(seed: u64, spacing: u64, stretch: u64) -> Encoded<'static> {
    let mut random = fastrand::Rng::with_seed(seed);
    let len = ONES + ONES * (spacing - 1) * stretch;
    let mut next = 0;
    let positions = std::iter::repeat_with(|| {
        let zeros = (1.0 - random.f64()).log(1.0 - 1.0 / spacing as f64) as u64;
        next += zeros * stretch + 1;
        next - 1
    });
    Writer::heap().encode_positions(positions.take_while(|&at| at < len), len).unwrap()
}
