//! Crossing any number of silent transitions, those that read and write 0, in constant time.
//!
//! Each state has at most one silent transition, so the walk from it stops or ends in a cycle. Its
//! row is a word with the walk's length and the cycle's, then the states after 0 to `states` steps,
//! 16 bits each. A walk of `states` steps has been round its cycle.

use super::layout::{Layout, jump_row_words};
use super::{get, set};

#[cfg_attr(not(small), inline(always))]
const fn stop(words: &[u64], row: usize, steps: usize) -> u32 {
    (get(words, row + 1 + steps / 4) >> (steps % 4 * 16)) as u16 as u32
}

/// Fills the row of `start`, which must be zero, from the samples.
pub const fn fill(layout: Layout, words: &mut [u64], start: u32) {
    let row = layout.jumps_at() + start as usize * jump_row_words(layout.states);
    let (mut state, mut steps) = (start, 0);
    loop {
        let word = row + 1 + steps / 4;
        set(words, word, get(words, word) | (state as u64) << (steps % 4 * 16));
        match layout.transition(words, state, 0) {
            Some((next, 0)) if steps < layout.states => (state, steps) = (next, steps + 1),
            _ => break,
        }
    }
    let mut cycle = 0;
    if steps == layout.states {
        cycle = 1;
        while cycle < steps && stop(words, row, steps - cycle) != state {
            cycle += 1;
        }
    }
    set(words, row, (cycle as u64) << 32 | steps as u64);
}

/// Takes up to `limit` silent transitions from `state`. Returns their number and the last state.
#[cfg_attr(not(small), inline(always))]
pub const fn jump(jumps: &[u64], states: usize, state: u32, limit: u64) -> (u64, u32) {
    let row = state as usize * jump_row_words(states);
    let (steps, cycle) = (get(jumps, row) as u32 as u64, get(jumps, row) >> 32);
    let (taken, place) = match cycle {
        _ if limit <= steps => (limit, limit),
        0 => (steps, steps),
        1 => (limit, steps),
        _ => (limit, steps.wrapping_sub(cycle).wrapping_add((limit - steps) % cycle)),
    };
    (taken, stop(jumps, row, place as u16 as usize))
}
