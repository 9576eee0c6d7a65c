//! The runs of any length and period, against their definition.

#![no_main]

#[allow(dead_code, reason = "other targets use the rest")]
#[path = "../../tests/sync/model.rs"]
mod model;
mod texts;

use libfuzzer_sys::fuzz_target;
use tausync::{Text, runs};

const MAX_LEN: usize = 300;

fuzz_target!(|case: (u8, u8, u8, &[u8])| {
    let (alphabet, min_len, max_period, pieces) = case;
    let (bits, bounds) = (1 + u32::from(alphabet) % 8, (min_len.into(), max_period.into()));
    let symbols = texts::symbols(pieces, bits, MAX_LEN);
    if bits <= 2 { check::<2>(&symbols, bounds) } else { check::<8>(&symbols, bounds) }
});

fn check<const BITS: u32>(symbols: &[u16], (min_len, max_period): (usize, usize)) {
    let mut packed = [0; MAX_LEN];
    let text = Text::<BITS>::pack(symbols.iter().copied(), &mut packed).unwrap();
    let mut expected = model::runs(symbols);
    expected.retain(|run| run.1 - run.0 >= min_len && run.2 <= max_period);
    let found = runs::all(text, min_len, max_period).into_iter();
    assert!(found.map(|run| (run.start, run.end, run.period)).eq(expected));
}
