//! The scan and bitscan methods on short records. They are gathered into batches, which the other threads sample
//! while one writes the last round and reads the next.

use anyhow::Result;

use super::found::Found;
use super::scan_plan::Plan;
use super::sets::Sets;
use crate::cli::io::format::Format;
use crate::cli::io::input::{Input, Window};
use crate::cli::io::progress::Progress;
use crate::cli::{memory, threads};
use crate::set::Digest;

/// The batches of a round, for each thread. Several let the threads end together.
const BATCHES: usize = 3;

struct Short {
    name_len: usize,
    len: usize,
    /// Its offsets that are not printed.
    offsets: usize,
}

#[derive(Default)]
struct Batch {
    /// Each record's name and text.
    bytes: Vec<u8>,
    records: Vec<Short>,
    found: Found,
}

/// Why no further batch is filled.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    End,
    LongRecord,
}

impl Batch {
    fn fill(&mut self, input: &mut Input, limit: usize) -> Result<Option<Stop>> {
        while self.bytes.len() + size_of_val(&self.records[..]) < limit {
            if !input.advance()? {
                return Ok(Some(Stop::End));
            }
            let (before, name_len) = (self.bytes.len(), input.name().len());
            self.bytes.try_reserve(name_len)?;
            self.bytes.extend_from_slice(input.name());
            match input.window(0, limit)? {
                Window::Held(text) if text.len() < limit => {
                    self.bytes.try_reserve(text.len())?;
                    self.bytes.extend_from_slice(text);
                    let record = Short { name_len, len: text.len(), offsets: 0 };
                    memory::push(&mut self.records, record)?;
                }
                _ => {
                    self.bytes.truncate(before);
                    return Ok(Some(Stop::LongRecord));
                }
            }
        }
        Ok(None)
    }

    fn sample(&mut self, plan: &Plan<'_>) -> Result<()> {
        let printer = plan.printer.filter(|printer| {
            split(&self.bytes, &mut self.records).all(|(name, ..)| printer.takes(name))
        });
        for (name, text, offsets) in split(&self.bytes, &mut self.records) {
            let before = self.found.offsets.len();
            plan.sample_block(text, 0..text.len(), &mut self.found)?;
            printer.iter().try_for_each(|printer| self.found.print(printer, name, 0))?;
            *offsets = self.found.offsets.len() - before;
        }
        Ok(())
    }

    /// Passes the records on, and leaves none.
    fn write(&mut self, plan: &Plan<'_>, sets: &mut Sets, progress: &Progress) -> Result<()> {
        let (mut found, mut symbols) = (self.found.drain(), 0);
        for (name, text, &mut offsets) in split(&self.bytes, &mut self.records) {
            sets.begin(name)?;
            found
                .by_ref()
                .take(offsets)
                .try_for_each(|(at, set, key)| sets.push_seed(set, at as u64, key))?;
            let digest = if sets.format() == Format::Tsy { Digest::of(text) } else { 0 };
            sets.end_all(text.len() as u64, digest, &plan.rules)?;
            symbols += text.len();
        }
        drop(found);
        progress.advance(symbols);
        self.bytes.clear();
        self.records.clear();
        self.found.write_lines(sets)
    }
}

/// Each record's name, text and number of offsets.
fn split<'a>(
    mut bytes: &'a [u8],
    records: &'a mut [Short],
) -> impl Iterator<Item = (&'a [u8], &'a [u8], &'a mut usize)> {
    records.iter_mut().map(move |Short { name_len, len, offsets }| {
        let record;
        (record, bytes) = bytes.split_at(*name_len + *len);
        let (name, text) = record.split_at(*name_len);
        (name, text, offsets)
    })
}

/// The batches of two rounds.
#[derive(Default)]
pub struct Reads([Vec<Batch>; 2]);

impl Reads {
    /// Samples the next records as long as they are short. Says whether `input` then stands at the
    /// start of a long one.
    pub fn sample(
        &mut self,
        plan: &Plan<'_>,
        input: &mut Input,
        sets: &mut Sets,
        progress: &Progress,
    ) -> Result<bool> {
        let [mut busy, mut idle] = self.0.each_mut();
        let (mut stop, mut counts) = (None, [0, 0]);
        while stop.is_none() || counts != [0, 0] {
            let [sampled, written] = counts;
            let sample = |batch: &mut Batch| batch.sample(plan);
            let filled = threads::share(&mut busy[..sampled], plan.threads, sample, || {
                idle[..written]
                    .iter_mut()
                    .try_for_each(|batch| batch.write(plan, sets, progress))?;
                let mut filled = 0;
                while stop.is_none() && filled < BATCHES * plan.threads {
                    idle.resize_with(idle.len().max(filled + 1), Batch::default);
                    stop = idle[filled].fill(input, plan.batch)?;
                    filled += usize::from(!idle[filled].records.is_empty());
                }
                Ok(filled)
            })?;
            (busy, idle, counts) = (idle, busy, [filled, sampled]);
        }
        Ok(stop == Some(Stop::LongRecord))
    }
}
