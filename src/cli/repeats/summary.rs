//! The figures of a search, in words and as JSON.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::documents::Tally;
use crate::cli::io::corpus::File;
use crate::cli::io::json::{Object, list, real};
use crate::cli::io::report::counted;

/// The figures of some ranges.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Repeated {
    documents: u64,
    /// For each power of two: the ranges from that length up to the next, and their bytes.
    lengths: Vec<[u64; 2]>,
}

impl Repeated {
    fn add_to_class(&mut self, class: usize, more: [u64; 2]) {
        self.lengths.resize(self.lengths.len().max(class + 1), [0; 2]);
        self.lengths[class].iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
    }

    /// Adds a range of `len` bytes, and its document if it `is_first` there.
    pub fn add_range(&mut self, len: u64, is_first: bool) {
        self.add_to_class(len.max(1).ilog2() as usize, [1, len]);
        self.documents += u64::from(is_first);
    }

    pub fn add(&mut self, other: &Self) {
        other.lengths.iter().enumerate().for_each(|(class, &more)| self.add_to_class(class, more));
        self.documents += other.documents;
    }

    /// The number of the ranges, and their bytes.
    fn sums(&self) -> [u64; 2] {
        [0, 1].map(|figure| self.lengths.iter().map(|class| class[figure]).sum())
    }
}

/// What `dedup` has done to some files.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Changes {
    pub repeated: Repeated,
    /// Those that are cut or marked.
    pub cut_bytes: u64,
    /// The documents that have lost all their text.
    pub emptied: u64,
}

impl Changes {
    pub fn add(&mut self, other: &Self) {
        self.repeated.add(&other.repeated);
        self.cut_bytes += other.cut_bytes;
        self.emptied += other.emptied;
    }
}

pub struct Summary {
    min_len: usize,
    /// How many files there are of each kind.
    kinds: BTreeMap<String, u64>,
    bytes: u64,
    documents: u64,
    bad_lines: u64,
    repeated: Repeated,
    /// For `dedup`: the bytes that are cut or marked, and the documents that are emptied.
    pub changes: Option<[u64; 2]>,
}

fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Summary {
    /// That of the corpus's `files`, each of which has one of the `tallies`.
    pub fn new(min_len: usize, files: &[File], tallies: &[Tally], repeated: Repeated) -> Self {
        let mut kinds = BTreeMap::new();
        for file in files {
            let from = file.compression.map(|kind| format!(" from {kind}")).unwrap_or_default();
            *kinds.entry(format!("{}{from}", file.kind.name())).or_default() += 1;
        }
        let sum = |figure: fn(&Tally) -> u64| tallies.iter().map(figure).sum();
        Self {
            min_len,
            kinds,
            bytes: sum(|tally| tally.bytes),
            documents: sum(|tally| tally.documents - tally.bad_lines),
            bad_lines: sum(|tally| tally.bad_lines),
            repeated,
            changes: None,
        }
    }

    pub fn words(&self) -> String {
        let [ranges, repeated_bytes] = self.repeated.sums();
        let kinds: Vec<_> = self
            .kinds
            .iter()
            .map(|(kind, &count)| format!("{}, {kind}", counted(count, "file")))
            .collect();
        let bad = if self.bad_lines > 0 {
            format!(" and {}", counted(self.bad_lines, "bad line"))
        } else {
            String::new()
        };
        format!(
            "{} in {}{bad} ({}); {} with {} ({:.2} %) in {} ({:.2} %)",
            counted(self.bytes, "byte"),
            counted(self.documents, "document"),
            if kinds.is_empty() { "no file".into() } else { kinds.join("; ") },
            counted(ranges, "repeated range"),
            counted(repeated_bytes, "byte"),
            100.0 * share(repeated_bytes, self.bytes),
            counted(self.repeated.documents, "document"),
            100.0 * share(self.repeated.documents, self.documents),
        )
    }

    pub fn json(&self) -> Object {
        let ([ranges, repeated_bytes], min_len) = (self.repeated.sums(), self.min_len);
        let classes =
            self.repeated.lengths.iter().enumerate().filter(|(_, [ranges, _])| *ranges > 0);
        let class = |(bits, [ranges, bytes]): (usize, &[u64; 2])| {
            let (least, most) = ((1u64 << bits).max(min_len as u64), u64::MAX >> (63 - bits));
            format!(
                "\n    {{\"min_len\":{least},\"max_len\":{most},\"ranges\":{ranges},\"bytes\":{bytes}}}"
            )
        };
        let mut json = Object::default();
        json.set("min_len", min_len)
            .set("files", self.kinds.values().sum::<u64>())
            .set("bytes", self.bytes)
            .set("documents", self.documents)
            .set("bad_lines", self.bad_lines)
            .set("ranges", ranges)
            .set("repeated_bytes", repeated_bytes)
            .set("repeated_documents", self.repeated.documents)
            .set("share_of_bytes", real(share(repeated_bytes, self.bytes)))
            .set("share_of_documents", real(share(self.repeated.documents, self.documents)))
            .set("histogram", list(classes.map(class)));
        if let Some([cut, emptied]) = self.changes {
            json.set("cut_bytes", cut).set("emptied_documents", emptied);
        }
        json
    }
}
