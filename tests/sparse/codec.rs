//! Encoding and decoding.

use proptest::collection::vec;
use proptest::prelude::*;
use tausync::sparse::{Encoding, Error, Fast, Token, Writer};

use crate::check::{self, Stream};
use crate::inputs::{config, streams};
use crate::model::{self, Symbols};

fn refusal(bits: &str) -> Error {
    let bits = bits.replace(' ', "");
    check::bits(&model::pack(&bits), bits.len() as u64);
    Encoding::new(&model::pack(&bits), bits.len() as u64).unwrap_err()
}

#[test]
fn the_papers_example_has_38_bits() {
    let symbols = [0, 0, 0, 3, 0, 0, 5, 0, 0, 0, 0, 0, 0, 0, 9, 1, 0, 0];
    let mut bytes = [0; 5];
    let encoded = Writer::lend(&mut bytes).encode_symbols(symbols).unwrap();
    let expected = "0011 1011 0010 100101 000111 10001001 11 0010".replace(' ', "");
    assert_eq!((check::bits_of(&encoded), expected.len()), (expected, 38));
    let (zeros, literal) = (Token::Zeros, Token::Literal);
    let tokens =
        [zeros(3), literal(3), zeros(2), literal(5), zeros(7), literal(9), literal(1), zeros(2)];
    assert!(encoded.encoding().tokens().eq(tokens));
    check::string(&Symbols::of(&symbols));
}

#[test]
fn tokens_of_every_size_cross_every_seam() {
    for ones in 0..32 {
        for cut in 0..64 {
            let ones = || std::iter::repeat_n((0, 1), ones);
            let (least, greatest) = (1 << 63 >> cut, u64::MAX >> cut);
            let middle = [(0, least), (least, greatest)];
            check::string(&Symbols::from_gaps(ones().chain(middle).chain(ones())));
        }
    }
}

#[test]
fn the_shortest_and_longest_strings_encode() {
    check::string(&Symbols::default());
    check::string(&Symbols { pairs: vec![], len: u64::MAX });
    check::string(&Symbols { pairs: vec![(u64::MAX - 1, u64::MAX)], len: u64::MAX });
}

#[test]
fn every_chunk_parses_as_in_the_model() {
    for chunk in 0..1 << 11 {
        for rest in ["", "1", "01", "101", "1011", "10111", "100001"] {
            let bits = format!("1{chunk:011b}{rest}");
            if model::decode(&bits).is_ok() {
                let bits = bits + &"1".repeat(80);
                check::bits(&model::pack(&bits), bits.len() as u64);
            }
        }
    }
}

#[test]
fn bad_bits_are_refused_with_their_offset() {
    assert_eq!(refusal("11 1"), Error::Truncated { bit: 2 });
    assert_eq!(refusal("11 0011 10010"), Error::Truncated { bit: 6 });
    assert_eq!(refusal("11 01 0010"), Error::NonCanonical { bit: 4 });
    let zeros = "0".repeat(64);
    assert_eq!(refusal(&format!("01 1{zeros}1{zeros}")), Error::Overlong { bit: 2 });
    assert_eq!(
        refusal(&format!("{zeros}{} 11", "1".repeat(64))),
        Error::TooManySymbols { bit: 128 }
    );
    assert_eq!(Encoding::new(&[0xff], 10), Err(Error::MissingBytes { bits: 10, bytes: 1 }));
    assert!(refusal("11 01 0010").to_string().contains("at bit 4"));
}

#[test]
fn bad_lists_and_short_buffers_are_refused() {
    let encode = |positions: &[u64]| {
        Writer::lend(&mut [0; 16]).encode_positions(positions.iter().copied(), 10).unwrap_err()
    };
    assert_eq!(encode(&[4, 4]), Error::Unsorted { position: 4, next: 5 });
    assert_eq!(encode(&[4, 10]), Error::OutOfRange { position: 10, len: 10 });
    let error = Writer::lend(&mut [0; 16]).encode_bitmask(&[1], 9).unwrap_err();
    assert_eq!(error, Error::MissingBytes { bits: 9, bytes: 1 });

    let stream = Stream::new(&Symbols::of(&[1; 9]));
    let encoding = stream.encoding::<64>();
    assert!(matches!(encoding.decode_symbols(Fast, &mut [0; 8]), Err(Error::NoRoom(_))));
    assert!(matches!(encoding.decode_bitmask(Fast, &mut [0; 1]), Err(Error::NoRoom(_))));
}

#[test]
fn bits_past_the_end_are_ignored() {
    assert_eq!(Encoding::new(&[0b1101_1111, 9], 4), Encoding::new(&[0b1101_0000], 4));
    assert_ne!(Encoding::new(&[0b1101_0000], 4), Encoding::new(&[0b1111_0000], 4));
    let mut bytes = [0; 4];
    let encoded = Writer::lend(&mut bytes).encode_bitmask(&[0b1111_1101, 0xff], 3).unwrap();
    assert_eq!(check::bits_of(&encoded), "110111");
}

#[test]
fn a_refused_symbol_leaves_the_writer_as_it_was() {
    let mut bytes = [0; 1];
    let mut writer = Writer::lend(&mut bytes);
    writer.zeros(2).unwrap();
    assert!(matches!(writer.push(4), Err(Error::NoRoom(_))));
    assert_eq!(writer.zeros(u64::MAX), Err(Error::TooManySymbols { bit: 0 }));
    writer.push(3).unwrap();
    assert_eq!(check::bits_of(&writer.finish().unwrap()), "00101011");
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn strings_round_trip([string] in streams()) {
        check::string(&string);
    }

    #[test]
    fn arbitrary_bits_are_judged_as_by_the_model(
        bytes in vec(prop_oneof![any::<u8>(), Just(0), Just(0xff)], 1..40),
        spare in 0..8u64,
    ) {
        check::bits(&bytes, 8 * bytes.len() as u64 - spare);
    }

    #[test]
    fn sizes_meet_the_papers_bounds([string] in streams()) {
        let mut bytes = vec![0; 32 * string.pairs.len() + 16];
        let encoded = Writer::lend(&mut bytes).encode_pairs(string.pairs.clone(), string.len)?;
        let cost = |number: u128| 2 + 2 * u64::from(number.ilog2());
        let literals: u64 = string.pairs.iter().map(|pair| cost(pair.1.into())).sum();
        let positions = string.pairs.iter().map(|pair| u128::from(pair.0) + 1);
        let stops: Vec<u128> = [0].into_iter().chain(positions).chain([u128::from(string.len) + 1]).collect();
        let runs: u64 = stops.windows(2).map(|pair| cost(pair[1] - pair[0])).sum();
        let bits = encoded.encoding().bits();
        prop_assert!((literals..=literals + runs).contains(&bits));
        prop_assert!(string.len == 0 || bits > 2 * u64::from(string.len.ilog2()));
    }
}
