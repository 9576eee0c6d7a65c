//! The bitscan rules, written as plainly as they can be: every anchor gets its priority, and every
//! window is searched.

use std::cmp::Reverse;

use crate::{model, strand_model};

/// The highest level that counts.
pub fn top(tau: usize) -> usize {
    (5..=13).rfind(|top| tau >= if *top < 9 { 2 << top } else { 4 << top }).unwrap_or(5)
}

/// How many of the conditions hold before the first that does not, as far as that counts.
fn level(tau: usize, conditions: impl Iterator<Item = bool>) -> usize {
    let level = conditions.take(top(tau)).take_while(|&holds| holds).count();
    if level >= 3 && level + 3 >= top(tau) { level } else { 0 }
}

pub fn forward_level(context: &[u16], tau: usize) -> usize {
    let x = |at: usize| model::word(&context[at..=at]) % 2;
    level(tau, (0..).map(|at| (x(at) + x(at + 1) + x(at + 3)) % 2 == u64::from(at == 0)))
}

pub fn symmetric_level(context: &[u8], tau: usize) -> usize {
    let middle = context.len() / 2;
    let read = &context[middle.saturating_sub(8)..context.len().min(middle + 8)];
    if !read.iter().all(|letter| b"ACGT".contains(letter)) {
        return 0;
    }
    let y = |at: usize| b"CT".contains(&context[at - 2]) != b"CT".contains(&context[at + 1]);
    let holds = |number: usize| match number / 2 {
        0 => y(middle),
        far if number.is_multiple_of(2) => y(middle - far) == y(middle + far),
        far => !y(middle + far),
    };
    level(tau, (1..).map(holds))
}

pub fn bitscan(text: &[u16], tau: usize) -> Vec<usize> {
    if tau < 32 {
        return model::scan(text, tau);
    }
    model::by_minima(text, tau, (tau / 16).max(4), |_, context| {
        Some((Reverse(forward_level(context, tau)), model::scan_priority(context)?))
    })
}

pub fn canonical(text: &[u16], tau: usize) -> Vec<usize> {
    if tau < 32 {
        return strand_model::canonical(text, tau);
    }
    strand_model::by_all_minima(text, tau, (tau / 16).clamp(4, 16), |context| {
        let (level, (rank, hash)) = (symmetric_level(context, tau), strand_model::hashes(context));
        (Reverse(level), rank, if level > 0 || tau >= 256 { hash } else { 0 })
    })
}
