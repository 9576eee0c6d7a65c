//! The choice between a search in memory and one in passes, and what follows either.

use anyhow::{Result, ensure};

use super::budget::{self, Budget, MIB, THREAD};
use super::documents::{Reader, Tally};
use super::found::Found;
use super::host::Host;
use super::in_memory::{self, Held};
use super::passes::{self, Job};
use super::request::Means;
use super::spans::Spans;
use super::summary::{Changes, Summary};
use super::work::Work;
use super::{disk, rewrite};
use crate::cli::io::report::counted;
use crate::cli::threads;

enum Ranges<'a> {
    Held(Held),
    OnDisk(Box<Job<'a>>),
}

struct Searched<'a> {
    work: &'a Work,
    ranges: Ranges<'a>,
    /// One for each file of the corpus.
    tallies: Vec<Tally>,
    /// What is left beside the ranges.
    budget: Budget,
}

impl<'a> Searched<'a> {
    fn new(work: &'a mut Work, means: &Means, host: &'a dyn Host) -> Result<Self> {
        let has_executor = host.executor().is_some();
        ensure!(
            !has_executor || means.work_dir.is_some(),
            "an executor needs a --work-dir that all its workers share"
        );
        let budget = Budget::new(means, has_executor, &work.files);
        work.identify(budget, host)?;
        let work = &*work;
        budget.require(for_writer(work).max(passes::least_memory(work, 1)))?;

        let needs_passes = has_executor || means.room.is_some() || passes::is_begun(means);
        let held = (!needs_passes).then(|| in_memory::search(work, budget, host));
        let (ranges, mut tallies, budget) = match held.transpose()?.flatten() {
            Some((held, tallies)) => {
                let left = budget.without(held.size());
                (Ranges::Held(held), tallies, left)
            }
            None => {
                let job = Job::search(work, means, budget, host)?;
                let tallies = job.tallies();
                (Ranges::OnDisk(job.into()), tallies, budget)
            }
        };
        warn(work, &tallies, host);
        tallies.drain(..work.first);
        Ok(Self { work, ranges, tallies, budget })
    }

    fn spans(&self, file: usize) -> Result<Spans<'_>> {
        match &self.ranges {
            Ranges::Held(held) => held.spans(file),
            Ranges::OnDisk(job) => job.spans(self.work.first + file),
        }
    }

    /// Removes the work files.
    fn finish(self) -> Result<()> {
        match self.ranges {
            Ranges::Held(_) => Ok(()),
            Ranges::OnDisk(job) => job.remove(),
        }
    }
}

/// Searches the files, and gives `then` the result. If that fails, a job in a `work_dir` can go on from there.
pub fn search<T>(
    work: &mut Work,
    means: &Means,
    host: &dyn Host,
    then: impl FnOnce(&Found<'_>) -> Result<T>,
) -> Result<T> {
    let searched = Searched::new(work, means, host)?;
    let Searched { work, tallies, budget, .. } = &searched;
    let room = means.room.unwrap_or(budget.free().saturating_sub(THREAD) as usize);
    let outcome = then(&Found { work, host, tallies, spans: &|file| searched.spans(file), room })?;
    searched.finish().map(|()| outcome)
}

/// Searches the files, and writes their outputs.
pub fn dedup(work: &mut Work, means: &Means, host: &dyn Host) -> Result<Summary> {
    let searched = Searched::new(work, means, host)?;
    let Searched { work, ranges, tallies, budget } = &searched;
    let each = match ranges {
        Ranges::Held(held) => write_held(work, held, tallies, *budget, host)?,
        Ranges::OnDisk(job) => job.write(for_writer(work))?,
    };
    let mut changes = Changes::default();
    each.iter().for_each(|other| changes.add(other));
    let mut summary = Summary::new(work.query.min_len, work.corpus(), tallies, changes.repeated);
    summary.changes = Some([changes.cut_bytes, changes.emptied]);
    searched.finish().map(|()| summary)
}

/// The least memory of a thread that writes outputs.
fn for_writer(work: &Work) -> u64 {
    let files = &work.corpus()[..work.outputs.len()];
    THREAD + MIB + budget::to_decompress(files)[0] + budget::to_compress(files)
}

fn write_held(
    work: &Work,
    held: &Held,
    tallies: &[Tally],
    budget: Budget,
    host: &dyn Host,
) -> Result<Vec<Changes>> {
    let text = tallies.iter().map(|tally| tally.bytes).sum::<u64>();
    let cut = if work.query.mark.is_some() { 0 } else { held.repeated() };
    disk::require_for_outputs(work, 1.0 - cut as f64 / text.max(1) as f64)?;

    host.step("writing", Some(text));
    let threads = budget.threads_with(for_writer(work));
    let room = (budget.free() / threads as u64).saturating_sub(for_writer(work)) + MIB;
    let reader = Reader::new(work, host, room as usize);
    threads::map(0..tallies.len(), threads, |file| {
        rewrite::rewrite(reader, work.first + file, held.spans(file)?)
    })
}

fn warn(work: &Work, tallies: &[Tally], host: &dyn Host) {
    for files in [0..work.first, work.first..tallies.len()] {
        let (tallies, files) = (&tallies[files.clone()], &work.files[files]);
        let count = counted(tallies.iter().map(|tally| tally.bad_lines).sum(), "bad line");
        let mut each = files.iter().zip(tallies);
        if let Some((file, (line, fault))) =
            each.find_map(|(file, tally)| Some((file.label(), tally.first_bad.as_deref()?)))
        {
            host.warn(format!("{count} passed over; the first is line {line} of {file}: {fault}"));
        }
    }
    // A test whose questions are all too short would look as if it had not leaked.
    if let short @ 1.. = tallies[..work.first].iter().map(|tally| tally.short).sum() {
        host.warn(format!(
            "--against has {} of under {} bytes, which cannot be found with this --min-len",
            counted(short, "document"),
            work.query.min_len
        ));
    }
}
