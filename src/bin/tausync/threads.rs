//! Work on a few items at once.

use std::sync::Mutex;
use std::thread;

use anyhow::Result;

/// Calls `work` with each item and its number, on as many threads.
pub fn for_each<T: Send>(
    items: &mut [T],
    work: impl Fn(usize, &mut T) -> Result<()> + Sync,
) -> Result<()> {
    let threads = items.len();
    share(items.iter_mut().enumerate(), threads, |(number, item)| work(number, item), || Ok(()))
}

/// Calls `work` with each item, on up to `threads` threads. The caller's is one of them, and does
/// its `own` job first. It also does the share of a thread that the system refuses.
pub fn share<I, T>(
    items: impl IntoIterator<IntoIter = I>,
    threads: usize,
    work: impl Fn(I::Item) -> Result<()> + Sync,
    own: impl FnOnce() -> Result<T>,
) -> Result<T>
where
    I: ExactSizeIterator + Send,
{
    let items = items.into_iter();
    let (helpers, items) = (items.len().min(threads.saturating_sub(1)), Mutex::new(items));
    let drain = || std::iter::from_fn(|| items.lock().ok()?.next()).try_for_each(&work);
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain);
        let helpers: Vec<_> = (0..helpers).map(spawn).map_while(Result::ok).collect();
        let outcome = own()?;
        drain()?;
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        }
        Ok(outcome)
    })
}
