//! What the caller hears while a patch is made or applied, and how it stops the work.

use core::ops::ControlFlow;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::io::{self, Write};

use super::Error;

/// A part of the work on a patch. Making one takes the first four, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Stage {
    /// Sampling the old file.
    Sampling,
    /// Searching the new file for blocks of the old one.
    Searching,
    /// Encoding the new file by those blocks.
    Compressing,
    /// Applying the patch, to see that it gives the new file.
    Trying,
    /// The only stage of [`apply_with`](super::apply_with).
    Applying,
}

/// What [`diff_with`](super::diff_with) and [`apply_with`](super::apply_with) report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// A stage begins, which goes through so many bytes.
    Began(Stage, usize),
    /// So many of those bytes are done.
    Reached(usize),
    /// To fit the memory, the finest sets are left out.
    Reduced {
        /// The least tau that is used.
        finest_tau: usize,
        /// Shorter matches may be missed.
        sure_len: usize,
    },
    /// The old ESP image lacks the description that ESP-IDF gives an application. If it is a
    /// bootloader, the device will refuse the patch.
    NoEspDescription,
    /// The new file has 128 MiB or more, so detools' C library will refuse the patch.
    TooLargeForDetools,
    /// A `.tsp` patch was applied to so many first bytes of the old file, which has more.
    OldPrefix(usize),
    /// An ESP patch has copied bytes from after the old image, such as its signature. The validation
    /// hash does not cover those, so the new file is right only if they are too.
    UncheckedOld,
}

/// The caller's function, which all threads report to.
pub(super) struct Watch<'a> {
    visit: &'a (dyn Fn(Event) -> ControlFlow<()> + Sync),
    /// The bytes that are done in this stage.
    counted: AtomicUsize,
}

impl<'a> Watch<'a> {
    pub(super) fn new(visit: &'a (dyn Fn(Event) -> ControlFlow<()> + Sync)) -> Self {
        Self { visit, counted: AtomicUsize::new(0) }
    }

    pub(super) fn report(&self, event: Event) -> Result<(), Error> {
        (self.visit)(event).continue_value().ok_or(Error::Stopped)
    }

    pub(super) fn begin(&self, stage: Stage, len: usize) -> Result<(), Error> {
        self.counted.store(0, Relaxed);
        self.report(Event::Began(stage, len))
    }

    /// Reports so many `bytes` of the stage as done.
    pub(super) fn reach(&self, bytes: usize) -> Result<(), Error> {
        self.counted.store(bytes, Relaxed);
        self.report(Event::Reached(bytes))
    }

    /// Reports so many more `bytes` as done. With none, it only gives the caller a chance to stop.
    pub(super) fn advance(&self, bytes: usize) -> io::Result<()> {
        let done = self.counted.fetch_add(bytes, Relaxed).saturating_add(bytes);
        self.report(Event::Reached(done)).map_err(io::Error::other)
    }

    pub(super) fn counting<W: Write>(&self, out: W) -> Counting<'_, W> {
        Counting { watch: self, out }
    }
}

/// Reports the bytes that go to `out` as done.
pub(super) struct Counting<'a, W> {
    watch: &'a Watch<'a>,
    out: W,
}

impl<W: Write> Write for Counting<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The most bytes between two reports.
        const PART: usize = 1 << 16;
        let taken = self.out.write(bytes.get(..PART).unwrap_or(bytes))?;
        self.watch.advance(taken).map(|()| taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
