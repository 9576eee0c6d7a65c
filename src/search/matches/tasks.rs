//! Splitting the reference or the query into tasks for threads.

use core::ops::Range;

pub(super) use crate::base::bits::workers::{each, workers};

/// The least positions that are worth a task.
const LEAST: usize = 1 << 18;

/// The most positions in a task, so that the samples of a task can be listed in 32 bits.
const MOST: usize = 1 << 30;

/// The positions of the reference or the query, split into tasks.
#[derive(Clone, Copy)]
pub(super) struct Tasks {
    end: usize,
    step: usize,
}

impl Tasks {
    /// Splits `0..end`. Each task also reads `min_len` symbols past its end, a small share.
    pub(super) fn new(end: usize, min_len: usize) -> Self {
        Self { end, step: min_len.saturating_mul(16).clamp(LEAST, MOST) }
    }

    pub(super) fn iter(self) -> impl ExactSizeIterator<Item = Range<usize>> + Send {
        let Self { end, step } = self;
        (0..end).step_by(step).map(move |start| start..end.min(start.saturating_add(step)))
    }
}
