//! Work on a few items at once.

use std::thread;

use anyhow::{Result, anyhow};

/// Calls `work` with each item and its number, each on a thread of its own.
pub fn for_each<T: Send>(
    items: &mut [T],
    work: impl Fn(usize, &mut T) -> Result<()> + Sync,
) -> Result<()> {
    let work = &work;
    match items {
        [] => Ok(()),
        [only] => work(0, only),
        [first, rest @ ..] => thread::scope(|scope| {
            let spawn = |(item, number)| {
                thread::Builder::new().spawn_scoped(scope, move || work(number, item))
            };
            let workers: Vec<_> = rest.iter_mut().zip(1..).map(spawn).collect();
            work(0, first)?;
            workers.into_iter().try_for_each(|worker| {
                let failed = |error| anyhow!("cannot start a thread: {error}; try --threads 1");
                worker
                    .map_err(failed)?
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        }),
    }
}
