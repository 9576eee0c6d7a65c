//! Leading a job through its stages, from the start or from where it was left.

use std::path::{Path, PathBuf, absolute};

use anyhow::{Result, ensure};

use super::folder::{DRAFT, Folder, JOB, is_begun};
use super::layout::Layout;
use super::lock::Lock;
use super::plan::{Plan, Stage};
use super::records::{Export, Request};
use super::sizes::Sizes;
use super::stored::{self, Stored};
use super::task::Task;
use super::ticket::Ticket;
use super::{join, planning, sections, stages, write};
use crate::cli::repeats::budget::{Budget, MIB};
use crate::cli::repeats::documents::Tally;
use crate::cli::repeats::host::Host;
use crate::cli::repeats::request::Means;
use crate::cli::repeats::spans::Spans;
use crate::cli::repeats::summary::Changes;
use crate::cli::repeats::work::Work;
use crate::cli::repeats::{disk, machine};
use crate::cli::threads;

pub struct Job<'a> {
    work: &'a Work,
    host: &'a dyn Host,
    budget: Budget,
    layout: Layout,
    plan: Plan,
    folder: Folder,
    lasting: Option<Lasting>,
}

/// What a job has if its files outlast the process.
struct Lasting {
    /// It is absolute.
    work_dir: PathBuf,
    token: u64,
    lock: Lock,
}

impl<'a> Job<'a> {
    /// Does all stages but the last.
    pub fn search(
        work: &'a Work,
        means: &Means,
        budget: Budget,
        host: &'a dyn Host,
    ) -> Result<Self> {
        let new_layout = || {
            let layout = Layout::new(work, means, budget, host)?;
            disk::require_for_work(work, first_estimate(work, &layout))?;
            disk::require_for_outputs(work, 1.0).map(|()| layout)
        };
        // What has come through a pipe cannot be told from what comes the next time.
        let is_repeatable = work.files.iter().all(|file| file.copy.is_none());
        let (layout, folder, lasting) = match means.work_dir.as_deref().filter(|_| is_repeatable) {
            Some(work_dir) if is_begun(means) => take_up(work, work_dir, budget)?,
            Some(work_dir) => begin(work, work_dir, new_layout()?, means)?,
            None => {
                let layout = new_layout()?;
                machine::allow_open_files(4 * layout.width as u64 + 8 * budget.threads as u64 + 64);
                (layout, Folder::unnamed(work.scratch.clone()), None)
            }
        };
        let latest = Stage::ALL.iter().rfind(|stage| folder.has(&stage.plan()));
        let plan = latest.map_or(Ok(Plan::default()), |stage| folder.load(&stage.plan()))?;
        let mut job = Self { work, host, budget, layout, plan, folder, lasting };
        loop {
            let stage = job.plan.stage;
            if job.lasting.is_some() && !job.folder.has(&stage.plan()) {
                job.folder.save(&stage.plan(), &job.plan)?;
            }
            job.folder.remove(|name| stage.is_past(name))?;
            if stage == Stage::Write {
                return Ok(job);
            }
            job.run_stage(job.layout.memory)?;
            job.plan = planning::next(job.task(0, 1))?;
        }
    }

    fn task(&self, number: usize, threads: usize) -> Task<'_> {
        let Self { work, host, layout, plan, folder, .. } = self;
        Task { work, layout, plan, folder, host: *host, number, threads }
    }

    /// Has the tasks done that are not, each of which takes so much `memory`.
    fn run_stage(&self, memory: u64) -> Result<()> {
        let mut open = Vec::new();
        for number in 0..stages::count(self.task(0, 1)) {
            open.extend((!stages::is_done(self.task(number, 1))?).then_some(number));
        }
        let (name, amount) = stages::step(self.task(0, 1));
        self.host.step(name, amount);
        if let (Some(executor), Some(lasting)) = (self.host.executor(), &self.lasting) {
            let ticket = |number| Ticket {
                version: stored::version(),
                work_dir: lasting.work_dir.clone().into(),
                token: lasting.token,
                stage: self.plan.stage,
                number,
            };
            executor
                .run(open.into_iter().map(|number| sections::encode(&ticket(number))).collect())?;
            self.folder.refresh();
            return Ok(());
        }
        let at_once = self.budget.threads_with(memory);
        let each = (at_once / open.len().max(1)).max(1);
        threads::map(open.into_iter(), at_once, |number| stages::run(self.task(number, each)))
            .map(drop)
    }

    /// One for each file.
    pub fn tallies(&self) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); self.work.files.len()];
        let parts = self.layout.parts.iter().zip(&self.plan.surveyed.tallies);
        parts.for_each(|(part, tally)| tallies[part.file].add(tally));
        tallies
    }

    pub fn spans(&self, file: usize) -> Result<Spans<'_>> {
        join::spans(&self.layout, &self.plan, &self.folder, file)
    }

    /// Does the last stage, whose tasks take so much `memory` beside their lines.
    pub fn write(&self, memory: u64) -> Result<Vec<Changes>> {
        self.run_stage(memory + self.layout.room as u64 / 8)?;
        let notes =
            (0..self.layout.sources.len()).map(|task| self.folder.load(&Stage::Write.file(task)));
        notes.map(|note| note.map(|note: write::Note| note.changes)).collect()
    }

    /// Removes its files. What is left of them if that is cut short is no job.
    pub fn remove(self) -> Result<()> {
        self.folder.remove(|name| name == JOB)?;
        self.folder.remove(|_| true)?;
        self.lasting.into_iter().for_each(|lasting| lasting.lock.remove_folder());
        Ok(())
    }
}

/// The bytes of the exports, and of requests for half of them. The stretches are estimated once those are known.
fn first_estimate(work: &Work, layout: &Layout) -> u64 {
    let samples = layout.text / Sizes::new(layout.room, work.query.min_len).shape.spacing() as u64;
    samples * (size_of::<Export>() + size_of::<Request>() / 2) as u64
}

type Opened = (Layout, Folder, Option<Lasting>);

fn opened(stored: Stored, work_dir: &Path, lock: Lock) -> Result<Opened> {
    let (token, folder) = (stored.token, Folder::named(work_dir, stored.token));
    Ok((stored.layout, folder, Some(Lasting { work_dir: absolute(work_dir)?, token, lock })))
}

fn begin(work: &Work, work_dir: &Path, layout: Layout, means: &Means) -> Result<Opened> {
    let (lock, stored) = (Lock::take(work_dir)?, Stored::new(work, layout)?);
    ensure!(!is_begun(means), stored::refusal(work_dir, "it has just begun"));
    let folder = Folder::named(work_dir, stored.token);
    folder.remove(|_| true)?;
    folder.save(JOB, &stored)?;
    opened(stored, work_dir, lock)
}

fn take_up(work: &Work, work_dir: &Path, budget: Budget) -> Result<Opened> {
    let (lock, stored) = (Lock::take(work_dir)?, Stored::load(work_dir)?);
    stored.check(work, work_dir)?;
    let least = budget.whole_for(stored.layout.memory).div_ceil(MIB);
    ensure!(
        stored.layout.memory <= budget.free(),
        stored::refusal(work_dir, &format!("its tasks need a --memory of {least}M"))
    );
    Folder::named(work_dir, stored.token).remove(|name| name.starts_with(DRAFT))?;
    opened(stored, work_dir, lock)
}
