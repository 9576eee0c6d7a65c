//! Binary deltas: the blocks of a new file that are nearly those of an old one.
//!
//! A recompiled program keeps most of its bytes, but many addresses among them change. So a block
//! need not be an exact copy: a patch holds the differences of its bytes, which compress well, and
//! the bytes between blocks. That is the idea of Colin Percival's `bsdiff`. Here a hierarchy of
//! synchronizing sets finds the blocks, in place of a suffix array: sets with a large tau find the long
//! matches, and finer ones search the gaps. So files of any size take a bounded amount of memory.
//!
//! ```
//! let old = b"version 1.4: the quick brown fox jumps over the lazy dog";
//! let new = b"[new] version 1.5: the quick brown fox jumps over the lazy dog";
//! let [block] = tausync::delta::blocks(old, new, 1)?[..] else { panic!() };
//! assert_eq!((block.old_start, block.new_start, block.len), (0, 6, old.len()));
//! # Ok::<(), tausync::Error>(())
//! ```

mod block;
mod bucket;
mod coarse;
mod event;
mod files;
mod fine;
mod grow;
mod options;
mod plan;
mod search;
mod sets;

use alloc::vec::Vec;
use core::ops::ControlFlow;

pub use block::Block;
pub use event::Event;
use files::Files;
pub use options::Options;
use plan::Plan;
use sets::Sets;

use crate::base::bits::{NoRoom, OrBug, Workspace, clamp};
use crate::base::error::Error;
use crate::base::progress::{self, Crew};

/// [`blocks_with`] the default [`Options`], on up to `threads` threads.
///
/// # Errors
///
/// [`Error::NoRoom`] if the heap is exhausted.
pub fn blocks(old: &[u8], new: &[u8], threads: usize) -> Result<Vec<Block>, Error> {
    blocks_with(old, new, Options::new().threads(threads))
}

/// Blocks for a patch from `old` to `new`, in the order of `new`, where no two overlap.
///
/// It takes linear time. Beside the result it takes about twice the size of `old`, or the memory that
/// the `options` allow. A later release may choose better blocks.
///
/// # Errors
///
/// [`Error::NoRoom`] if the heap is exhausted, or if the `options` allow less than [`least_memory`].
/// It then has those two figures.
pub fn blocks_with(old: &[u8], new: &[u8], options: Options) -> Result<Vec<Block>, Error> {
    let mut blocks = Vec::new();
    let full = find(old, new, options, |event| match event {
        Event::Block(block) => Workspace::push(&mut blocks, block)
            .map_or_else(ControlFlow::Break, ControlFlow::Continue),
        _ => ControlFlow::Continue(()),
    })?;
    full.map_or(Ok(blocks), |full| Err(full.into()))
}

/// Gives `visit` the blocks of [`blocks_with`] one by one, and its progress, until `visit` breaks.
/// Returns the value that it broke with.
///
/// ```
/// use core::ops::ControlFlow;
/// use tausync::delta::{self, Event, Options};
///
/// # let old = include_bytes!("../../../examples/data/logbook.txt");
/// let (new, options) = (&old[1000..], Options::new().memory(1 << 20));
/// let first = delta::find(old, new, options, |event| match event {
///     Event::Block(block) => ControlFlow::Break(block),
///     _ => ControlFlow::Continue(()),
/// })?;
/// assert_eq!(first, Some(delta::Block::new(0, 1000, new.len())));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// As for [`blocks_with`].
pub fn find<B>(
    old: &[u8],
    new: &[u8],
    options: Options,
    visit: impl FnMut(Event) -> ControlFlow<B>,
) -> Result<Option<B>, Error> {
    let flow = find_by(Crew::unwatched(options.threads), [old, new], options.memory, visit)?;
    Ok(flow.break_value().flatten())
}

/// [`find`], by a `crew` that may stop it too. The result is that of [`progress::run`].
pub(crate) fn find_by<B>(
    crew: Crew<'_>,
    [old, new]: [&[u8]; 2],
    memory: usize,
    mut visit: impl FnMut(Event) -> ControlFlow<B>,
) -> Result<ControlFlow<Option<B>>, Error> {
    let needed = least_memory(old.len(), new.len());
    if memory < needed {
        return Err(NoRoom { needed, available: memory }.into());
    }
    let mut sampled = 0;
    let listener = |mut event| {
        // The figure stands still while a pass is done again.
        if let Event::Sampled(bytes) = &mut event {
            sampled = sampled.max(*bytes);
            *bytes = sampled;
        }
        visit(event)
    };
    progress::run(crew, listener, |job| {
        let sets = Sets::new(old, new.len(), memory, job)?;
        search::run(Files { old, new }, &sets, job)
    })
}

/// The least bound for [`Options::memory`] that files of these lengths allow. It is under 1 MiB up to
/// 3 GB, and grows by about 160 kB for each further GB.
pub fn least_memory(old_len: usize, new_len: usize) -> usize {
    clamp(Plan::all(old_len, new_len).filter_map(Plan::sure_memory).min().or_bug())
}
