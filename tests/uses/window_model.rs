//! Repeated ranges by their definition, from a set of all windows.

use std::collections::HashMap;

/// What counts as repeated.
#[derive(Clone, Copy, Debug)]
pub enum Counted<'a> {
    Later,
    All,
    In(&'a [&'a [u8]]),
}

/// Each range as its document, its start and its end.
pub fn ranges(documents: &[&[u8]], len: usize, counted: Counted<'_>) -> Vec<[usize; 3]> {
    let known = match counted {
        Counted::Later => &[],
        Counted::All => documents,
        Counted::In(others) => others,
    };
    let mut copies = HashMap::<&[u8], usize>::new();
    known
        .iter()
        .flat_map(|text| text.windows(len))
        .for_each(|window| *copies.entry(window).or_default() += 1);
    let mut ranges = Vec::<[usize; 3]>::new();
    for (document, text) in documents.iter().enumerate() {
        for (start, window) in text.windows(len).enumerate() {
            let is_repeated = match counted {
                Counted::Later => copies.insert(window, 1).is_some(),
                Counted::All => copies[window] > 1,
                Counted::In(_) => copies.contains_key(window),
            };
            match ranges.last_mut() {
                _ if !is_repeated => {}
                Some([last, _, end]) if *last == document && *end >= start => *end = start + len,
                _ => ranges.push([document, start, start + len]),
            }
        }
    }
    ranges
}
