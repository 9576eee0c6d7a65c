//! The zipper and its inverse.

use proptest::prelude::*;
use tausync::sparse::{Error, Fast, Writer, zip};

use crate::check::{self, Stream};
use crate::inputs::{config, streams};
use crate::model::{self, Symbols};

/// The zipped symbol of one column.
fn symbol<const N: usize>(column: [u64; N]) -> Result<u64, Error> {
    let streams = column.map(|symbol| Stream::new(&Symbols::of(&[symbol])));
    let mut bytes = [0; 200];
    let out = Writer::lend(&mut bytes).with_word::<64>();
    let zipped = zip(Fast, streams.each_ref().map(Stream::encoding), out)?;
    Ok(zipped.encoding()?.pairs().next().map_or(0, |(_, symbol)| symbol))
}

#[test]
fn a_leading_one_keeps_columns_apart() {
    assert_eq!(symbol([0, 0, 7]), Ok(0b100_1010_0111));
    assert_eq!(symbol([2, 0, 1]), Ok(0b1_1010_0111));
    assert_eq!(symbol([0, 0, 0]), Ok(0));
}

#[test]
fn zipped_symbols_may_outgrow_a_word() {
    assert_eq!(symbol([u64::MAX, 1]), Err(Error::Overlong { bit: 0 }));
    for cut in 0..64 {
        let wide = u64::MAX >> cut;
        check::zipper(&[Symbols::of(&[0, wide, wide, 0])]);
        check::zipper(&[[wide, 0, 1], [0, 0, wide], [wide, 0, wide]].map(|it| Symbols::of(&it)));
    }
}

#[test]
fn streams_of_unequal_length_are_refused() {
    let streams = [&[1, 0][..], &[0, 0], &[1, 0, 0]].map(|it| Stream::new(&Symbols::of(it)));
    let mut bytes = [0; 16];
    let out = Writer::lend(&mut bytes).with_word::<64>();
    let error = zip(Fast, streams.each_ref().map(Stream::encoding), out).unwrap_err();
    assert_eq!(error, Error::UnequalLengths { stream: 2, len: 3, expected: 2 });
}

#[test]
fn unzip_refuses_what_no_streams_zip_to() {
    let refusal = |bits: String| {
        check::unzipped::<3, 64>(&model::pack(&bits), bits.len() as u64).unwrap_err()
    };
    let literal = |column: &str| format!("011{}1{column}", "0".repeat(column.len()));
    // No symbols, too few, too many, all zero, split zeros, and a cut token.
    for column in ["", "1111", "11111111", "0011", "010111", "11111"] {
        assert_eq!(refusal(literal(column)), Error::NotZipped { bit: 2, streams: 3 }, "{column}");
    }
    assert_eq!(refusal(literal("111111")[..15].into()), Error::Truncated { bit: 2 });
    assert_eq!(refusal("0101".into()), Error::NonCanonical { bit: 2 });
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn pairs_zip_and_unzip(strings in streams::<2>()) {
        check::zipper(&strings);
    }

    #[test]
    fn other_counts_zip_and_unzip([a, b, c, d, e] in streams()) {
        check::zipper(std::array::from_ref(&a));
        check::zipper(&[a.clone(), b.clone(), c.clone()]);
        check::zipper(&[a.clone(), b.clone(), c.clone(), d.clone()]);
        check::zipper(&[a, b, c, d, e]);
    }

    #[test]
    fn damaged_bits_unzip_rightly_or_not_at_all(strings in streams::<2>(), flip: u32) {
        let bits = model::zip(&strings) + "10000111";
        let mut bytes = model::pack(&bits);
        let flip = flip as usize % bits.len();
        bytes[flip / 8] ^= 128 >> (flip % 8);
        check::unzipper::<2>(&bytes, bits.len() as u64 - 8);
    }

    /// A column with `k` non-zero symbols of `b >= 2k` bits has at most `k + 1 <= b` zero-runs of 4
    /// bits, so its literal takes at most `2 (b + 4b) + 2 <= 11b` bits.
    #[test]
    fn zipping_keeps_the_size(strings in streams::<3>()) {
        let streams = strings.each_ref().map(Stream::new);
        let inputs = streams.each_ref().map(Stream::encoding::<64>);
        let bits: u64 = inputs.iter().map(|input| input.bits()).sum();
        let mut bytes = vec![0; 2 * bits as usize];
        prop_assert!(zip(Fast, inputs, Writer::lend(&mut bytes).with_word())?.bits() <= 11 * bits);
    }
}
