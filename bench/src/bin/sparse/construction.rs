//! The classic set's encoding by transducers, beside listing and encoding its positions.

use std::time::Instant;

use tausync::encoded::Encoder;
use tausync::sparse::{Encoded, Fast, Writer};
use tausync::{Bytes, Dna, Index, Method, Text, Workspace};
use tausync_bench::text;

use crate::race;

/// The symbols that are taken from the middle of each text.
const LEN: usize = 1 << 23;
const TAUS: [usize; 6] = [2, 4, 16, 64, 512, 4096];

fn middle(name: &str) -> Vec<u8> {
    let text = text(name);
    text[text.len().saturating_sub(LEN) / 2..].iter().copied().take(LEN).collect()
}

fn digest(encoded: Encoded<'_>) -> u64 {
    let encoding = encoded.encoding();
    encoding.bytes().iter().step_by(1009).map(|&byte| u64::from(byte)).sum::<u64>()
        + encoding.bits()
}

fn table<const BITS: u32>(name: &str, text: Text<'_, BITS>) {
    let (index, len) = (Index::new(text).unwrap(), text.len() as f64);
    let start = Instant::now();
    let encoder = Encoder::new(Fast, &index, &mut Workspace::heap()).unwrap();
    println!(
        "`{name}`, {len} symbols. Preparing for every tau takes {:.0} ns and keeps {:.1} bytes a symbol.\n",
        start.elapsed().as_secs_f64() * 1e9 / len,
        encoder.bytes() as f64 / len,
    );
    println!("| tau | list, ms | transducers, ms | gain |\n|---|---|---|---|");
    let [mut first, mut second] = [(); 2].map(|()| vec![0; text.len()]);
    for tau in TAUS {
        let mut list =
            || digest(index.encode(tau, Method::Classic, Writer::lend(&mut first)).unwrap());
        let mut transduce = || digest(encoder.transduce(tau, Writer::lend(&mut second)).unwrap());
        let [list, transduce] = race(15, [&mut list, &mut transduce]).map(|seconds| seconds * 1e3);
        let gain = list / transduce;
        println!("| {tau} | {list:.2} | {transduce:.2} | {gain:.2} |");
    }
    println!();
}

pub fn report() {
    println!("### The classic set's encoding\n");
    println!("`Encoder::encode` takes the transducers; `Index::encode` takes the list.\n");
    let letters = middle("chrX.acgt");
    let mut packed = vec![0; letters.len()];
    table("chrX.acgt", Dna::from_letters(&letters, &mut packed).unwrap());
    table("english.txt", Bytes::new(&middle("english.txt")));
}
