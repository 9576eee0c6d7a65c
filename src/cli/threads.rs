//! Work on a few items at once, by the library's own code for sharing tasks.

use anyhow::Result;

use crate::base::bits::threads::try_share;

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
    let workers = std::iter::repeat_n((), threads.clamp(1, items.len() + 1));
    try_share(workers, items, |(), item| work(item), own)
}
