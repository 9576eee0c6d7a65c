//! Cutting a side into tasks, and sorting on several threads.

use core::ops::Range;

pub(super) use crate::bits::workers::{each, workers};
use crate::bits::{NoRoom, Workspace};

/// The least positions that are worth a task.
const LEAST: usize = 1 << 18;

/// The most, so that the samples of a task can be listed in 32 bits.
const MOST: usize = 1 << 30;

/// The positions of a side, in pieces.
#[derive(Clone, Copy)]
pub(super) struct Tasks {
    end: usize,
    step: usize,
}

impl Tasks {
    /// Cuts `0..end`. Each task also reads `min_len` symbols past its end, a small share.
    pub(super) fn new(end: usize, min_len: usize) -> Self {
        Self { end, step: min_len.saturating_mul(16).clamp(LEAST, MOST) }
    }

    pub(super) fn iter(self) -> impl ExactSizeIterator<Item = Range<usize>> + Send {
        let Self { end, step } = self;
        (0..end).step_by(step).map(move |start| start..end.min(start.saturating_add(step)))
    }
}

/// Sorts `items` in place: medians cut them into a share for each thread.
pub(super) fn sort<T: Send, K: Ord>(
    items: &mut [T],
    threads: usize,
    key: impl Fn(&T) -> K + Sync,
) -> Result<(), NoRoom> {
    const LEAST_SHARE: usize = 1 << 14;
    let threads = workers(threads, items.len() / LEAST_SHARE);
    let mut shares = Workspace::collect(core::iter::once(items))?;
    while shares.len() < threads {
        each(
            shares.iter_mut(),
            threads,
            || (),
            |(), share| {
                if !share.is_empty() {
                    share.select_nth_unstable_by_key(share.len() / 2, &key);
                }
                Ok(())
            },
        )?;
        let halves =
            shares.into_iter().filter_map(|share| share.split_at_mut_checked(share.len() / 2));
        shares = Workspace::collect(halves.flat_map(<[_; 2]>::from))?;
    }
    each(
        shares.into_iter(),
        threads,
        || (),
        |(), share| {
            share.sort_unstable_by_key(&key);
            Ok(())
        },
    )?;
    Ok(())
}
