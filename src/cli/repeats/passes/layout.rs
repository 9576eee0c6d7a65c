//! What is settled when a job begins: the memory of a task, and the sources.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::records::Export;
use super::sizes::{LONGEST_WINDOW, Sizes};
use crate::cli::io::corpus::{File, Kind};
use crate::cli::repeats::budget::{self, Budget, MIB, THREAD};
use crate::cli::repeats::documents::{Reader, WHOLE};
use crate::cli::repeats::host::Host;
use crate::cli::repeats::request::Means;
use crate::cli::repeats::work::Work;

/// A stage has about so many tasks, unless their sources would pass these sizes.
const TASKS: u64 = 64;
const SOURCE: Range<u64> = 16 * MIB..1024 * MIB;

/// An executor takes some milliseconds to hand out a task, so its sources are at least so large.
const SOURCE_OF_EXECUTOR: u64 = 96 * MIB;

/// Threads go unused before the pieces that tasks read of a work file get shorter than about this.
const SECTION: u64 = 16 << 10;

/// The table for so many bytes of exports stays in the processor's cache.
const CACHED: u64 = 4 * MIB;

/// Each run has a mark for each.
pub const MOST_SLOTS: u64 = 1 << 16;

/// About how many times as large the text of a compressed file is.
const EXPANSION: u64 = 4;

/// A file, or a part of it as [`Reader::read`] takes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Part {
    pub file: usize,
    pub range: Range<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Layout {
    /// All that a task takes, and how much of that is [`Sizes::room`].
    pub memory: u64,
    pub room: usize,
    /// In the order of the corpus.
    pub parts: Vec<Part>,
    /// The parts of each. The first `against` are only compared with.
    pub sources: Vec<Range<usize>>,
    pub against: usize,
    /// About the bytes of all text.
    pub text: u64,
    /// The tasks of a stage that does not go by sources.
    pub width: usize,
    /// Those of the exports.
    pub slots: usize,
    /// The bytes of exports that are matched at once.
    pub batch: u64,
}

/// The least memory of a task, for windows of `min_len` bytes.
pub fn least_memory(work: &Work, min_len: usize) -> u64 {
    THREAD + budget::to_decompress(&work.files)[0] + Sizes::least_room(min_len)
}

impl Layout {
    pub fn new(work: &Work, means: &Means, budget: Budget, host: &dyn Host) -> Result<Self> {
        let (min_len, reader) = (work.query.min_len, Reader::new(work, host, 0));
        ensure!(
            min_len <= LONGEST_WINDOW,
            "the corpus does not fit --memory, and then --min-len is at most {}M",
            LONGEST_WINDOW >> 20
        );
        let amounts = work.files.iter().enumerate().map(|(number, file)| match file.kind {
            Kind::Parquet => reader
                .table(number)
                .and_then(|mut table| table.sizes())
                .with_context(|| file.label()),
            _ => Ok(vec![file.stamp.size * file.compression.map_or(1, |_| EXPANSION)]),
        });
        let amounts = amounts.collect::<Result<Vec<_>>>()?;
        let text = amounts.iter().flatten().sum();

        let [decoder, strongest] = budget::to_decompress(&work.files);
        let (least, wanted) =
            (Sizes::least_room(min_len), Sizes::room_for_sections(SECTION, text, min_len));
        budget.require(least_memory(work, min_len))?;
        let at_once = match host.executor() {
            Some(_) => 1,
            None => budget.threads_with(THREAD + decoder + least.max(wanted)) as u64,
        };
        let memory = budget.free() / at_once;
        let for_decoder = (memory / 3).clamp(decoder, strongest).min(memory - THREAD - least);
        let sizes =
            Sizes::new(means.room.unwrap_or((memory - THREAD - for_decoder) as usize), min_len);

        let tasks = TASKS.max(4 * at_once);
        let smallest = host.executor().map_or(SOURCE.start, |_| SOURCE_OF_EXECUTOR);
        let source = (text / tasks).clamp(smallest.min(2 * sizes.shard as u64), SOURCE.end);
        let (parts, sources) = divide(work, &amounts, source);
        let width = (sources.len() as u64).max((text / source).min(tasks));
        let exports = text / sizes.shape.spacing() as u64 * size_of::<Export>() as u64;
        // Each shard has a section in each batch.
        let shards = text / sizes.shard as u64;
        let batch = (shards * 2 * SECTION).max(CACHED).min(sizes.exports()).max(1);
        Ok(Self {
            memory,
            room: sizes.room,
            against: sources.partition_point(|source| parts[source.start].file < work.first),
            parts,
            sources,
            text,
            width: width as usize,
            slots: (4 * width.max(exports / batch)).clamp(1, MOST_SLOTS) as usize,
            batch,
        })
    }

    /// The indices of the parts of a `file`.
    pub fn parts_of(&self, file: usize) -> Range<usize> {
        let [start, end] =
            [file, file + 1].map(|file| self.parts.partition_point(|part| part.file < file));
        start..end
    }
}

/// The parts, and the sources, which have about `size` bytes. Each file comes with the `amounts` of its row groups, or
/// with one for all of it.
fn divide(work: &Work, amounts: &[Vec<u64>], size: u64) -> (Vec<Part>, Vec<Range<usize>>) {
    let (mut parts, mut sources, mut filled) = (Vec::new(), Vec::<Range<usize>>::new(), size);
    for (file, amounts) in amounts.iter().enumerate() {
        if file == work.first {
            filled = size;
        }
        let starts = starts(&work.files[file], amounts, size);
        let ends = starts.iter().skip(1).map(|&(start, _)| start).chain([WHOLE.end]);
        for (&(start, amount), end) in starts.iter().zip(ends) {
            if filled + amount / 2 >= size {
                sources.push(parts.len()..parts.len());
                filled = 0;
            }
            parts.push(Part { file, range: start..end });
            sources.last_mut().expect("the first part begins one").end = parts.len();
            filled += amount;
        }
    }
    (parts, sources)
}

/// The start and the amount of each part of a `file`.
fn starts(file: &File, amounts: &[u64], size: u64) -> Vec<(u64, u64)> {
    match (file.kind, file.compression, amounts) {
        (Kind::Jsonl | Kind::Raw, None, &[amount]) => {
            let count = amount.div_ceil(size).max(1);
            (0..count).map(|part| (amount / count * part, amount / count)).collect()
        }
        _ => (0..).zip(amounts).fold(vec![(0, 0)], |mut starts, (group, &amount)| {
            match starts.last_mut() {
                Some((_, sum)) if group == 0 || *sum + amount <= size => *sum += amount,
                _ => starts.push((group, amount)),
            }
            starts
        }),
    }
}
