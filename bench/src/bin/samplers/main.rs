//! The speed and memory of the index, and the sizes of the sets.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `YARDSTICK` names
//! the yardstick program, and `TAUSYNC` the command.

mod corpus;
mod index;
mod routes;
mod size;

use corpus::Sample;
use tausync_bench::{head, is_wanted, row};

/// The tau of every figure that names no other.
const TAU: usize = 512;

fn main() {
    let corpus = corpus::load();
    for (name, part) in [
        ("building", index::print_building as fn(&[Sample])),
        ("queries", index::print_queries),
        ("rest", index::print_rest),
        ("size", size::print),
        ("routes", routes::print),
    ] {
        if is_wanted(name) {
            part(&corpus);
        }
    }
}
