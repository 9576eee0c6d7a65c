//! A transducer of one's own, with its table made at compile time and in lent memory.
//!
//! It thins out events: after one that it keeps, it drops those of the next three positions.
//! Nothing here allocates.

use tausync::Workspace;
use tausync::sparse::{
    Accelerated, Error, Tiny, Transducer, Writer, max_bytes, table_words, transducer_table,
};

const STATES: u32 = 4;

/// The state is the number of positions that are still to be dropped.
const fn debounce(state: u32, [event]: [u64; 1]) -> (u32, u64) {
    match (state, event) {
        (0, 0) => (0, 0),
        (0, _) => (STATES - 1, event),
        _ => (state - 1, 0),
    }
}

struct Debounce;

impl Transducer for Debounce {
    fn states(&self) -> u32 {
        STATES
    }

    fn step(&self, state: u32, input: [u64; 1]) -> (u32, u64) {
        debounce(state, input)
    }
}

/// In firmware this lies in flash.
static TABLE: &[u64] = transducer_table!(Tiny, 1, STATES, debounce);

const EVENTS: [u64; 7] = [5, 6, 8, 9, 1 << 40, (1 << 40) + 2, 1 << 50];
const LEN: u64 = 1 << 60;
const BYTES: usize = max_bytes(LEN, EVENTS.len() as u64, 1);

fn main() -> Result<(), Error> {
    let [mut input, mut first, mut second] = [[0; BYTES]; 3];
    let input = Writer::lend(&mut input).encode_positions(EVENTS, LEN)?;

    let baked = Accelerated::baked(Tiny, Debounce, TABLE)?;
    let first = baked.run([input.encoding()], Writer::lend(&mut first))?;

    let mut words = [0; table_words(Tiny, 1, STATES)];
    let built = Accelerated::new(Tiny, Debounce, &mut Workspace::lend(&mut words))?;
    let second = built.run([input.encoding()], Writer::lend(&mut second))?;

    assert_eq!(first.encoding(), second.encoding());
    println!("table: {} bytes; output: {} bits", size_of_val(TABLE), first.encoding().bits());
    for (position, _) in first.encoding().pairs() {
        println!("kept {position}");
    }
    Ok(())
}
