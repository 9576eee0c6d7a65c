//! What is cut from a document, and what is left. Python's `dedup` uses this too.

use std::ops::Range;

use crate::repeats::Repeat;

/// The ranges of these `repeats` in `text`. If that `is_utf8`, each shrinks to whole characters.
pub fn of<'a>(
    text: &'a [u8],
    repeats: &'a [Repeat],
    is_utf8: bool,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let is_between =
        move |&at: &usize| !is_utf8 || text.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let shrunk = repeats.iter().filter_map(move |&Repeat { start, end, .. }| {
        Some((start..end).find(is_between)?..(start..=end).rfind(is_between)?)
    });
    shrunk.filter(|range| !range.is_empty())
}

/// The parts of `text` around the rising `cuts`.
pub fn left(text: &[u8], cuts: impl Iterator<Item = Range<usize>>) -> impl Iterator<Item = &[u8]> {
    let cuts = cuts.chain(std::iter::once(text.len()..text.len()));
    cuts.scan(0, |start, cut| Some(&text[std::mem::replace(start, cut.end)..cut.start]))
}

/// Takes the repeats of `document` off the front of the sorted `repeats`.
pub fn take<'a>(repeats: &mut &'a [Repeat], document: usize) -> &'a [Repeat] {
    let (own, later) =
        repeats.split_at(repeats.iter().take_while(|repeat| repeat.document == document).count());
    *repeats = later;
    own
}
