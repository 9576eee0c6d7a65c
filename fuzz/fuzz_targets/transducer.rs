//! Arbitrary transducers, plain and with tables, against the model.

#![no_main]

mod streams;

use arbitrary::Arbitrary;
use streams::check::{self, Rules};
use streams::{Number, Stretches, strings};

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

libfuzzer_sys::fuzz_target!(|input: (Row, [Option<Row>; 4], Streams)| {
    let (first, others, streams) = input;
    let rule = |(next, output): (u8, Output)| match output {
        Output::Echo => (next.into(), None),
        Output::Bit(bit) => (next.into(), Some(bit.into())),
        Output::Any(number) => (next.into(), Some(number.get())),
    };
    let rows = [first].into_iter().chain(others.into_iter().flatten());
    let rules = Rules(rows.map(|row| row.map(rule)).collect());
    match streams {
        Streams::One(streams) => check::transducer(&rules, &strings(&streams)),
        Streams::Two(streams) => check::transducer(&rules, &strings(&streams)),
        Streams::Three(streams) => check::transducer(&rules, &strings(&streams)),
    }
});
