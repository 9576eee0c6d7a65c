//! `--top`: the passages of which the ranges hold most copies.
//!
//! ```text
//! take each range's first window, and the one at each of its samples; equal passages get the same
//! for each kind of window, the most frequent first:
//!     grow it to both sides for as long as all its copies agree, and lie apart in their ranges
//!     show it, unless most of those copies overlap one that is shown
//! ```

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Range;

use anyhow::Result;

use super::search::InFile;
use crate::base::text::compare::{common_prefix, common_suffix};
use crate::cli::io::corpus::printable;
use crate::cli::io::json::Quoted;
use crate::cli::io::report::counted;
use crate::cli::memory::{collect, push};
use crate::{Bytes, bitscan};

/// The bytes of a passage that a terminal gets, and that JSON does.
const SHOWN: usize = 200;
const IN_JSON: usize = 1 << 12;

pub struct Passage<'a> {
    bytes: &'a [u8],
    copies: u64,
    /// The first of them: the index of its file, its document there, and its start.
    place: [usize; 3],
}

/// A repeated range, and its place as for a passage.
struct Cut<'a> {
    bytes: &'a [u8],
    place: [usize; 3],
}

/// A window's hash, the index of its cut, and its start there.
type Window = (u64, usize, usize);

/// The first `wanted` passages. Of those with as many copies, the earlier comes first.
pub fn passages<'a>(
    files: &[InFile<'a>],
    min_len: usize,
    wanted: usize,
) -> Result<Vec<Passage<'a>>> {
    let cuts = collect(files.iter().enumerate().flat_map(|(number, file)| {
        file.repeats.iter().map(move |repeat| {
            let document = repeat.document - file.first;
            Cut {
                bytes: &file.documents[document][repeat.start..repeat.end],
                place: [number, document, repeat.start],
            }
        })
    }))?;
    let windows = windows(&cuts, min_len)?;
    let mut kinds = collect(windows.chunk_by(|a, b| a.0 == b.0))?;
    kinds.sort_unstable_by_key(|copies| (Reverse(copies.len()), copies[0].1, copies[0].2));

    // The end of each copy that is shown, by its cut and its start.
    let (mut shown, mut passages) = (BTreeMap::new(), Vec::new());
    for copies in kinds {
        let is_shown = |&&(_, cut, start): &&Window| {
            shown
                .range((cut, 0)..(cut, start + min_len))
                .next_back()
                .is_some_and(|(_, &end)| end > start)
        };
        if passages.len() == wanted {
            break;
        } else if 2 * copies.iter().filter(is_shown).count() > copies.len() {
            continue;
        }
        let copies = grown(&cuts, copies, min_len)?;
        let (cut, first) = (&cuts[copies[0].0], copies[0].1.clone());
        let place = [cut.place[0], cut.place[1], cut.place[2] + first.start];
        passages.push(Passage { bytes: &cut.bytes[first], copies: copies.len() as u64, place });
        shown.extend(copies.into_iter().map(|(cut, range)| ((cut, range.start), range.end)));
    }
    Ok(passages)
}

/// Some windows of each cut, sorted.
fn windows(cuts: &[Cut<'_>], len: usize) -> Result<Vec<Window>> {
    let (hasher, mut windows) = (foldhash::quality::FixedState::default(), Vec::new());
    for (number, Cut { bytes, .. }) in cuts.iter().enumerate() {
        let samples = bitscan::positions(Bytes::new(bytes), len.div_ceil(3))?
            .filter(|start| (1..=bytes.len() - len).contains(start));
        for start in std::iter::once(0).chain(samples) {
            push(&mut windows, (hasher.hash_one(&bytes[start..][..len]), number, start))?;
        }
    }
    windows.sort_unstable();
    Ok(windows)
}

/// The cut and the range of each of the `copies` of a window of `len` bytes, once they have grown.
fn grown(cuts: &[Cut<'_>], copies: &[Window], len: usize) -> Result<Vec<(usize, Range<usize>)>> {
    let spot = |&(_, cut, start): &Window| (Bytes::new(cuts[cut].bytes), start);
    let first = spot(&copies[0]);
    let equal = collect(copies.iter().filter(|copy| common_prefix(first, spot(copy), len) == len))?;
    let distances =
        equal.windows(2).filter(|pair| pair[0].1 == pair[1].1).map(|pair| pair[1].2 - pair[0].2);
    let longest = distances.min().unwrap_or(usize::MAX).max(len);
    let before =
        equal.iter().fold(longest - len, |most, copy| common_suffix(first, spot(copy), most));
    let after =
        equal.iter().fold(longest - before, |most, copy| common_prefix(first, spot(copy), most));
    Ok(collect(equal.iter().map(|&&(_, cut, start)| (cut, start - before..start + after)))?)
}

impl Passage<'_> {
    fn start(&self, most: usize) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes[..self.bytes.len().min(most)])
    }

    pub fn words(&self, files: &[InFile<'_>]) -> String {
        let ([file, document, start], len) = (self.place, self.bytes.len());
        format!(
            "{} of {}, the first in {}, document {document}, at {start}: {:?}{}",
            format_args!("{} {}", self.copies, if self.copies == 1 { "copy" } else { "copies" }),
            counted(len as u64, "byte"),
            printable(&files[file].file.path),
            self.start(SHOWN),
            if len > SHOWN { "..." } else { "" }
        )
    }

    pub fn json(&self, files: &[InFile<'_>]) -> String {
        let [file, document, start] = self.place;
        format!(
            "\n    {{\"copies\":{},\"len\":{},\"file\":{},\"document\":{document},\"start\":{start},\"text\":{}}}",
            self.copies,
            self.bytes.len(),
            Quoted(files[file].file.path.display()),
            Quoted(self.start(IN_JSON))
        )
    }
}
