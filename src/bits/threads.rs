//! Sharing tasks among threads, where there are any.

/// Calls `work` once for each task, with one of the `workers` as its private state.
///
/// With the `parallel` feature each worker is a thread, the first being the caller's. Otherwise,
/// or when the system refuses a thread, the first worker does the rest.
pub(crate) fn share<W: Send, T>(
    mut workers: impl Iterator<Item = W>,
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut W, T) + Sync,
) {
    let Some(mut first) = workers.next() else { return };

    #[cfg(feature = "parallel")]
    if let Some(second) = workers.next() {
        let tasks = std::sync::Mutex::new(tasks);
        let drain = |mut worker| {
            while let Some(task) = { tasks.lock().ok().and_then(|mut tasks| tasks.next()) } {
                work(&mut worker, task);
            }
        };
        return std::thread::scope(|scope| {
            for worker in core::iter::once(second).chain(workers) {
                if std::thread::Builder::new().spawn_scoped(scope, || drain(worker)).is_err() {
                    break;
                }
            }
            drain(first);
        });
    }

    tasks.for_each(|task| work(&mut first, task));
}
