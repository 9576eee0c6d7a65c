//! What goes to standard error: messages, and a progress bar on a terminal.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, OnceLock};

use indicatif::{ProgressBar, WeakProgressBar};

static BAR: OnceLock<WeakProgressBar> = OnceLock::new();

thread_local! {
    /// This thread's warnings, while they are not printed.
    static GATHERED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Does `work`, and gives this thread's warnings in place of printing them.
pub fn gather_warnings<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    let outer = GATHERED.replace(Some(Vec::new()));
    let outcome = work();
    (outcome, GATHERED.replace(outer).expect("it was set above"))
}

/// Makes messages keep clear of `bar`.
pub fn share_with(bar: &ProgressBar) {
    BAR.get_or_init(|| bar.downgrade());
}

/// Prints one line. A closed standard error is no reason to fail.
pub fn note(message: impl Display) {
    let line = format!("tausync: {message}\n");
    let print = || io::stderr().write_all(line.as_bytes());
    let _ =
        BAR.get().and_then(WeakProgressBar::upgrade).map_or_else(print, |bar| bar.suspend(print));
}

/// Prints a warning, once even if one file is given as two inputs.
pub fn warn(message: impl Display) {
    static GIVEN: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let gather = |list: &mut Vec<String>| list.push(message.to_string());
    // A fuzzer would fill its log and `GIVEN`.
    if cfg!(fuzzing) || GATHERED.with_borrow_mut(|list| list.as_mut().map(gather)).is_some() {
        return;
    }
    let message = format!("warning: {message}");
    if let Ok(mut given) = GIVEN.lock()
        && !given.contains(&message)
    {
        note(&message);
        given.push(message);
    }
}

/// `number` and `noun`, which gets an `s` unless the number is 1.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A number of positions in units of `symbols / tau`; 0 for an empty text.
pub fn density(positions: u64, tau: u64, symbols: u64) -> f64 {
    positions as f64 * tau as f64 / symbols.max(1) as f64
}
