//! The speed of the rules with no index, by tau, beside `simd-minimizers`, and on crafted texts.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `YARDSTICK` names
//! the peer's program, and `KERNEL` the one that is built from `bench/kernel.c`.

mod bitscan;
mod canonical;
mod crafted;
mod seeds;
mod taus;

use tausync::{Dna, Error, Text, scan};
use tausync_bench::{best_of, is_wanted, row};

/// Each figure is the best of this many rounds over its table.
const ROUNDS: usize = 6;

fn main() {
    for (name, part) in [
        ("taus", taus::print as fn()),
        ("canonical", canonical::print),
        ("seeds", seeds::print),
        ("noise", seeds::print_noise),
        ("crafted", crafted::print),
        ("bitscan", bitscan::print),
        ("bitscan-worst", bitscan::print_worst),
        ("bitscan-size", bitscan::print_size),
    ] {
        if is_wanted(name) {
            part();
        }
    }
}

/// Symbols a second, with a call for each of `texts` and one list for all.
fn speed<const BITS: u32>(texts: &[Text<BITS>], tau: usize, list: &mut Vec<u32>) -> f64 {
    speed_of(scan::append, texts, tau, list)
}

/// A rule's `append`.
type Append<const BITS: u32> = fn(Text<BITS>, usize, &mut Vec<u32>) -> Result<(), Error>;

fn speed_of<const BITS: u32>(
    append: Append<BITS>,
    texts: &[Text<BITS>],
    tau: usize,
    list: &mut Vec<u32>,
) -> f64 {
    let seconds = best_of(2, || {
        for &text in texts {
            list.clear();
            append(text, tau, list).expect("a set");
        }
    });
    texts.iter().map(Text::len).sum::<usize>() as f64 / seconds
}

fn pack<'a>(letters: &[u8], packed: &'a mut [u8]) -> Dna<'a> {
    Dna::from_letters(letters, packed).expect("only A, C, G and T")
}

/// Prints the first of the `speeds`, the peer's, and the others over it.
fn ratios(name: &str, speeds: &[f64]) {
    let ratios = speeds[1..].iter().map(|speed| format!("{:.2}", speed / speeds[0]));
    row(name, [format!("{:.0}", speeds[0] / 1e6)].into_iter().chain(ratios));
}
