//! The zipper and its inverse against the model; the inverse also on arbitrary bits.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::check::{self, Stream};
use streams::{Bits, Stretches, model, strings};
use tausync::sparse::{Fast, Plain, Tiny};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    One([Stretches; 1]),
    Two([Stretches; 2]),
    Three([Stretches; 3]),
    Four([Stretches; 4]),
    Bits(Bits<'a>),
}

/// Zips or unzips, with the table and the word that `way` chooses.
fn check<const N: usize>(way: u8, stretches: &[Stretches; N]) {
    let strings = strings(stretches);
    let zipped = model::zip(&strings);
    let streams = || strings.each_ref().map(Stream::new);
    let unzips = |unzipped: fn(&[u8], u64) -> _| {
        let expected = Ok(strings.each_ref().map(model::Symbols::encode));
        assert_eq!(unzipped(&model::pack(&zipped), zipped.len() as u64), expected);
    };
    match way % 6 {
        0 => check::zips::<N, 16>(Plain, &streams(), &zipped),
        1 => check::zips::<N, 32>(Tiny, &streams(), &zipped),
        2 => check::zips::<N, 64>(Fast, &streams(), &zipped),
        3 => unzips(check::unzipped::<N, 16>),
        4 => unzips(check::unzipped::<N, 32>),
        _ => unzips(check::unzipped::<N, 64>),
    }
}

libfuzzer_sys::fuzz_target!(|case: (u8, Input)| match case {
    (way, Input::One(streams)) => check(way, &streams),
    (way, Input::Two(streams)) => check(way, &streams),
    (way, Input::Three(streams)) => check(way, &streams),
    (way, Input::Four(streams)) => check(way, &streams),
    (way, Input::Bits(bits)) => {
        let (bytes, count) = bits.get();
        if way % 2 == 0 {
            check::unzipper::<1>(bytes, count)
        } else {
            check::unzipper::<3>(bytes, count)
        }
    }
});
