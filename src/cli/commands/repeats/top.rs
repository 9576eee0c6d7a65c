//! `--top`: the passages that most ranges consist of.

use std::cmp::Reverse;
use std::collections::HashMap;

use anyhow::Result;

use super::search::InFile;
use crate::cli::io::corpus::printable;
use crate::cli::io::json::Quoted;
use crate::cli::io::report::counted;
use crate::cli::memory::collect;

/// The bytes of a passage that a terminal gets, and that JSON does.
const SHOWN: usize = 200;
const IN_JSON: usize = 1 << 12;

pub struct Passage<'a> {
    bytes: &'a [u8],
    /// The ranges that have exactly these bytes.
    count: u64,
    /// The first of them: the index of its file, its document there, and its start.
    place: [usize; 3],
}

/// The `wanted` passages with the most ranges. Of those with as many, the longer come first.
pub fn passages<'a>(files: &[InFile<'a>], wanted: usize) -> Result<Vec<Passage<'a>>> {
    let mut all = HashMap::with_hasher(foldhash::fast::RandomState::default());
    for (number, file) in files.iter().enumerate() {
        for repeat in file.repeats {
            let document = repeat.document - file.first;
            let bytes = &file.documents[document][repeat.start..repeat.end];
            all.try_reserve(1)?;
            all.entry(bytes).or_insert((0, [number, document, repeat.start])).0 += 1;
        }
    }
    let mut passages =
        collect(all.into_iter().map(|(bytes, (count, place))| Passage { bytes, count, place }))?;
    let rank =
        |passage: &Passage<'_>| (Reverse((passage.count, passage.bytes.len())), passage.place);
    if wanted < passages.len() {
        passages.select_nth_unstable_by_key(wanted, rank);
        passages.truncate(wanted);
    }
    passages.sort_unstable_by_key(rank);
    Ok(passages)
}

impl Passage<'_> {
    fn start(&self, most: usize) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes[..self.bytes.len().min(most)])
    }

    pub fn words(&self, files: &[InFile<'_>]) -> String {
        let ([file, document, start], len) = (self.place, self.bytes.len());
        format!(
            "{} of {}, the first in {}, document {document}, at {start}: {:?}{}",
            counted(self.count, "range"),
            counted(len as u64, "byte"),
            printable(&files[file].file.path),
            self.start(SHOWN),
            if len > SHOWN { "..." } else { "" }
        )
    }

    pub fn json(&self, files: &[InFile<'_>]) -> String {
        let [file, document, start] = self.place;
        format!(
            "\n    {{\"ranges\":{},\"len\":{},\"file\":{},\"document\":{document},\"start\":{start},\"text\":{}}}",
            self.count,
            self.bytes.len(),
            Quoted(files[file].file.path.display()),
            Quoted(self.start(IN_JSON))
        )
    }
}
