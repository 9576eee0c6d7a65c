//! The speed, size and memory of the samplers, beside the yardstick and the peers.
//!
//! After the folder of texts, any of the parts' names may follow. The variable `YARDSTICK` names
//! the yardstick program, and `TAUSYNC` the command.

mod corpus;
mod crafted;
mod routes;
mod scaling;
mod size;
mod speed;

use std::env;

use corpus::Sample;

/// The tau of every figure that names no other.
const TAU: usize = 512;

fn main() {
    let wanted: Vec<_> = env::args().skip(2).collect();
    let corpus = corpus::load();
    for (name, part) in [
        ("speed", speed::print as fn(&[Sample])),
        ("size", size::print),
        ("scaling", scaling::print),
        ("crafted", crafted::print),
        ("routes", routes::print),
    ] {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            part(&corpus);
        }
    }
}

/// Prints a row of a Markdown table.
fn row(first: &str, cells: impl IntoIterator<Item = impl ToString>) {
    let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {first} | {} |", cells.join(" | "));
}

/// Prints a title and the head of its table.
fn head(title: &str, first: &str, columns: &[impl ToString]) {
    println!("\n{title}\n");
    row(first, columns.iter().map(ToString::to_string));
    row("---", columns.iter().map(|_| "--:"));
}
