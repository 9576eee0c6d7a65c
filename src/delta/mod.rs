//! Binary deltas: the blocks of a new file that are nearly those of an old one.
//!
//! A recompiled program keeps most of its bytes, but many addresses among them change. So a block
//! need not be an exact copy: a patch holds the differences of its bytes, which compress well, and
//! the bytes between blocks. That is the idea of Colin Percival's `bsdiff`. Here samples of the
//! [scan rule](crate::scan) find the blocks, in place of a suffix array.
//!
//! ```
//! let old = b"version 1.4: the quick brown fox jumps over the lazy dog";
//! let new = b"[new] version 1.5: the quick brown fox jumps over the lazy dog";
//! let [block] = tausync::delta::blocks(old, new, 1)?[..] else { panic!() };
//! assert_eq!((block.old_start, block.new_start, block.len), (0, 6, old.len()));
//! # Ok::<(), tausync::Error>(())
//! ```

mod block;
mod grow;
mod samples;
mod seeds;

use alloc::vec::Vec;

pub use block::Block;
use samples::OldSamples;
use seeds::TASK;

use crate::bits::{Workspace, workers};
use crate::error::Error;

/// Blocks for a patch from `old` to `new`, in the order of `new`, where no two overlap.
///
/// It takes linear time, and about two bytes for each of `old`. The blocks do not depend on
/// `threads`, which counts only with the `parallel` feature. A later release may choose better ones.
///
/// # Errors
///
/// [`Error::TooLong`] if `old` has 2^32 bytes or more; [`Error::NoRoom`] if the heap is exhausted.
pub fn blocks(old: &[u8], new: &[u8], threads: usize) -> Result<Vec<Block>, Error> {
    let samples = OldSamples::new(old, threads)?;
    let mut tasks =
        Workspace::collect((0..new.len()).step_by(TASK).map(|start| (start, Vec::new())))?;
    workers::each(tasks.iter_mut(), threads, Vec::new, |buffer, (start, found)| {
        seeds::find(&samples, new, *start..new.len().min(*start + TASK), buffer, found)
    })?;
    drop(samples);
    Ok(grow::blocks(old, new, tasks.into_iter().flat_map(|(_, seeds)| seeds))?)
}
