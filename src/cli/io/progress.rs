//! The progress bar, which shows only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const COUNTING: &str = "{spinner} reading; {human_pos} symbols sampled, {elapsed}";
const MEASURING: &str = "{spinner} {human_pos} of {human_len} symbols [{wide_bar}] {elapsed}";
const STEPPING: &str = "{spinner} {msg}: {bytes} of {total_bytes} [{wide_bar}] {elapsed}";
const PASSING: &str = "{spinner} {msg}: {bytes}, {elapsed}";
const SHARING: &str = "{spinner} {msg}: {percent} % [{wide_bar}] {elapsed}";
const WORKING: &str = "{spinner} {msg}, {elapsed}";

/// Counts the symbols that are done, against those that are known to exist. The line is cleared
/// when this is dropped.
pub struct Progress {
    bar: ProgressBar,
    /// Data goes to a terminal too, and the bar must not be drawn between its lines.
    shares_terminal: bool,
}

impl Progress {
    pub fn new(shares_terminal: bool) -> Self {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        let progress = Self { bar, shares_terminal };
        if !progress.bar.is_hidden() {
            crate::cli::io::report::share_with(&progress.bar);
            progress.style(COUNTING);
            progress.bar.enable_steady_tick(Duration::from_millis(100));
        }
        progress
    }

    /// Says that work starts on `len` more symbols.
    pub fn expect(&self, len: u64) {
        if !self.bar.is_finished() {
            self.bar.set_length(self.bar.position() + len);
            self.style(MEASURING);
        }
    }

    /// Says that the symbols last expected are done, and that more may follow.
    pub fn expect_unknown(&self) {
        if !self.bar.is_finished() {
            self.style(COUNTING);
        }
    }

    /// Names a step whose length is not known.
    pub fn step(&self, name: &'static str) {
        if !self.bar.is_finished() {
            self.bar.set_message(name);
            self.style(WORKING);
        }
    }

    /// Names a step that goes through `len` bytes, and starts to count them.
    pub fn step_through(&self, name: &'static str, len: usize) {
        self.restart(name, len, STEPPING);
    }

    /// The same for a number of bytes that is not known.
    pub fn step_through_some(&self, name: &'static str) {
        self.restart(name, 0, PASSING);
    }

    /// The same for an `amount` of work that is not in bytes.
    pub fn step_by_share(&self, name: &'static str, amount: usize) {
        self.restart(name, amount, SHARING);
    }

    fn restart(&self, name: &'static str, len: usize, template: &str) {
        if !self.bar.is_finished() {
            self.bar.set_message(name);
            self.bar.set_position(0);
            self.bar.set_length(len as u64);
            self.style(template);
        }
    }

    /// Says how many bytes of the step are done.
    pub fn reach(&self, bytes: usize) {
        self.bar.set_position(bytes as u64);
    }

    pub fn advance(&self, symbols: usize) {
        self.bar.inc(symbols as u64);
    }

    /// Says that data may be written from now on.
    pub fn make_way(&self) {
        if self.shares_terminal {
            self.finish();
        }
    }

    /// Clears the line for good.
    pub fn finish(&self) {
        if !self.bar.is_finished() {
            self.bar.finish_and_clear();
        }
    }

    fn style(&self, template: &str) {
        if !self.bar.is_hidden()
            && let Ok(style) = ProgressStyle::with_template(template)
        {
            self.bar.set_style(style.progress_chars("=> ").tick_chars("|/-\\ "));
        }
    }
}
