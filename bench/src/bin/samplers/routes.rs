//! Both cuts, with and without context tables.

use tausync::{Cut, Options, Text};
use tausync_bench::{best_of, table};

use crate::corpus::{Sample, find};
use crate::index::index_and_sets;
use crate::{TAU, head, row};

const LEN: usize = 4_000_000;

fn speeds<const BITS: u32>(bases: &[u8]) -> Vec<f64> {
    let symbols = bases.iter().take(LEN).map(|&base| u16::from(base) % (1 << BITS));
    let mut packed = vec![0; Text::<BITS>::packed_len(LEN)];
    let text = Text::<BITS>::pack(symbols, &mut packed).expect("symbols that fit");
    let speed = |options| LEN as f64 / best_of(1, || index_and_sets(text, options, &[TAU]));
    let routes = [Cut::Hashed, Cut::Greedy]
        .map(|cut| [false, true].map(|on| speed(Options::new().cut(cut).context_tables(on))));
    routes.concat()
}

pub fn print(corpus: &[Sample]) {
    let columns = ["hashed, plain", "hashed, tables", "greedy, plain", "greedy, tables"];
    head("Index plus a thin set on 4 million symbols, in Msym/s.", "alphabet", &columns);
    let rows = [
        ("1 bit (E. coli's purines)", speeds::<1> as fn(&[u8]) -> Vec<f64>),
        ("2 bits (E. coli)", speeds::<2>),
        ("3 bits (E. coli)", speeds::<3>),
    ];
    for ((name, _), best) in table(6, &rows, |(_, speeds)| speeds(find(corpus, "ecoli-k12.fa"))) {
        row(name, best.iter().map(|speed| format!("{:.1}", speed / 1e6)));
    }
}
