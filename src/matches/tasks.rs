//! Cutting a side into tasks, and running them.

use alloc::vec::Vec;
use core::ops::Range;

use crate::bits::threads::share;
use crate::bits::{NoRoom, Workspace};

/// The least positions that are worth a task.
const TASK: usize = 1 << 18;

/// Cuts `positions` into tasks. Each also reads `min_len` symbols past its end, a small share.
pub(super) fn cut(positions: Range<usize>, min_len: usize) -> Result<Vec<Range<usize>>, NoRoom> {
    let (step, end) = (TASK.max(min_len.saturating_mul(16)), positions.end);
    let task = |start: usize| start..end.min(start.saturating_add(step));
    Workspace::collect(positions.step_by(step).map(task))
}

/// The results of `work` for all `tasks`, in order. A thread that fails does no further work.
pub(super) fn each<R: Default + Send>(
    tasks: &[Range<usize>],
    threads: usize,
    work: impl Fn(Range<usize>) -> Result<R, NoRoom> + Sync,
) -> Result<Vec<R>, NoRoom> {
    let mut results = Workspace::collect(tasks.iter().map(|_| R::default()))?;
    let mut failures =
        Workspace::collect(core::iter::repeat_n(None, threads.min(tasks.len()).max(1)))?;
    share(failures.iter_mut(), tasks.iter().zip(&mut results), |failure, (task, result)| {
        if failure.is_none() {
            **failure = work(task.clone()).map(|found| *result = found).err();
        }
    });
    failures.into_iter().flatten().next().map_or(Ok(results), Err)
}
