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

mod grow;
mod samples;
mod seeds;

use alloc::vec::Vec;

use samples::Samples;

use crate::bits::{Workspace, workers};
use crate::error::Error;

/// The bytes of the new file that a thread takes at a time.
const TASK: usize = 1 << 21;

/// A stretch of the new file that mostly equals one of the old.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Block {
    /// Where it starts in the new file.
    pub new_start: usize,
    /// Where it starts in the old file.
    pub old_start: usize,
    /// Its length in both, at least 1.
    pub len: usize,
}

impl Block {
    fn new_end(self) -> usize {
        self.new_start + self.len
    }

    /// What it adds to a position in the new file, with wrapping, to give that in the old.
    fn shift(self) -> usize {
        self.old_start.wrapping_sub(self.new_start)
    }
}

/// Blocks for a patch from `old` to `new`, in the order of `new`, where no two overlap.
///
/// It takes linear time, and about two bytes for each of `old`. The blocks do not depend on
/// `threads`, which counts only with the `parallel` feature. A later release may choose better ones.
///
/// # Errors
///
/// [`Error::TooLong`] if `old` has 2^32 bytes or more; [`Error::NoRoom`] if the heap is exhausted.
pub fn blocks(old: &[u8], new: &[u8], threads: usize) -> Result<Vec<Block>, Error> {
    let samples = Samples::new(old, threads)?;
    let mut tasks =
        Workspace::collect((0..new.len()).step_by(TASK).map(|start| (start, Vec::new())))?;
    workers::each(tasks.iter_mut(), threads, Vec::new, |buffer, (start, found)| {
        seeds::find(&samples, new, *start..new.len().min(*start + TASK), buffer, found)
    })?;
    drop(samples);
    Ok(grow::blocks(old, new, tasks.into_iter().flat_map(|(_, seeds)| seeds))?)
}
