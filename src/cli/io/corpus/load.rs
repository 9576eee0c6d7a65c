//! Reading the documents of one file into memory.

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use memmap2::Mmap;

use super::files::File;
use super::kind::Kind;
use super::records::each_stretch_of_records;
use super::store::{Span, Store};
use crate::base::bits::threads::try_share;
use crate::cli::io::input::MOST_MAPPED;
use crate::cli::io::jsonl::{Batch, Batches, Fault, Fields, PADDING};
use crate::cli::memory::push;

/// A raw file of this size is mapped, or keeps the vector that it is read into.
const LARGE: usize = 1 << 22;

/// How files are read.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub fields: Fields<'a>,
    /// A line with no document counts as an empty one, and is no error.
    pub skips_bad: bool,
    /// A line of much more fails, as if memory were exhausted.
    pub longest_line: usize,
    /// It hears of each further amount of bytes, and may end the reading.
    pub advance: &'a (dyn Fn(usize) -> Result<()> + Sync),
}

enum Bytes {
    Stored(Span),
    Owned(Vec<u8>),
    Mapped(Mmap),
}

/// Documents that lie side by side.
pub(super) struct Part {
    bytes: Bytes,
    /// Where each ends.
    ends: Vec<usize>,
}

impl Part {
    pub(super) fn documents<'a>(&'a self, stores: &'a [Store]) -> impl Iterator<Item = &'a [u8]> {
        let bytes = match &self.bytes {
            Bytes::Stored(span) => span.of(stores),
            Bytes::Owned(bytes) => bytes,
            Bytes::Mapped(map) => &map[..],
        };
        self.ends.iter().scan(0, |start, &end| Some(&bytes[std::mem::replace(start, end)..end]))
    }
}

/// A file that is read.
#[derive(Default)]
pub struct Loaded {
    pub bad_lines: usize,
    /// The number of the first bad line, from 1, and what is wrong with it.
    pub first_bad: Option<(usize, Fault)>,
    pub(super) parts: Vec<Part>,
}

impl Loaded {
    /// The number of its documents, with an empty one for each bad line.
    pub fn count(&self) -> usize {
        self.parts.iter().map(|part| part.ends.len()).sum()
    }
}

/// Reads `file` on a thread for each of the `stores`.
pub(super) fn load(file: &File, reading: Reading<'_>, stores: &mut [Store]) -> Result<Loaded> {
    let part = match file.kind {
        Kind::Jsonl => return lines(file, reading, stores).with_context(|| file.label()),
        Kind::Fasta | Kind::Fastq => sequences(file, reading)?,
        Kind::Raw => whole(file, reading, &mut stores[0]).with_context(|| file.label())?,
        Kind::Auto | Kind::Parquet => {
            unreachable!("the caller has identified it, and reads tables")
        }
    };
    Ok(Loaded { parts: vec![part], ..Loaded::default() })
}

fn whole(file: &File, reading: Reading<'_>, store: &mut Store) -> Result<Part> {
    static MAPPED: AtomicUsize = AtomicUsize::new(0);
    let mut contents = file.contents()?;
    if let Some(file) = contents.regular()
        && file.len() >= LARGE as u64
        && MAPPED.fetch_add(1, Relaxed) < MOST_MAPPED
    {
        let map = file.map_whole()?;
        (reading.advance)(map.len())?;
        return Ok(Part { ends: vec![map.len()], bytes: Bytes::Mapped(map) });
    }
    let mut bytes = Vec::new();
    while let more @ 1.. = contents.reader().take(LARGE as u64).read_to_end(&mut bytes)? {
        (reading.advance)(more)?;
    }
    let ends = vec![bytes.len()];
    if bytes.len() >= LARGE {
        return Ok(Part { ends, bytes: Bytes::Owned(bytes) });
    }
    store.room(bytes.len())?.copy_from_slice(&bytes);
    Ok(Part { ends, bytes: Bytes::Stored(store.keep(bytes.len())) })
}

fn sequences(file: &File, reading: Reading<'_>) -> Result<Part> {
    let (mut bytes, mut ends) = (Vec::new(), Vec::new());
    each_stretch_of_records(file, |letters, is_last| {
        bytes.try_reserve(letters.len())?;
        bytes.extend_from_slice(letters);
        if is_last {
            push(&mut ends, bytes.len())?;
        }
        (reading.advance)(letters.len())
    })?;
    Ok(Part { bytes: Bytes::Owned(bytes), ends })
}

/// A batch of JSONL.
struct Parsed {
    part: Part,
    lines: usize,
    bad_lines: usize,
    /// Its line counts within the batch.
    first_bad: Option<(usize, Fault)>,
}

fn parse(batch: &Batch, reading: Reading<'_>, store: &mut Store) -> Result<Parsed> {
    let room = store.room(batch.size() + PADDING)?;
    let (mut ends, mut used, mut lines, mut bad_lines, mut first_bad) = (Vec::new(), 0, 0, 0, None);
    for line in batch.lines() {
        lines += 1;
        if line.is_blank() {
            continue;
        }
        match line.parse(reading.fields, &mut room[used..]) {
            Ok(object) => used += object.len,
            Err(fault) => {
                bad_lines += 1;
                if first_bad.is_none() || reading.skips_bad && matches!(fault, Fault::Taken(_)) {
                    first_bad = Some((lines, fault));
                }
            }
        }
        push(&mut ends, used)?;
    }
    Ok(Parsed {
        part: Part { bytes: Bytes::Stored(store.keep(used)), ends },
        lines,
        bad_lines,
        first_bad,
    })
}

fn lines(file: &File, reading: Reading<'_>, stores: &mut [Store]) -> Result<Loaded> {
    let (mut contents, mut loaded) = (file.contents()?, Loaded::default());
    let batches = Batches::new(contents.reader(), reading.longest_line).enumerate();
    let done = Mutex::new(Vec::new());
    // After a failure, all batches before it still get done. So the first one is known whatever the threads.
    let work = |store: &mut &mut Store, (number, batch): (usize, std::io::Result<Batch>)| {
        let parsed = batch.map_err(Into::into).and_then(|batch| {
            (reading.advance)(batch.size())?;
            parse(&batch, reading, store)
        });
        let goes_on =
            parsed.as_ref().is_ok_and(|parsed| parsed.bad_lines == 0 || reading.skips_bad);
        done.lock().unwrap_or_else(PoisonError::into_inner).push((number, parsed));
        goes_on.then_some(()).ok_or(())
    };
    let _ = try_share(stores.iter_mut(), batches, work, || Ok(()));
    let (mut done, mut lines) = (done.into_inner().unwrap_or_else(PoisonError::into_inner), 0);
    done.sort_unstable_by_key(|&(number, _)| number);
    for (_, parsed) in done {
        let parsed = parsed?;
        if let Some((line, fault)) = parsed.first_bad {
            let line = lines + line;
            fault.check(reading.skips_bad, || Ok(line as u64))?;
            loaded.first_bad.get_or_insert((line, fault));
        }
        (lines, loaded.bad_lines) = (lines + parsed.lines, loaded.bad_lines + parsed.bad_lines);
        loaded.parts.push(parsed.part);
    }
    Ok(loaded)
}
