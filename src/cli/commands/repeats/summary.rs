//! The figures of a search, in words and as JSON.

use std::collections::BTreeMap;

use super::search::Found;
use crate::cli::io::json::{Object, list, real};
use crate::cli::io::report::counted;

pub struct Summary {
    /// How many files there are of each kind.
    kinds: BTreeMap<String, u64>,
    bytes: u64,
    documents: u64,
    bad_lines: u64,
    ranges: u64,
    repeated_bytes: u64,
    repeated_documents: u64,
    /// For each power of two: the ranges from that length up to the next, and their bytes.
    lengths: BTreeMap<u32, [u64; 2]>,
}

fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Summary {
    pub fn of(found: &Found<'_>) -> Self {
        let (mut kinds, mut lengths) = (BTreeMap::new(), [[0; 2]; 64]);
        for loaded in found.loaded {
            let from = loaded.compression.map(|kind| format!(" from {kind}")).unwrap_or_default();
            *kinds.entry(format!("{}{from}", loaded.kind.name())).or_default() += 1;
        }
        for len in found.repeats.iter().map(|repeat| (repeat.end - repeat.start) as u64) {
            let [ranges, bytes] = &mut lengths[len.ilog2() as usize];
            (*ranges, *bytes) = (*ranges + 1, *bytes + len);
        }
        let bad_lines = found.loaded.iter().map(|loaded| loaded.bad_lines as u64).sum();
        Self {
            kinds,
            bytes: found.documents.iter().map(|text| text.len() as u64).sum(),
            documents: found.documents.len() as u64 - bad_lines,
            bad_lines,
            ranges: found.repeats.len() as u64,
            repeated_bytes: lengths.iter().map(|[_, bytes]| bytes).sum(),
            repeated_documents: found.repeats.chunk_by(|a, b| a.document == b.document).count()
                as u64,
            lengths: (0..).zip(lengths).filter(|(_, [ranges, _])| *ranges > 0).collect(),
        }
    }

    pub fn words(&self) -> String {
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
            counted(self.ranges, "repeated range"),
            counted(self.repeated_bytes, "byte"),
            100.0 * share(self.repeated_bytes, self.bytes),
            counted(self.repeated_documents, "document"),
            100.0 * share(self.repeated_documents, self.documents),
        )
    }

    pub fn json(&self, min_len: usize) -> Object {
        let class = |(&bits, [ranges, bytes]): (&u32, &[u64; 2])| {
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
            .set("ranges", self.ranges)
            .set("repeated_bytes", self.repeated_bytes)
            .set("repeated_documents", self.repeated_documents)
            .set("share_of_bytes", real(share(self.repeated_bytes, self.bytes)))
            .set("share_of_documents", real(share(self.repeated_documents, self.documents)))
            .set("histogram", list(self.lengths.iter().map(class)));
        json
    }
}
