//! Arbitrary transducers, plain and with tables, against the model.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::check::{self, Rules};
use streams::{Number, Stretches, strings};
use tausync::sparse::{Fast, TableSize, Tiny};

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Output {
    Echo,
    Bit(bool),
    Any(Number),
}

type Row = [(u8, Output); 4];

#[derive(Arbitrary, Debug)]
enum Streams {
    One([Stretches; 1]),
    Two([Stretches; 2]),
    Three([Stretches; 3]),
}

impl Streams {
    fn check(&self, size: impl TableSize, rules: &Rules) {
        match self {
            Self::One(streams) => check::transducer(size, rules, &strings(streams)),
            Self::Two(streams) => check::transducer(size, rules, &strings(streams)),
            Self::Three(streams) => check::transducer(size, rules, &strings(streams)),
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, bool, Row, [Option<Row>; 4], Streams)| {
    let (size, silent, first, others, streams) = input;
    let rule = |(next, output): (u8, Output)| match output {
        Output::Echo => (next.into(), None),
        Output::Bit(bit) => (next.into(), Some(bit.into())),
        Output::Any(number) => (next.into(), Some(number.get())),
    };
    let rows = [first].into_iter().chain(others.into_iter().flatten());
    let mut rules = Rules(rows.map(|row| row.map(rule)).collect());
    if silent {
        // Zeros give zeros, so the states alone must carry the length of a huge run.
        rules.0.iter_mut().for_each(|row| row[0].1 = None);
    }
    // A fast table takes far longer to make than to try, so few inputs get one.
    if size == u8::MAX { streams.check(Fast, &rules) } else { streams.check(Tiny, &rules) }
});
