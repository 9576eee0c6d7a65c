//! How long work tells its caller of its progress, and how the caller stops it.
//!
//! | Part | Is used by | Calls |
//! |---|---|---|
//! | [`Crew`] | every thread of the work | the caller's *watcher*, with an amount that is done |
//! | [`Job`] | the caller's own thread, which also has a crew | the caller's *listener*, with results and other events |
//!
//! Either function may break. That becomes a [`Halt`], which the work passes up like any error. The
//! public calls that take such functions only wrap them in these two types.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::ControlFlow;

use super::bits::workers::{self, workers};
use super::bits::{NoRoom, Workspace};
use super::error::Error;

/// Why work ends early.
pub(crate) enum Halt<B = ()> {
    Failed(Error),
    /// The caller has broken with this value.
    Stopped(B),
}

impl<B> From<Error> for Halt<B> {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl<B> From<NoRoom> for Halt<B> {
    fn from(full: NoRoom) -> Self {
        Self::Failed(full.into())
    }
}

impl From<Halt<Infallible>> for Error {
    fn from(Halt::Failed(error): Halt<Infallible>) -> Self {
        error
    }
}

fn obey<B>(answer: ControlFlow<B>) -> Result<(), Halt<B>> {
    answer.break_value().map_or(Ok(()), |value| Err(Halt::Stopped(value)))
}

/// Takes how much more is done, which may be 0, and says whether to go on.
type Watcher<'a, B> = &'a (dyn Fn(usize) -> ControlFlow<B> + Sync);

/// The threads that work may use, and the watcher that each of them asks.
pub(crate) struct Crew<'a, B = ()> {
    pub(crate) threads: usize,
    watcher: Option<Watcher<'a, B>>,
}

impl<B> Clone for Crew<'_, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for Crew<'_, B> {}

impl<'a, B: Send> Crew<'a, B> {
    pub(crate) fn unwatched(threads: usize) -> Self {
        Self { threads, watcher: None }
    }

    pub(crate) fn watched(threads: usize, watcher: Watcher<'a, B>) -> Self {
        Self { threads, watcher: Some(watcher) }
    }

    /// Reports so much `more` as done.
    pub(crate) fn advance(self, more: usize) -> Result<(), Halt<B>> {
        self.watcher.map_or(Ok(()), |watcher| obey(watcher(more)))
    }

    /// Gives the caller a chance to stop. A long loop should do so several times a second.
    pub(crate) fn check(self) -> Result<(), Halt<B>> {
        self.advance(0)
    }

    /// Does all `tasks`, with a check before each, and gives the state of each thread.
    pub(crate) fn each<S: Send, T>(
        self,
        tasks: impl ExactSizeIterator<Item = T> + Send,
        new_state: impl Fn() -> S,
        work: impl Fn(&mut S, T) -> Result<(), Halt<B>> + Sync,
    ) -> Result<Vec<S>, Halt<B>> {
        workers::each(tasks, self.threads, new_state, |state, task| {
            self.check().and_then(|()| work(state, task))
        })
    }

    /// Sorts `items` in place. Medians cut them into a share for each thread, and into more if a
    /// share would keep the watcher waiting.
    pub(crate) fn sort<T: Send, K: Ord>(
        self,
        items: &mut [T],
        key: impl Fn(&T) -> K + Sync,
    ) -> Result<(), Halt<B>> {
        const LEAST_SHARE: usize = 1 << 14;
        const GREATEST_WATCHED_SHARE: usize = 1 << 23;
        let mut count = workers(self.threads, items.len() / LEAST_SHARE);
        if self.watcher.is_some() {
            count = count.max(items.len().div_ceil(GREATEST_WATCHED_SHARE));
        }
        let mut shares = Workspace::collect(core::iter::once(items))?;
        while shares.len() < count {
            let halve = |(): &mut (), share: &mut &mut [T]| {
                if !share.is_empty() {
                    share.select_nth_unstable_by_key(share.len() / 2, &key);
                }
                Ok(())
            };
            self.each(shares.iter_mut(), || (), halve)?;
            let halves =
                shares.into_iter().filter_map(|share| share.split_at_mut_checked(share.len() / 2));
            shares = Workspace::collect(halves.flat_map(<[_; 2]>::from))?;
        }
        let sort = |(): &mut (), share: &mut [T]| {
            share.sort_unstable_by_key(&key);
            Ok(())
        };
        self.each(shares.into_iter(), || (), sort).map(drop)
    }
}

/// Work on the caller's thread, which reports events of the type `E`.
pub(crate) struct Job<'a, E> {
    pub(crate) crew: Crew<'a>,
    listener: &'a mut dyn FnMut(E) -> ControlFlow<()>,
}

impl<'a, E> Job<'a, E> {
    pub(crate) fn new(crew: Crew<'a>, listener: &'a mut dyn FnMut(E) -> ControlFlow<()>) -> Self {
        Self { crew, listener }
    }

    #[inline]
    pub(crate) fn report(&mut self, event: E) -> Result<(), Halt> {
        obey((self.listener)(event))
    }
}

/// Does `work` for a `listener` that breaks with a value, so that the work need not be generic over it.
///
/// The result breaks if the work was stopped: with that value, or with `None` if the watcher has done it.
pub(crate) fn run<E, B>(
    crew: Crew<'_>,
    mut listener: impl FnMut(E) -> ControlFlow<B>,
    work: impl FnOnce(&mut Job<'_, E>) -> Result<(), Halt>,
) -> Result<ControlFlow<Option<B>>, Error> {
    let mut value = None;
    let mut listener = |event| listener(event).map_break(|broken| value = Some(broken));
    match work(&mut Job::new(crew, &mut listener)) {
        Ok(()) => Ok(ControlFlow::Continue(())),
        Err(Halt::Stopped(())) => Ok(ControlFlow::Break(value)),
        Err(Halt::Failed(error)) => Err(error),
    }
}
