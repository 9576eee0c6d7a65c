//! What counts as repeated, and the threads.

use core::fmt;

/// Which copy of a window is not counted as repeated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Keep {
    /// The first.
    #[default]
    First,
    /// All copies count, if there are two or more.
    None,
}

/// The options of [`find`](super::find).
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub(super) keep: Keep,
    pub(super) against: Option<&'a [&'a [u8]]>,
    pub(super) threads: usize,
    /// The search gives up, as if the heap were exhausted, if settling its samples might take more bytes.
    pub(crate) room: Option<usize>,
}

impl<'a> Options<'a> {
    /// It keeps the first copy, and takes one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which copy is kept.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep, ..self }
    }

    /// Counts only the windows that occur in these other `documents`, and every copy of those.
    pub fn against(self, documents: &'a [&'a [u8]]) -> Self {
        Self { against: Some(documents), ..self }
    }

    /// Sets the most threads, which counts only with the `parallel` feature. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { keep, threads, .. } = self;
        f.debug_struct("Options")
            .field("keep", keep)
            .field("threads", threads)
            .finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Options<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Options {{ keep: {}, threads: {}, .. }}", self.keep, self.threads);
    }
}
