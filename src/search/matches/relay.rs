//! Searching on several threads, and reporting the matches in the order that one thread would.

use core::ops::{ControlFlow, Range};

use super::Match;
use super::joined::Joined;
use super::prepared::Prepared;
use super::search::{MatchSink, Searcher};
use super::strand::Strand;
use super::tasks::Tasks;
use crate::base::error::Error;
use crate::base::progress::{self, Crew, Halt, Job};

/// Searches all of `query`, as [`Reference::maximal_with`] says.
///
/// [`Reference::maximal_with`]: super::Reference::maximal_with
pub(super) fn search<B, const BITS: u32, const WORD: u32>(
    reference: &Prepared<'_, BITS, WORD>,
    query: &[Strand<'_, BITS, WORD>],
    threads: usize,
    mut found: impl FnMut(Match) -> ControlFlow<B>,
    mut progress: impl FnMut(f64) -> ControlFlow<B>,
) -> Result<Option<B>, Error> {
    let query = &Joined::of_strands(query)?;
    let new_worker = || {
        let mut search = Searcher::new(reference);
        move |task, found: &mut MatchSink<'_>| search.run(query, task, found)
    };
    let listener = |event| match event {
        Event::Found(one) => found(one),
        Event::Reached(position) => progress(position as f64 / query.end() as f64),
    };
    let tasks = Tasks::new(query.end(), reference.lmers.len);
    let flow =
        progress::run(Crew::unwatched(threads), listener, |job| run(tasks, new_worker, job))?;
    Ok(flow.break_value().flatten())
}

enum Event {
    Found(Match),
    /// All matches that start before this position of the query have been reported.
    Reached(usize),
}

/// Does all `tasks`, with a worker from `new_worker` on each thread.
fn run<W: FnMut(Range<usize>, &mut MatchSink<'_>) -> Result<(), Halt>>(
    tasks: Tasks,
    new_worker: impl Fn() -> W + Sync,
    job: &mut Job<'_, Event>,
) -> Result<(), Halt> {
    match super::tasks::workers(job.crew.threads, tasks.iter().len()) {
        #[cfg(feature = "parallel")]
        workers @ 2.. => parallel::run(tasks, workers, new_worker, job),
        _ => {
            let mut worker = new_worker();
            tasks.iter().try_for_each(|task| {
                worker(task.clone(), &mut |one| job.report(Event::Found(one)))?;
                job.report(Event::Reached(task.end))
            })
        }
    }
}

/// The threads take turns at the tasks. The caller's is the first, and also empties the others'
/// queues, whose length bounds the memory.
#[cfg(feature = "parallel")]
mod parallel {
    use alloc::vec::Vec;
    use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

    use super::{Error, Event, Halt, Job, MatchSink, Range, Tasks};
    use crate::base::bits::{Workspace, threads};
    use crate::search::matches::Match;

    /// The matches in a full parcel. A shorter one ends its task.
    const PARCEL: usize = 1024;

    /// The most parcels that wait in one thread's queue.
    const QUEUE: usize = 16;

    type Parcel = Result<Vec<Match>, Error>;

    pub(super) fn run<W: FnMut(Range<usize>, &mut MatchSink<'_>) -> Result<(), Halt>>(
        tasks: Tasks,
        workers: usize,
        new_worker: impl Fn() -> W + Sync,
        job: &mut Job<'_, Event>,
    ) -> Result<(), Halt> {
        // A queue for each thread but the caller's.
        let (mut senders, mut queues) = (Vec::new(), Vec::new());
        for turn in 1..workers {
            let (sender, receiver) = sync_channel(QUEUE);
            Workspace::push(&mut senders, (turn, sender))?;
            Workspace::push(&mut queues, receiver)?;
        }
        let help = |(turn, sender)| {
            send(tasks.iter().skip(turn).step_by(workers), new_worker(), &sender);
        };
        threads::beside(senders.into_iter(), help, |started| {
            // Owning the queues drops them on return, which stops the other threads.
            let (mut queues, mut worker) = (queues, new_worker());
            queues.truncate(started);
            for (task, turn) in tasks.iter().zip((0..workers).cycle()) {
                let found = &mut |one| job.report(Event::Found(one));
                match queues.get(turn.wrapping_sub(1)) {
                    Some(queue) => receive(queue, found)?,
                    None => worker(task.clone(), found)?,
                }
                job.report(Event::Reached(task.end))?;
            }
            Ok(())
        })
    }

    /// Searches its share of the tasks, until memory runs out or the receiver is dropped.
    fn send(
        mut tasks: impl Iterator<Item = Range<usize>>,
        mut worker: impl FnMut(Range<usize>, &mut MatchSink<'_>) -> Result<(), Halt>,
        queue: &SyncSender<Parcel>,
    ) {
        let post = |parcel: Vec<Match>| queue.send(Ok(parcel)).map_err(|_| Halt::Stopped(()));
        let outcome = tasks.try_for_each(|task| {
            let mut parcel = Vec::new();
            worker(task, &mut |found| {
                Workspace::push(&mut parcel, found)?;
                if parcel.len() == PARCEL { post(core::mem::take(&mut parcel)) } else { Ok(()) }
            })?;
            post(parcel)
        });
        if let Err(Halt::Failed(error)) = outcome {
            let _ = queue.send(Err(error));
        }
    }

    /// Hands on the matches of one task.
    fn receive(queue: &Receiver<Parcel>, found: &mut MatchSink<'_>) -> Result<(), Halt> {
        for parcel in queue {
            let parcel = parcel?;
            parcel.iter().try_for_each(|&one| found(one))?;
            if parcel.len() < PARCEL {
                break;
            }
        }
        Ok(())
    }
}
