//! Cutting a side into tasks, and running them.

use alloc::vec::Vec;
use core::ops::Range;

use crate::bits::threads::share;

/// The least positions that are worth a task.
const TASK: usize = 1 << 18;

/// Cuts `positions` into tasks. Each also reads `min_len` symbols past its end, a small share.
pub(super) fn cut(positions: Range<usize>, min_len: usize) -> Vec<Range<usize>> {
    let (step, end) = (TASK.max(min_len.saturating_mul(16)), positions.end);
    positions.step_by(step).map(|start| start..end.min(start.saturating_add(step))).collect()
}

/// The results of `work` for all `tasks`, in order.
pub(super) fn each<R: Default + Send>(
    tasks: &[Range<usize>],
    threads: usize,
    work: impl Fn(Range<usize>) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<R> = tasks.iter().map(|_| R::default()).collect();
    let workers = core::iter::repeat_n((), threads.min(tasks.len()).max(1));
    share(workers, tasks.iter().zip(&mut results), |(), (task, result)| {
        *result = work(task.clone());
    });
    results
}
