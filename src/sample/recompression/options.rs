//! The choices for building an index.

use core::fmt;

use crate::base::arch::Backend;

/// How odd rounds split the phrases into a left and a right side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Cut {
    /// By a hash of each phrase: fast, and alike in all texts. If a level comes out too large,
    /// the greedy cut takes over from the level before it.
    #[default]
    Hashed,
    /// By the paper's greedy cut of the graph of adjacent phrases. It runs on one thread, takes
    /// up to 16 bytes a symbol while it does, and depends on the whole text.
    Greedy,
}

/// How to build an [`Index`](crate::Index). Only the cut has a bearing on positions.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Options<'a> {
    pub(crate) cut: Cut,
    pub(crate) threads: usize,
    pub(crate) backend: Option<Backend>,
    pub(crate) context_tables: Option<bool>,
    progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

impl<'a> Options<'a> {
    /// The hashed cut on one thread, with the fastest back end.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the cut.
    pub fn cut(self, cut: Cut) -> Self {
        Self { cut, ..self }
    }

    /// Lets the index and its queries use up to `threads` threads; 0 counts as 1.
    #[cfg(feature = "parallel")]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Chooses the back end.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Turns the context tables for the first rounds on or off. They exist for symbols of up to
    /// three bits, and by default serve the greedy cut, which they make faster.
    pub fn context_tables(self, on: bool) -> Self {
        Self { context_tables: Some(on), ..self }
    }

    /// Has `progress` called, from any thread, with each amount of work that gets done. The
    /// amounts add up to the text's length.
    pub fn progress(self, progress: &'a (dyn Fn(usize) + Sync)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    /// For work that is done a second time.
    pub(crate) fn silent(self) -> Self {
        Self { progress: None, ..self }
    }

    /// The threads to use for `tasks` pieces of work.
    pub(crate) fn threads_for(&self, tasks: usize) -> usize {
        self.threads.min(tasks).max(1)
    }

    pub(crate) fn report(&self, symbols: usize) {
        if let Some(progress) = self.progress {
            progress(symbols);
        }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("cut", &self.cut)
            .field("threads", &self.threads)
            .field("backend", &self.backend)
            .field("context_tables", &self.context_tables)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Options<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Options {{ cut: {}, backend: {}, .. }}", self.cut, self.backend);
    }
}
