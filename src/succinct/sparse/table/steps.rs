//! The transitions of the library's own transducers.

use super::{gamma, get};

/// Lowers every non-zero symbol by one. It has one state.
#[cfg_attr(not(small), inline(always))]
pub const fn decrement(state: u32, [symbol]: [u64; 1]) -> (u32, u64) {
    (state, symbol.saturating_sub(1))
}

/// The state in which [`gate`] marks the non-zero symbols.
pub const OPEN: u32 = 0;
/// The state in which [`gate`] writes zeros.
pub const SHUT: u32 = 1;

/// Marks non-zero symbols or not, as the state says. Only another stream can change that state.
#[cfg_attr(not(small), inline(always))]
pub const fn gate(state: u32, [symbol]: [u64; 1]) -> (u32, u64) {
    (state, (state == OPEN && symbol != 0) as u64)
}

/// The flag and number of the token of `column` that starts at symbol `at`, and where it ends.
#[cfg_attr(not(small), inline(always))]
pub const fn column_token(column: &[u64], at: usize) -> (bool, u64, usize) {
    if get(column, at) != 0 {
        return (true, get(column, at), at + 1);
    }
    let mut end = at + 1;
    while end < column.len() && get(column, end) == 0 {
        end += 1;
    }
    (false, (end - at) as u64, end)
}

/// The zipped symbol of a column, if it fits in a word: 0 for zeros, and otherwise the column's
/// encoding behind a 1, which keeps its leading zeros.
#[cfg_attr(not(small), inline(always))]
pub const fn zipped<const STREAMS: usize>(column: [u64; STREAMS]) -> Option<u64> {
    let (mut symbol, mut any, mut at) = (1u64, false, 0);
    while at < STREAMS {
        let (literal, number, end) = column_token(&column, at);
        let bits = gamma::token_bits(number);
        if bits > symbol.leading_zeros() {
            return None;
        }
        symbol = symbol.wrapping_shl(bits) | gamma::token_code(literal, number);
        (any, at) = (any || literal, end);
    }
    Some(if any { symbol } else { 0 })
}
