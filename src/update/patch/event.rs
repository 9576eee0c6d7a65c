//! What the caller hears while a patch is made or applied.

use core::ops::ControlFlow;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::io::{self, Write};

use super::Error;
use crate::base::progress::{Crew, Job};
use crate::update::tsp::in_place::Plan;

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
    /// A patch for [one slot](crate::tsp::Options::slot) has passed its dry run.
    InPlace {
        /// What the update takes in that slot, with the least journal of the same sectors.
        plan: Plan,
        /// The bytes that the patch holds itself, because their source is erased by the time they are written.
        uncopied: usize,
        /// The least size of a slot that would have none such.
        ample_slot: usize,
    },
}

/// Does `work` as a job whose listener and watcher are both `visit`. The bytes by which the crew advances
/// reach it as [`Event::Reached`].
pub(super) fn with_job<T>(
    threads: usize,
    visit: &(dyn Fn(Event) -> ControlFlow<()> + Sync),
    work: impl FnOnce(&mut Job<'_, Event>) -> T,
) -> T {
    let done = AtomicUsize::new(0);
    let watcher = |more| visit(Event::Reached(done.fetch_add(more, Relaxed).saturating_add(more)));
    let mut listener = |event| {
        match event {
            Event::Began(..) => done.store(0, Relaxed),
            Event::Reached(bytes) => done.store(bytes, Relaxed),
            _ => {}
        }
        visit(event)
    };
    work(&mut Job::new(Crew::watched(threads, &watcher), &mut listener))
}

/// Passes bytes on to a writer, and advances the crew by them.
pub(super) struct Counting<'a, W>(pub(super) Crew<'a>, pub(super) W);

impl<W: Write> Write for Counting<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The most bytes between two reports.
        const PART: usize = 1 << 16;
        let taken = self.1.write(bytes.get(..PART).unwrap_or(bytes))?;
        self.0.advance(taken).map(|()| taken).map_err(|halt| io::Error::other(Error::from(halt)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
