//! Which positions have a context, and what a run does to them.
//!
//! The context of a position is the `2 tau` symbols from it. A context that lies in a run with a
//! period of at most `tau / 3` is never sampled. The two contexts that stick out of the run by one
//! symbol always are: they are the run's *edges*.
//!
//! ```text
//! tau = 3, the run 2..10    x y a a a a a a a a z
//! edge before, 1              y a a a a a
//! periodic, 2..5                a a a a a a
//!                                   a a a a a a
//! edge after, 5                       a a a a a z
//! ```

use core::ops::Range;

/// The positions that have a context in a text of `len` symbols, if there are any.
pub(crate) fn all_positions(len: usize, tau: usize) -> Option<Range<usize>> {
    Some(0..len.checked_sub(tau.checked_mul(2)?)? + 1)
}

/// The symbols that the contexts of a non-empty range of `positions` take.
pub(crate) fn contexts(positions: &Range<usize>, tau: usize) -> Range<usize> {
    debug_assert!(!positions.is_empty());
    positions.start..positions.end - 1 + 2 * tau
}

/// The least length of a run that has edges. It is one less than a context, and so has no periodic
/// context between them.
#[inline(always)]
pub(crate) const fn least_run(tau: usize) -> usize {
    2 * tau - 1
}

/// The two positions that a run has sampled. An edge that would lie before the text wraps around.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    /// Its context starts one symbol before the run.
    pub(crate) before: usize,
    /// Its context ends one symbol after the run.
    pub(crate) after: usize,
}

impl Edges {
    #[inline(always)]
    pub(crate) const fn of(run: Range<usize>, tau: usize) -> Self {
        Self { before: run.start.wrapping_sub(1), after: (run.end + 1).wrapping_sub(2 * tau) }
    }

    /// The positions whose contexts lie in the run, which has [`least_run`] symbols or more.
    #[cfg(vectors)]
    #[inline(always)]
    pub(crate) const fn periodic(self) -> Range<usize> {
        self.before.wrapping_add(1)..self.after
    }
}
