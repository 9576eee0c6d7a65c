//! All samples, divided by the hashes of their contexts into buckets that fit the processor's cache.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::Range;

use super::corpus::Corpus;
use super::entry::Layout;
use super::samples::{Sample, Sampler};
use super::shape::Shape;
use crate::base::arch::vector::Isa;
use crate::base::arch::{Cpu, Kernel};
use crate::base::bits::{NoRoom, OrBug, Workspace, clamp};
use crate::base::error::Error;
use crate::base::progress::{Crew, Halt};
use crate::base::text::long_hash;

/// About the samples in a bucket, until there are this many buckets.
const LOAD: u64 = 1 << 13;
const MOST_BUCKETS: u64 = 1 << 14;

/// About the least samples of a task: in all, and for each bucket.
const TASK: u64 = 1 << 14;
const TASK_LOAD: u64 = 64;

/// A piece of this many bytes is still in the processor's cache when its contexts are hashed.
const PIECE: usize = 1 << 17;

/// The entries of one task, by their buckets.
#[derive(Default)]
struct Sheaf {
    entries: Vec<u64>,
    /// Where each bucket ends among them.
    ends: Vec<usize>,
}

impl Sheaf {
    fn bucket(&self, number: usize) -> &[u64] {
        let start = number.checked_sub(1).map_or(Some(0), |before| self.ends.get(before).copied());
        self.entries.get(start.or_bug()..self.ends.get(number).copied().or_bug()).or_bug()
    }
}

pub(super) struct Buckets {
    pub(super) layout: Layout,
    count: usize,
    sheaves: Vec<Sheaf>,
}

/// A thread's entries in the order of the text, and the bucket of each.
#[derive(Default)]
struct Unsorted {
    entries: Vec<u64>,
    buckets: Vec<u16>,
}

/// Hashes the contexts of the `samples` of a `text`, which starts at the position `origin`.
struct Hashing<'a> {
    text: &'a [u8],
    origin: u64,
    samples: &'a [Sample],
    context: usize,
    table: &'a Buckets,
    out: &'a mut Unsorted,
}

impl Kernel for Hashing<'_> {
    type Output = Result<(), NoRoom>;

    #[inline(always)]
    fn run<I: Isa>(self, _: I) -> Self::Output {
        let Self { text, origin, samples, context, table, out: Unsorted { entries, buckets } } =
            self;
        let (layout, mask, done) = (table.layout, (table.count - 1) as u16, entries.len());
        Workspace::reserve(entries, samples.len())
            .and(Workspace::reserve(buckets, samples.len()))?;
        entries.resize(done + samples.len(), 0);
        buckets.resize(done + samples.len(), 0);
        let places =
            entries.get_mut(done..).or_bug().iter_mut().zip(buckets.get_mut(done..).or_bug());
        for ((entry, bucket), &Sample { at, reach }) in places.zip(samples) {
            let hash = long_hash::of_bytes(text.get(at..at + context).or_bug());
            (*entry, *bucket) = (layout.entry(hash, origin + at as u64, reach), hash as u16 & mask);
        }
        Ok(())
    }
}

/// A thread's room for one bucket at a time.
#[derive(Default)]
pub(super) struct Room {
    entries: Vec<u64>,
    /// Bits for the keys that were seen, and for those that were seen twice.
    seen: Vec<[u32; 2]>,
}

impl Buckets {
    /// Samples the `corpus`, and advances the `crew` by its length.
    pub(super) fn fill(corpus: &Corpus<'_>, shape: Shape, crew: Crew<'_>) -> Result<Self, Halt> {
        let (len, spacing) = (corpus.len(), shape.spacing() as u64);
        let count = (len / spacing / LOAD).next_power_of_two().min(MOST_BUCKETS);
        let task_len = TASK.max(TASK_LOAD * count).saturating_mul(spacing);
        let layout = Layout::new(len, shape);
        let (table, cpu) =
            (Self { layout, count: count as usize, sheaves: Vec::new() }, Cpu::new(None)?);

        let mut sheaves =
            Workspace::collect((0..clamp(len.div_ceil(task_len))).map(|_| Sheaf::default()))?;
        let new_state = <(Sampler, Unsorted)>::default;
        crew.each(sheaves.iter_mut().enumerate(), new_state, |(sampler, out), (number, sheaf)| {
            let start = number as u64 * task_len;
            let positions = start..len.min(start.saturating_add(task_len));
            for (text, origin) in pieces(corpus, positions.clone(), shape) {
                let samples = sampler.samples(text, shape)?;
                cpu.run(Hashing {
                    text,
                    origin,
                    samples,
                    context: shape.context,
                    table: &table,
                    out,
                })?;
            }
            *sheaf = out.drain_sorted(table.count)?;
            crew.advance((positions.end - positions.start) as usize)
        })?;
        Ok(Self { sheaves, ..table })
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// All entries, in parts that each belong to a short stretch of the corpus.
    pub(super) fn entries(&self) -> impl Iterator<Item = &[u64]> {
        self.sheaves.iter().map(|sheaf| &sheaf.entries[..])
    }

    /// The number of all entries.
    pub(super) fn len(&self) -> usize {
        self.entries().map(<[u64]>::len).sum()
    }

    /// The number of entries in the fullest bucket.
    pub(super) fn largest(&self) -> usize {
        let len = |bucket| self.sheaves.iter().map(|sheaf| sheaf.bucket(bucket).len()).sum();
        (0..self.count).map(len).max().or_bug()
    }

    /// A bucket's share of `len`. Those of all add up to it.
    pub(super) fn share(&self, bucket: usize, len: u64) -> usize {
        clamp((len + bucket as u64) / self.count as u64)
    }

    /// The entries of a `bucket` whose key another one has too, sorted.
    pub(super) fn recurring<'a>(
        &self,
        bucket: usize,
        Room { entries, seen }: &'a mut Room,
    ) -> Result<&'a [u64], Error> {
        entries.clear();
        for part in self.sheaves.iter().map(|sheaf| sheaf.bucket(bucket)) {
            Workspace::reserve(entries, part.len())?;
            entries.extend_from_slice(part);
        }
        // Most keys occur once. A filter with 32 bits for each drops nearly all of those, and never branches.
        let word_bits = (entries.len() + 1).next_power_of_two().ilog2().clamp(1, 24);
        seen.clear();
        Workspace::reserve(seen, 1 << word_bits)?;
        seen.resize(1 << word_bits, [0; 2]);
        let place = |entry: u64| {
            let top = self.layout.key(entry) >> (59 - word_bits);
            ((top >> 5) as usize, 1 << (top % 32))
        };
        for (word, bit) in entries.iter().copied().map(place) {
            if let Some([once, twice]) = seen.get_mut(word).none_is_bug() {
                *twice |= *once & bit;
                *once |= bit;
            }
        }
        retain(entries, |_, entry, _| {
            let (word, bit) = place(entry);
            seen.get(word).none_is_bug().is_some_and(|[_, twice]| twice & bit != 0)
        });

        entries.sort_unstable();
        // Of a sample that two pieces have given, the one with the greater reach comes last.
        let (key, position) = (|entry| self.layout.key(entry), |entry| self.layout.position(entry));
        retain(entries, |_, entry, after| position(entry) != position(after));
        retain(entries, |before, entry, after| {
            (key(before) == key(entry)) | (key(after) == key(entry))
        });
        Ok(entries)
    }
}

/// Keeps the entries that are `wanted`, with no branch. That also gets the one before and the one after, or at the
/// ends a number with no bit in common.
#[inline(always)]
pub(super) fn retain(entries: &mut Vec<u64>, wanted: impl Fn(u64, u64, u64) -> bool) {
    let (mut kept, mut before) = (0, !entries.first().copied().unwrap_or(0));
    for at in 0..entries.len() {
        let entry = entries.get(at).copied().or_bug();
        let after = entries.get(at + 1).copied().unwrap_or(!entry);
        entries.get_mut(kept).none_is_bug().into_iter().for_each(|place| *place = entry);
        kept += usize::from(wanted(before, entry, after));
        before = entry;
    }
    entries.truncate(kept);
}

/// The windows that start at these `positions`, as pieces of documents, each with its position.
fn pieces<'a>(
    corpus: &Corpus<'a>,
    positions: Range<u64>,
    shape: Shape,
) -> impl Iterator<Item = (&'a [u8], u64)> {
    let step = PIECE.max(shape.window.saturating_mul(32));
    corpus.within(positions.clone()).flat_map(move |(document, origin)| {
        let windows = document.len().saturating_sub(shape.window - 1);
        let (start, end) = (
            positions.start.saturating_sub(origin) as usize,
            clamp(positions.end - origin).min(windows),
        );
        (start..end).step_by(step).map(move |at| {
            let last = end.min(at.saturating_add(step)) - 1;
            (document.get(at..last + shape.window).or_bug(), origin + at as u64)
        })
    })
}

impl Unsorted {
    fn drain_sorted(&mut self, count: usize) -> Result<Sheaf, NoRoom> {
        let mut ends = Workspace::collect(repeat_n(0, count))?;
        for &bucket in &self.buckets {
            ends.get_mut(usize::from(bucket)).none_is_bug().into_iter().for_each(|size| *size += 1);
        }
        // Each starts as its bucket's start, and moves on with each entry.
        ends.iter_mut().fold(0, |start, size| start + core::mem::replace(size, start));
        let mut entries = Workspace::collect(repeat_n(0, self.entries.len()))?;
        for (entry, bucket) in self.entries.drain(..).zip(self.buckets.drain(..)) {
            if let Some(end) = ends.get_mut(usize::from(bucket)).none_is_bug() {
                entries.get_mut(*end).none_is_bug().into_iter().for_each(|place| *place = entry);
                *end += 1;
            }
        }
        Ok(Sheaf { entries, ends })
    }
}
