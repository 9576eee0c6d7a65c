//! The cuts of a slice and of a stream, against their definition.

#![no_main]

#[path = "../../tests/uses/chunk_model.rs"]
mod chunk_model;
#[allow(dead_code, reason = "other targets use the rest")]
#[path = "../../tests/sync/model.rs"]
mod model;
mod texts;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::chunk::{self, Bounds};

/// Past the buffer of a chunker with the least average.
const MAX_LEN: usize = 900;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    alphabet: u8,
    bounds: [u8; 3],
    sizes: [u8; 2],
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| {
    let [min, average, max] = case.bounds.map(usize::from);
    let average = 64 + average % 64;
    let (min, max) = (1 + min % (average / 2), (3 * average).div_ceil(2) + max);
    let symbols = texts::symbols(case.pieces, 1 + u32::from(case.alphabet) % 8, MAX_LEN);
    let bytes: Vec<_> = symbols.iter().map(|&symbol| symbol as u8).collect();
    let bounds = Bounds::new(min, average, max).unwrap();
    let ends: Vec<_> = chunk::ends(&bytes, 0, bounds).collect();
    assert_eq!(ends, chunk_model::model(&symbols, [min, average, max]));
    assert_eq!(ends, chunk_model::pushed(&bytes, bounds, &case.sizes.map(usize::from)));
});
