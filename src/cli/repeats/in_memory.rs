//! The search of a corpus that fits the budget whole.

use std::io::{Error, ErrorKind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::Result;

use super::budget::{self, Budget, THREAD};
use super::documents::Tally;
use super::host::{Host, find};
use super::spans::{Span, Spans};
use super::work::Work;
use crate::cli::io::corpus::{Corpus, Kind, Loaded, Reading};
use crate::cli::memory::is_exhausted;
use crate::repeats::{Options, Repeat};

/// The bytes for each document, beside its text.
const FOR_DOCUMENT: u64 = 56;

/// The bytes for each `L` of text: its samples and marks, or later its ranges.
const FOR_WINDOW: u64 = 56;

pub struct Held {
    /// Their documents count through the corpus.
    repeats: Vec<Repeat>,
    /// The first document of each file of the corpus, and then the number of all.
    firsts: Vec<usize>,
}

impl Held {
    pub fn size(&self) -> u64 {
        size_of_val(&self.repeats[..]) as u64
    }

    /// The bytes of the corpus that are repeated.
    pub fn repeated(&self) -> u64 {
        self.repeats.iter().map(|repeat| (repeat.end - repeat.start) as u64).sum()
    }

    /// Those of the corpus's file with this `number`.
    pub fn spans(&self, number: usize) -> Result<Spans<'_>> {
        let [start, end] = [number, number + 1].map(|number| {
            self.repeats.partition_point(|repeat| repeat.document < self.firsts[number])
        });
        let spans = self.repeats[start..end].iter().map(move |repeat| Span {
            document: (repeat.document - self.firsts[number]) as u64,
            start: repeat.start as u64,
            end: repeat.end as u64,
        });
        Spans::new(Box::new(spans.map(Ok)))
    }
}

/// The ranges, and a tally for each file. It gives `None` as soon as it sees that they do not fit.
pub fn search(work: &Work, budget: Budget, host: &dyn Host) -> Result<Option<(Held, Vec<Tally>)>> {
    match try_search(work, budget, host) {
        Err(error) if error.chain().any(is_exhausted) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn require(fits: bool) -> Result<()> {
    if fits { Ok(()) } else { Err(Error::from(ErrorKind::OutOfMemory).into()) }
}

fn try_search(work: &Work, budget: Budget, host: &dyn Host) -> Result<(Held, Vec<Tally>)> {
    let Work { query, files, first, .. } = work;
    let for_thread = THREAD + budget::to_decompress(files)[0];
    let threads = budget.threads_with(4 * for_thread);
    let room = budget.free().saturating_sub(threads as u64 * for_thread);
    let for_lines = room / 16;
    let with_samples = |text: u64| text.saturating_add(text / query.min_len as u64 * FOR_WINDOW);
    let fits = |text| with_samples(text) <= room - for_lines;
    let stored = files.iter().map(|file| file.stamp.size).sum();
    require(fits(stored) && files.iter().all(|file| file.kind != Kind::Parquet))?;

    host.step("reading", None);
    let read = AtomicU64::new(0);
    let advance = |more: usize| {
        require(fits(read.fetch_add(more as u64, Relaxed) + more as u64)).and(host.advance(more))
    };
    let reading = |is_against| Reading {
        fields: query.fields(is_against),
        skips_bad: query.skips_bad,
        longest_line: (for_lines / threads as u64) as usize,
        advance: &advance,
    };
    let against = Corpus::load(&files[..*first], reading(true), threads)?;
    let corpus = Corpus::load(work.corpus(), reading(false), threads)?;
    let loaded = || against.loaded.iter().chain(&corpus.loaded);
    let for_documents = loaded().map(Loaded::count).sum::<usize>() as u64 * FOR_DOCUMENT;
    require(for_documents + with_samples(read.load(Relaxed)) <= room)?;
    let (others, documents) = (against.documents()?, corpus.documents()?);
    let mut all = others.iter().chain(&documents);
    let tallies: Vec<_> = loaded().map(|loaded| tally(loaded, &mut all, query.min_len)).collect();
    let text = tallies.iter().map(|tally| tally.bytes).sum::<u64>();

    let mut options = Options::new().keep(query.keep()).threads(threads);
    options.room = Some((room - for_documents - text) as usize);
    if query.against_field.is_some() {
        options = options.against(&others);
    }
    host.step("searching", Some(2 * text));
    let mut repeats = find(&documents, query.min_len, options, |more| host.advance(more))?;
    repeats.shrink_to_fit();
    let ends = corpus.loaded.iter().scan(0, |end, loaded| {
        *end += loaded.count();
        Some(*end)
    });
    Ok((Held { repeats, firsts: std::iter::once(0).chain(ends).collect() }, tallies))
}

/// That of a file, whose documents are the next of `all`.
fn tally<'a>(loaded: &Loaded, all: impl Iterator<Item = &'a &'a [u8]>, min_len: usize) -> Tally {
    let first_bad = loaded.first_bad.as_ref();
    let mut tally = Tally {
        bad_lines: loaded.bad_lines as u64,
        first_bad: first_bad.map(|(line, fault)| (*line as u64, fault.to_string()).into()),
        ..Tally::default()
    };
    all.take(loaded.count()).for_each(|text| tally.add_document(text.len() as u64, min_len));
    tally
}
