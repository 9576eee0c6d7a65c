//! Longest common extensions and the order of suffixes, against direct comparison.

#![no_main]

#[allow(dead_code, reason = "another target uses the rest")]
#[path = "../../tests/uses/naive.rs"]
mod naive;
mod texts;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use tausync::Text;
use tausync::lce::Lce;

const MAX_LEN: usize = 1500;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    alphabet: u8,
    tau: u8,
    /// A position, and how far the other lies after it. Repeats are near each other.
    queries: [(u16, u8); 4],
    pieces: &'a [u8],
}

fuzz_target!(|case: Case| match 1 + u32::from(case.alphabet) % 8 {
    bits @ ..=2 => check::<2>(&case, bits),
    bits => check::<8>(&case, bits),
});

fn check<const BITS: u32>(case: &Case, bits: u32) {
    let (symbols, mut packed) = (texts::symbols(case.pieces, bits, MAX_LEN), [0; MAX_LEN]);
    let text = Text::<BITS>::pack(symbols.iter().copied(), &mut packed).unwrap();
    let index = Lce::new(text, 1 + usize::from(case.tau) % 128).unwrap();
    let suffix = |at: usize| symbols.get(at..).unwrap_or_default();
    let sorted = index.suffix_array().unwrap();
    for (pair, &shared) in sorted.windows(2).zip(index.lcp_array().iter().skip(1)).take(64) {
        assert!(suffix(pair[0]) < suffix(pair[1]));
        assert_eq!(shared, naive::common_prefix(suffix(pair[0]), suffix(pair[1])));
    }
    for (position, distance) in case.queries {
        let i = usize::from(position) % (symbols.len() + 1);
        for j in (i + usize::from(distance)..).take(16) {
            assert_eq!(index.lce(i, j), naive::common_prefix(suffix(i), suffix(j)), "{i} and {j}");
            assert_eq!(index.compare(j, i), suffix(j).cmp(suffix(i)), "{j} and {i}");
        }
    }
}
