//! Both cuts, with and without context tables.

use tausync::{Cut, Options, Text};
use tausync_bench::best_of;

use crate::corpus::{Sample, find};
use crate::index::index_and_sets;
use crate::{TAU, head, row};

const LEN: usize = 4_000_000;

fn print_row<const BITS: u32>(name: &str, symbols: impl Iterator<Item = u16>) {
    let mut packed = vec![0; Text::<BITS>::packed_len(LEN)];
    let text = Text::<BITS>::pack(symbols.take(LEN), &mut packed).expect("symbols that fit");
    let speed = |options| LEN as f64 / best_of(3, || index_and_sets(text, options, &[TAU])) / 1e6;
    let routes = [Cut::Hashed, Cut::Greedy].map(|cut| {
        [false, true].map(|on| format!("{:.1}", speed(Options::new().cut(cut).context_tables(on))))
    });
    row(name, routes.concat());
}

pub fn print(corpus: &[Sample]) {
    let columns = ["hashed, plain", "hashed, tables", "greedy, plain", "greedy, tables"];
    head("Index plus a thin set on 4 million symbols, in Msym/s.", "alphabet", &columns);
    let bases = || find(corpus, "ecoli-k12.fa").iter().map(|&base| u16::from(base));
    print_row::<1>("1 bit (E. coli's purines)", bases().map(|base| base % 2));
    print_row::<2>("2 bits (E. coli)", bases());
    print_row::<3>("3 bits (E. coli)", bases());
}
