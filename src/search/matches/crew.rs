//! The threads that build a reference's tables, and the caller's way to stop them.

use alloc::vec::Vec;

use crate::base::bits::workers::{each_failing_with, workers};
use crate::base::bits::{NoRoom, Workspace};

pub(super) struct Crew<'a, E> {
    pub(super) threads: usize,
    /// Is asked before each task. Its error ends the work.
    pub(super) check: Option<&'a (dyn Fn() -> Result<(), E> + Sync)>,
}

impl<E: From<NoRoom> + Send> Crew<'_, E> {
    /// A crew that nothing stops.
    pub(super) fn of(threads: usize) -> Self {
        Self { threads, check: None }
    }

    pub(super) fn check(&self) -> Result<(), E> {
        self.check.map_or(Ok(()), |check| check())
    }

    /// Does all `tasks`, and gives the state of each thread.
    pub(super) fn each<S: Send, T>(
        &self,
        tasks: impl ExactSizeIterator<Item = T> + Send,
        new_state: impl Fn() -> S,
        work: impl Fn(&mut S, T) -> Result<(), NoRoom> + Sync,
    ) -> Result<Vec<S>, E> {
        each_failing_with(tasks, self.threads, new_state, |state, task| {
            self.check()?;
            Ok(work(state, task)?)
        })
    }

    /// Sorts `items` in place. Medians cut them into a share for each thread, and into more if a
    /// share would keep the check waiting.
    pub(super) fn sort<T: Send, K: Ord>(
        &self,
        items: &mut [T],
        key: impl Fn(&T) -> K + Sync,
    ) -> Result<(), E> {
        const LEAST_SHARE: usize = 1 << 14;
        const GREATEST_CHECKED_SHARE: usize = 1 << 23;
        let mut count = workers(self.threads, items.len() / LEAST_SHARE);
        if self.check.is_some() {
            count = count.max(items.len().div_ceil(GREATEST_CHECKED_SHARE));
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
