//! The thin and classic methods: one index for each record, asked for every tau.
//!
//! A long record has all threads to itself. Short ones are gathered into a batch for each thread.

use anyhow::Result;

use super::args::{Args, Cut};
use super::long_record;
use super::sampler::{Sampler, keeper};
use super::sets::Sets;
use crate::cli::io::format::Format;
use crate::cli::io::input::{Input, Record};
use crate::cli::io::progress::Progress;
use crate::cli::{memory, threads};
use crate::{Bytes, Index, Options, Rule, Workspace};

/// The least symbols of a long record, and the bytes that fill a batch.
const LONG: usize = 1 << 18;

/// Short records, and then their sets.
#[derive(Default)]
struct Batch {
    /// Each record's name and text.
    bytes: Vec<u8>,
    /// The lengths of those two.
    records: Vec<(usize, usize)>,
    positions: Vec<u32>,
    /// Each record's sets in turn: the number of positions, and the rule.
    sets: Vec<(usize, Rule)>,
}

impl Batch {
    fn push(&mut self, record: &Record<'_>) -> Result<()> {
        self.bytes.try_reserve(record.name.len() + record.text.len())?;
        self.bytes.extend_from_slice(record.name);
        self.bytes.extend_from_slice(record.text);
        Ok(memory::push(&mut self.records, (record.name.len(), record.text.len()))?)
    }

    fn is_full(&self) -> bool {
        self.bytes.len() + size_of_val(&self.records[..]) >= LONG
    }

    fn sample(&mut self, sampler: &Sampler<'_>) -> Result<()> {
        let build = |text| Index::build(Bytes::new(text), sampler.options, Workspace::heap());
        let empty = build(b"")?;
        for (_, text) in split(&self.bytes, &self.records) {
            // A text with no context has the sets of the empty one.
            let has_context = sampler.taus.iter().any(|&tau| tau <= text.len() / 2);
            let index = has_context.then(|| build(text)).transpose()?;
            for &tau in sampler.taus {
                let set = index.as_ref().unwrap_or(&empty).sync_set_with(tau, sampler.method)?;
                let before = self.positions.len();
                let mut keeps = keeper(text, tau, sampler.skips_ambiguous);
                set.positions()
                    .filter(|&at| keeps(at))
                    .try_for_each(|at| memory::push(&mut self.positions, at as u32))?;
                memory::push(&mut self.sets, (self.positions.len() - before, set.rule()))?;
            }
        }
        Ok(())
    }

    fn write(&self, sampler: &Sampler<'_>, sets: &mut Sets) -> Result<()> {
        let mut positions = self.positions.iter();
        let found = self.sets.chunks(sampler.taus.len());
        for ((name, text), found) in split(&self.bytes, &self.records).zip(found) {
            let ending = sampler.ending(text);
            sets.begin(name)?;
            for (set, &(count, rule)) in found.iter().enumerate() {
                positions.by_ref().take(count).try_for_each(|&at| sets.push(set, at.into()))?;
                sets.end(set, ending(rule))?;
            }
        }
        Ok(())
    }
}

/// The names and texts of a batch.
fn split<'a>(
    mut bytes: &'a [u8],
    records: &[(usize, usize)],
) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
    records.iter().map(move |&(name_len, text_len)| {
        let record;
        (record, bytes) = bytes.split_at(name_len + text_len);
        record.split_at(name_len)
    })
}

/// Samples and writes all `batches`, and leaves none.
fn drain(
    batches: &mut Vec<Batch>,
    sampler: &Sampler<'_>,
    sets: &mut Sets,
    progress: &Progress,
) -> Result<()> {
    threads::for_each(batches, |_, batch| batch.sample(sampler))?;
    batches.drain(..).try_for_each(|batch| {
        progress.advance(batch.records.iter().map(|&(_, text_len)| text_len).sum());
        progress.make_way();
        batch.write(sampler, sets)
    })
}

pub fn sample(
    args: &Args,
    method: crate::Method,
    input: &mut Input,
    sets: &mut Sets,
    progress: &Progress,
) -> Result<()> {
    let options = Options::new().cut(match args.cut {
        Some(Cut::Greedy) => crate::Cut::Greedy,
        _ => crate::Cut::Hashed,
    });
    let sampler = Sampler {
        taus: &args.tau,
        method,
        options,
        needs_digest: sets.format() == Format::Tsy,
        skips_ambiguous: args.skip_ambiguous,
    };
    let (threads, mut batches) = (args.threads.get(), Vec::<Batch>::new());

    while let Some(record) = input.next_record()? {
        if !record.is_last && args.text.record.is_none() {
            sets.format().allow_several_records()?;
        }
        if record.text.len() >= LONG || args.transducer {
            drain(&mut batches, &sampler, sets, progress)?;
            long_record::sample(args, &record, &sampler, sets, progress)?;
            continue;
        }
        if batches.last().is_none_or(Batch::is_full) {
            if batches.len() == threads {
                drain(&mut batches, &sampler, sets, progress)?;
            }
            batches.push(Batch::default());
        }
        batches.last_mut().into_iter().try_for_each(|batch| batch.push(&record))?;
    }
    drain(&mut batches, &sampler, sets, progress)
}
