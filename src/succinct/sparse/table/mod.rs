//! The format of the tables and the code that fills them.
//!
//! The build script compiles this folder too, and users call it in constants, so it is all
//! `const fn` and refers to nothing outside itself.

pub mod builder;
pub mod entry;
pub mod gamma;
pub mod jumps;
pub mod layout;
pub mod shape;
pub mod steps;

/// The encoded bits that index a tiny table.
pub const TINY_CHUNK: u32 = 6;
/// The encoded bits that index a fast table.
pub const FAST_CHUNK: u32 = 12;

/// `words[index]`, or 0 past the end.
#[inline]
const fn get(words: &[u64], index: usize) -> u64 {
    match words.split_at_checked(index) {
        Some((_, [word, ..])) => *word,
        _ => 0,
    }
}

/// Sets `words[index]`, if there is one.
const fn set(words: &mut [u64], index: usize, value: u64) {
    if let Some((_, [word, ..])) = words.split_at_mut_checked(index) {
        *word = value;
    }
}
