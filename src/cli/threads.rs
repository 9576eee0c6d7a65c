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

/// What `work` gives for each item, in their order. The error is that of the first item to have one.
pub fn map<I, T: Send>(
    items: I,
    threads: usize,
    work: impl Fn(I::Item) -> Result<T> + Sync,
) -> Result<Vec<T>>
where
    I: ExactSizeIterator + Send,
{
    let workers = std::iter::repeat_n((), threads.clamp(1, items.len().max(1)));
    map_with(workers, items, |(), item| work(item))
}

/// [`map`], on a thread for each of the `workers`.
pub fn map_with<W: Send, I, T: Send>(
    workers: impl ExactSizeIterator<Item = W>,
    items: I,
    work: impl Fn(&mut W, I::Item) -> Result<T> + Sync,
) -> Result<Vec<T>>
where
    I: ExactSizeIterator + Send,
{
    let mut outcomes: Vec<_> = (0..items.len()).map(|_| None).collect();
    let work = |worker: &mut W, (item, outcome): (I::Item, &mut Option<Result<T>>)| {
        outcome.insert(work(worker, item)).as_ref().map(drop).map_err(drop)
    };
    // Items are begun in their order, so only those after a failure have no outcome.
    let _ = try_share(workers, items.zip(&mut outcomes), work, || Ok(()));
    outcomes.into_iter().flatten().collect()
}
