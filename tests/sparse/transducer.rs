//! Plain and accelerated transducers.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::*;
use tausync::Workspace;
use tausync::sparse::{
    Accelerated, Error, Fast, MAX_STATES, Plain, TableSize, Tiny, Transducer, Writer, table_words,
    transducer_table,
};

use crate::check::{self, Rules, Stream};
use crate::inputs::{config, number, streams};
use crate::model::{self, Symbols};

/// Transducers that are idle on zeros, silent on them, or anything.
fn rules() -> impl Strategy<Value = Rules> {
    let output = prop_oneof![Just(None), (0..3u64).prop_map(Some), number(64).prop_map(Some)];
    let row = proptest::array::uniform4((0..60u32, output));
    (vec(row, 1..7), 0..4).prop_map(|(mut rows, kind)| {
        for (row, state) in rows.iter_mut().zip(0..) {
            match kind {
                0 => row[0] = (state, None),
                1 => row[0].1 = None,
                2 if state > 0 => row[0].1 = None,
                _ => {}
            }
        }
        Rules(rows)
    })
}

fn runs_as_in_the_model<const N: usize>(rules: &Rules, strings: &[Symbols; N]) {
    check::transducer(Tiny, rules, strings);
    check::transducer(Fast, rules, strings);
}

/// Counts the steps that are taken outside the table.
struct Counted<'a, const N: usize>(u32, fn(u32, [u64; N]) -> (u32, u64), &'a Cell<u64>);

impl<const N: usize> Transducer<N> for Counted<'_, N> {
    fn states(&self) -> u32 {
        self.0
    }

    fn step(&self, state: u32, input: [u64; N]) -> (u32, u64) {
        self.2.set(self.2.get() + 1);
        self.1(state, input)
    }
}

/// Delays the first stream by one symbol and adds the others, modulo 2.
const fn delay<const N: usize>(state: u32, input: [u64; N]) -> (u32, u64) {
    let (mut sum, mut stream) = (state as u64, 1);
    while stream < N {
        (sum, stream) = (sum ^ input[stream] & 1, stream + 1);
    }
    (input[0] as u32 & 1, sum)
}

/// The steps that a baked [`delay`] takes on dense masks of 100,000 symbols.
fn steps_with<const N: usize>(size: impl TableSize, table: &[u64]) -> u64 {
    let strings = std::array::from_fn(|stream| {
        let bit = |at: u64| u64::from((at * at + stream as u64 * at) % 1009 < 252);
        Symbols::of(&(0..100_000).map(bit).collect::<Vec<_>>())
    });
    let (streams, steps) = (strings.each_ref().map(Stream::new), Cell::new(0));
    let runner = Accelerated::baked(size, Counted(2, delay::<N>, &steps), table).unwrap();
    steps.set(0);
    let mut bytes = vec![0; 40_000];
    let out = Writer::lend(&mut bytes).with_word::<64>();
    let output = runner.run(streams.each_ref().map(Stream::encoding), out).unwrap();
    let expected = model::transduce(delay::<N>, &strings, usize::MAX).unwrap();
    assert_eq!(check::bits_of(&output), expected.encode());
    steps.get()
}

#[test]
fn compile_time_tables_do_the_work() {
    assert!(steps_with::<1>(Plain, transducer_table!(Plain, 1, 2, delay)) > 25_000);
    assert!(steps_with::<1>(Tiny, transducer_table!(Tiny, 1, 2, delay)) < 100);
    assert!(steps_with::<1>(Fast, transducer_table!(Fast, 1, 2, delay)) < 100);
    assert!(steps_with::<2>(Tiny, transducer_table!(Tiny, 2, 2, delay)) < 200);
    assert!(steps_with::<3>(Fast, transducer_table!(Fast, 3, 2, delay)) < 200);
}

#[test]
fn a_table_of_another_transducer_is_refused() {
    let (steps, table) = (Cell::new(0), transducer_table!(Tiny, 1, 2, delay));
    let other = Counted(2, |state, [symbol]| (state, symbol), &steps);
    assert_eq!(Accelerated::baked(Tiny, other, table).err(), Some(Error::WrongTable));
    let same = || Counted(2, delay::<1>, &steps);
    assert_eq!(Accelerated::baked(Fast, same(), table).err(), Some(Error::WrongTable));
    assert_eq!(Accelerated::baked(Tiny, same(), &table[1..]).err(), Some(Error::WrongTable));
}

#[test]
fn bad_states_and_short_workspaces_are_refused() {
    let mut words = vec![0; table_words(Tiny, 1, 2)];
    let steps = Cell::new(0);
    let runaway = |states| Counted(states, |state, [symbol]| (state + symbol as u32, 1), &steps);
    for states in [0, MAX_STATES + 1] {
        let error = Accelerated::new(Tiny, runaway(states), &mut Workspace::lend(&mut words)).err();
        assert_eq!(error, Some(Error::StateCount { states }));
    }
    let error = Accelerated::new(Tiny, runaway(2), &mut Workspace::lend(&mut words[1..])).err();
    assert!(matches!(error, Some(Error::NoRoom(_))));

    let stream = Stream::new(&Symbols::of(&[1; 100]));
    let (input, bad) = ([stream.encoding::<64>()], Some(Error::BadState { state: 2, states: 2 }));
    let runner = Accelerated::new(Tiny, runaway(2), &mut Workspace::lend(&mut words)).unwrap();
    assert_eq!(runner.run(input, Writer::lend(&mut [0; 99]).with_word()).err(), bad);
    assert_eq!(runaway(2).run(input, Writer::lend(&mut [0; 99]).with_word()).err(), bad);
}

#[test]
fn streams_of_unequal_length_are_refused() {
    let streams = [&[1, 0][..], &[1]].map(|it| Stream::new(&Symbols::of(it)));
    let inputs = streams.each_ref().map(Stream::encoding::<64>);
    let error = Counted(2, delay, &Cell::new(0)).run(inputs, Writer::lend(&mut []).with_word());
    assert_eq!(error.err(), Some(Error::UnequalLengths { stream: 1, len: 1, expected: 2 }));
}

/// Zeros lead along a tail into a cycle; any other symbol writes the state that it meets.
#[test]
fn huge_zero_runs_are_crossed_in_tails_and_cycles() {
    for (tail, cycle) in [(0, 1), (0, 2), (3, 1), (5, 7), (70, 9), (2, 97)] {
        let row = |state: u32| {
            let next = if state + 1 == tail + cycle { tail } else { state + 1 };
            let report = (0, Some(u64::from(state) + 1));
            [(next, None), report, report, report]
        };
        let gaps = (0..220).chain((10..62).map(|bits| (1 << bits) + bits));
        let string = Symbols::from_gaps(gaps.map(|gap| (gap, 1)));
        runs_as_in_the_model(&Rules((0..tail + cycle).map(row).collect()), &[string]);
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn one_stream_runs_as_in_the_model(rules in rules(), strings in streams::<1>()) {
        runs_as_in_the_model(&rules, &strings);
    }

    #[test]
    fn two_streams_run_as_in_the_model(rules in rules(), strings in streams::<2>()) {
        runs_as_in_the_model(&rules, &strings);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn more_streams_run_as_in_the_model(rules in rules(), [a, b, c, d, e, f] in streams()) {
        runs_as_in_the_model(&rules, &[a.clone(), b.clone(), c.clone()]);
        runs_as_in_the_model(&rules, &[a.clone(), b.clone(), c.clone(), d.clone(), e.clone()]);
        runs_as_in_the_model(&rules, &[a, b, c, d, e, f]);
    }
}
