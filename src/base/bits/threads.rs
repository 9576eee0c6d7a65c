//! Sharing work among threads. Without the `parallel` feature, the caller does all of it.

use core::convert::Infallible;

/// Runs `help` on a new thread for each of `helpers`, and meanwhile `own` on this one.
///
/// The system may refuse a thread, and then no later one is tried. So `own` is told how many have
/// started, and must see to the work of the others.
#[cfg(feature = "parallel")]
pub(crate) fn beside<H: Send, R>(
    helpers: impl Iterator<Item = H>,
    help: impl Fn(H) + Sync,
    own: impl FnOnce(usize) -> R,
) -> R {
    use std::boxed::Box;
    use std::thread::{Builder, Scope, scope};

    /// The job is boxed so that the code for starting a thread is compiled only once.
    fn start<'a>(scope: &'a Scope<'a, '_>, job: Box<dyn FnOnce() + Send + 'a>) -> bool {
        Builder::new().spawn_scoped(scope, job).is_ok()
    }

    scope(|scope| {
        let help = &help;
        let starts = helpers.map(|helper| start(scope, Box::new(move || help(helper))));
        own(starts.take_while(|&has_started| has_started).count())
    })
}

/// Calls `work` once for each task, with one of the `workers` as its private state.
pub(crate) fn share<W: Send, T>(
    workers: impl Iterator<Item = W>,
    tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut W, T) + Sync,
) {
    let work = |worker: &mut W, task| {
        work(worker, task);
        Ok::<_, Infallible>(())
    };
    let Ok(()) = try_share(workers, tasks, work, || Ok(()));
}

/// [`share`] for work that can fail. After a failure no further task is begun.
///
/// Each worker is a thread, and takes tasks in their order. The first is the caller's, which does its
/// `own` job before it joins in. It also does the share of a thread that the system refuses.
pub(crate) fn try_share<W: Send, T, R, E: Send>(
    mut workers: impl Iterator<Item = W>,
    mut tasks: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut W, T) -> Result<(), E> + Sync,
    own: impl FnOnce() -> Result<R, E>,
) -> Result<R, E> {
    let Some(mut first) = workers.next() else { return own() };

    #[cfg(feature = "parallel")]
    if let Some(second) = workers.next() {
        use std::sync::{Mutex, PoisonError};

        // The tasks that are left, until a failure ends them all.
        let queue = Mutex::new((Some(tasks), Ok(())));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let drain = |mut worker| {
            let mut tasks = core::iter::from_fn(|| lock().0.as_mut()?.next());
            if let failure @ Err(_) = tasks.try_for_each(|task| work(&mut worker, task)) {
                *lock() = (None, failure);
            }
        };
        let outcome = beside(core::iter::once(second).chain(workers), drain, |_| {
            own().inspect(|_| drain(first)).inspect_err(|_| lock().0 = None)
        })?;
        return queue.into_inner().unwrap_or_else(PoisonError::into_inner).1.map(|()| outcome);
    }

    let outcome = own()?;
    tasks.try_for_each(|task| work(&mut first, task)).map(|()| outcome)
}
