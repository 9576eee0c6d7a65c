//! The speed, size and memory of the samplers, beside the yardstick and the peers.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `YARDSTICK` names
//! the yardstick program, and `TAUSYNC` the command.

mod corpus;
mod routes;
mod scaling;
mod size;
mod speed;

use corpus::Sample;
use tausync_bench::{head, is_wanted, row};

/// The tau of every figure that names no other.
const TAU: usize = 512;

fn main() {
    let corpus = corpus::load();
    for (name, part) in [
        ("speed", speed::print as fn(&[Sample])),
        ("size", size::print),
        ("scaling", scaling::print),
        ("routes", routes::print),
    ] {
        if is_wanted(name) {
            part(&corpus);
        }
    }
}
