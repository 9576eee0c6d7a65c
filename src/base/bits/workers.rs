//! Tasks that can fail, on threads that each have a state on the heap.

use alloc::vec::Vec;

use super::threads::try_share;
use super::{NoRoom, Workspace};

/// How many of `threads` there is use for.
pub(crate) fn workers(threads: usize, tasks: usize) -> usize {
    if cfg!(feature = "parallel") { threads.min(tasks).max(1) } else { 1 }
}

/// Does all `tasks`, and gives the state of each thread. A thread takes its tasks in their order.
pub(crate) fn each<S: Send, T, E: From<NoRoom> + Send>(
    tasks: impl ExactSizeIterator<Item = T> + Send,
    threads: usize,
    new_state: impl Fn() -> S,
    work: impl Fn(&mut S, T) -> Result<(), E> + Sync,
) -> Result<Vec<S>, E> {
    let states = (0..workers(threads, tasks.len())).map(|_| Apart(new_state()));
    let mut states = Workspace::collect(states)?;
    try_share(states.iter_mut(), tasks, |Apart(state), task| work(state, task), || Ok(()))?;
    Ok(Workspace::collect(states.into_iter().map(|state| state.0))?)
}

/// A thread's state, in cache lines of their own.
#[repr(align(128))]
struct Apart<S>(S);
