//! The scan rule's speed by tau, beside `simd-minimizers`, and on crafted texts.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `YARDSTICK` names
//! the peer's program, and `KERNEL` the one that is built from `bench/kernel.c`.

mod crafted;
mod taus;

use tausync::{Text, scan};
use tausync_bench::{best_of, is_wanted};

fn main() {
    for (name, part) in [("taus", taus::print as fn()), ("crafted", crafted::print)] {
        if is_wanted(name) {
            part();
        }
    }
}

/// Symbols a second, with a call for each of `texts` and one list for all.
fn speed<const BITS: u32>(texts: &[Text<BITS>], tau: usize, list: &mut Vec<u32>) -> f64 {
    let seconds = best_of(3, || {
        for &text in texts {
            list.clear();
            scan::append(text, tau, list).expect("a set");
        }
    });
    texts.iter().map(Text::len).sum::<usize>() as f64 / seconds
}
