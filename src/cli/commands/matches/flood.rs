//! The warning about output that outgrows the input.

use crate::cli::io::report::warn;

/// Output of so many bytes for each symbol of the inputs gets the warning, unless it is still small.
const FACTOR: u64 = 10;
const LEAST_BYTES: u64 = 1 << 22;

/// About the bytes of a row.
const ROW: u64 = 64;

#[derive(Default)]
pub struct Flood {
    /// Those of the inputs so far.
    pub symbols: u64,
    /// The matches that `--self` has passed over. Each is written from its other copy, maybe much later.
    pub deferred: u64,
    has_warned: bool,
}

impl Flood {
    /// Warns once, if the bytes that are `written` or sure to come are too many.
    #[inline]
    pub fn check(&mut self, written: u64) {
        let limit = self.symbols.saturating_mul(FACTOR).max(LEAST_BYTES);
        if written.max(self.deferred * ROW) > limit
            && !std::mem::replace(&mut self.has_warned, true)
        {
            warn(format_args!(
                "the output outgrows the input over {FACTOR} times, and may grow far more: a passage \
                 with k copies gives a row for each pair of them; a greater --min-len gives fewer \
                 rows, and --longest gives one"
            ));
        }
    }
}
