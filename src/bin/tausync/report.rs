//! What goes to standard error: messages, and a progress bar on a terminal.

use std::fmt::Display;
use std::io::{self, Write};

/// Prints one line. A closed standard error is no reason to fail.
pub fn note(message: impl Display) {
    let _ = io::stderr().write_all(format!("tausync: {message}\n").as_bytes());
}

/// `number` and `noun`, which gets an `s` unless the number is 1.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A number of positions in units of `symbols / tau`; 0 for an empty text.
pub fn density(positions: u64, tau: u64, symbols: u64) -> f64 {
    positions as f64 * tau as f64 / symbols.max(1) as f64
}
