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
use bytemuck::{Pod, Zeroable};

use super::array::{Array, Pile};
use super::documents::WHOLE;
use super::found::Found;
use crate::base::text::compare::{common_prefix, common_suffix};
use crate::cli::io::corpus::{File, printable};
use crate::cli::io::json::{Object, Quoted, list};
use crate::cli::io::report::counted;
use crate::cli::memory::collect;
use crate::{Bytes, bitscan};

/// The bytes of a passage that a terminal gets, and that JSON does.
const SHOWN: usize = 200;
const IN_JSON: usize = 1 << 12;

pub struct Passage<'a> {
    /// Its first bytes, and the number of all.
    head: Vec<u8>,
    len: usize,
    copies: u64,
    /// The place of the first copy.
    file: &'a File,
    document: u64,
    start: u64,
}

/// A repeated range: its place, and that of its bytes among those of all.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Cut {
    file: u64,
    document: u64,
    start: u64,
    bytes: [u64; 2],
}

struct Cuts {
    list: Array<Cut>,
    text: Array<u8>,
}

impl Cuts {
    fn of(found: &Found<'_>) -> Result<Self> {
        let (mut list, mut text, mut parts) = (found.pile(), found.pile(), Vec::new());
        for file in 0..found.work.corpus().len() {
            let (mut spans, mut ahead, mut end) =
                (found.spans(file)?, found.spans(file)?, text.len());
            while let Some(span) = ahead.take()? {
                let bytes = [end, end + span.end - span.start];
                let (document, start) = (span.document, span.start);
                list.extend(&[Cut { file: file as u64, document, start, bytes }])?;
                end = bytes[1];
            }
            if spans.peek().is_some() {
                found.reader().read(found.work.first + file, WHOLE, &mut |chunk| {
                    spans.take_within(chunk, &mut parts)?;
                    parts
                        .iter()
                        .try_for_each(|part| text.extend(&chunk.bytes[part.start..part.end]))
                })?;
            }
            anyhow::ensure!(
                text.len() == end,
                "{}: {}",
                found.work.corpus()[file].label(),
                File::CHANGED
            );
        }
        Ok(Self { list: list.finish()?, text: text.finish()? })
    }

    fn bytes(&self, cut: usize) -> &[u8] {
        let [start, end] = self.list[cut].bytes;
        &self.text[start as usize..end as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Window {
    hash: u64,
    /// The index of its cut, and its start there.
    cut: usize,
    start: usize,
}

/// The first `wanted` passages. Of those with as many copies, the earlier comes first.
pub fn passages<'a>(found: &Found<'a>, wanted: usize) -> Result<Vec<Passage<'a>>> {
    found.host.step("ranking", None);
    let (cuts, min_len) = (Cuts::of(found)?, found.work.query.min_len);
    let windows = windows(found.pile(), &cuts, min_len)?;
    // For each kind: its number of copies, the cut and the start of the first, and the index of that.
    let (mut kinds, mut first) = (found.pile(), 0);
    for copies in windows.chunk_by(|a, b| a.hash == b.hash) {
        kinds.extend(&[[copies.len(), copies[0].cut, copies[0].start, first]])?;
        first += copies.len();
    }
    let mut kinds = kinds.finish()?;
    kinds.sort_unstable_by_key(|&[count, cut, start, _]| (Reverse(count), cut, start));

    // The end of each copy that is shown, by its cut and its start.
    let (mut shown, mut passages) = (BTreeMap::new(), Vec::new());
    for copies in kinds.iter().map(|&[count, .., first]| &windows[first..][..count]) {
        let is_shown = |&&Window { cut, start, .. }: &&Window| {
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
        let (cut, bytes) = (cuts.list[copies[0].0], &cuts.bytes(copies[0].0)[copies[0].1.clone()]);
        passages.push(Passage {
            head: bytes[..bytes.len().min(IN_JSON)].to_vec(),
            len: bytes.len(),
            copies: copies.len() as u64,
            file: &found.work.corpus()[cut.file as usize],
            document: cut.document,
            start: cut.start + copies[0].1.start as u64,
        });
        shown.extend(copies.into_iter().map(|(cut, range)| ((cut, range.start), range.end)));
    }
    Ok(passages)
}

/// Some windows of each cut, sorted.
fn windows(mut windows: Pile<'_, Window>, cuts: &Cuts, len: usize) -> Result<Array<Window>> {
    let hasher = foldhash::quality::FixedState::default();
    for cut in 0..cuts.list.len() {
        let bytes = cuts.bytes(cut);
        let samples = bitscan::positions(Bytes::new(bytes), len.div_ceil(3))?
            .filter(|start| (1..=bytes.len() - len).contains(start));
        for start in std::iter::once(0).chain(samples) {
            windows.extend(&[Window {
                hash: hasher.hash_one(&bytes[start..][..len]),
                cut,
                start,
            }])?;
        }
    }
    let mut windows = windows.finish()?;
    windows.sort_unstable();
    Ok(windows)
}

/// The cut and the range of each of the `copies` of a window of `len` bytes, once they have grown.
fn grown(cuts: &Cuts, copies: &[Window], len: usize) -> Result<Vec<(usize, Range<usize>)>> {
    let spot = |window: &Window| (Bytes::new(cuts.bytes(window.cut)), window.start);
    let first = spot(&copies[0]);
    let equal = collect(copies.iter().filter(|copy| common_prefix(first, spot(copy), len) == len))?;
    let neighbours = equal.windows(2).filter(|pair| pair[0].cut == pair[1].cut);
    let distances = neighbours.map(|pair| pair[1].start - pair[0].start);
    let longest = distances.min().unwrap_or(usize::MAX).max(len);
    let before =
        equal.iter().fold(longest - len, |most, copy| common_suffix(first, spot(copy), most));
    let after =
        equal.iter().fold(longest - before, |most, copy| common_prefix(first, spot(copy), most));
    Ok(collect(equal.iter().map(|copy| (copy.cut, copy.start - before..copy.start + after)))?)
}

/// The `summary`, with the `passages` if they were asked for.
pub fn with_passages(mut summary: Object, passages: Option<&[Passage<'_>]>) -> Object {
    if let Some(passages) = passages {
        summary.set("top", list(passages.iter().map(Passage::json)));
    }
    summary
}

impl Passage<'_> {
    pub fn words(&self) -> String {
        let Self { head, len, copies, file, document, start } = self;
        format!(
            "{copies} {} of {}, the first in {}, document {document}, at {start}: {:?}{}",
            if *copies == 1 { "copy" } else { "copies" },
            counted(*len as u64, "byte"),
            printable(&file.path),
            String::from_utf8_lossy(&head[..SHOWN.min(*len)]),
            if *len > SHOWN { "..." } else { "" }
        )
    }

    pub fn json(&self) -> String {
        let Self { head, len, copies, file, document, start } = self;
        format!(
            "\n    {{\"copies\":{copies},\"len\":{len},\"file\":{},\"document\":{document},\"start\":{start},\"text\":{}}}",
            Quoted(file.path.display()),
            Quoted(String::from_utf8_lossy(head))
        )
    }
}
