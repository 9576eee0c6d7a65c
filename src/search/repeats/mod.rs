//! Every repeated passage of a corpus, exactly, without a suffix array.
//!
//! Documents come in order. A *window* is `L` bytes within one document. It is *repeated* if an equal window
//! starts earlier, in that document or in an earlier one; the two may overlap. The result is the maximal ranges
//! that repeated windows cover. It depends on nothing else: hashes only propose pairs, and their bytes decide.
//!
//! ```
//! use tausync::repeats::{self, Keep, Options, Repeat};
//!
//! let documents: [&[u8]; 2] = [b"the cat sat on the mat", b"a cat sat"];
//! let found = repeats::find(&documents, 6, Options::new())?;
//! assert_eq!(found, [Repeat { document: 1, start: 1, end: 9 }]);
//! assert_eq!(repeats::find(&documents, 6, Options::new().keep(Keep::None))?.len(), 2);
//! # Ok::<(), tausync::Error>(())
//! ```
//!
//! For `n` bytes it takes about `5 n / L` samples of eight bytes each, and time that is linear in `n` but for
//! sorting the samples whose context recurs. That assumes that the text is not made against our hashes.

// With tau = (L + 1) / 3, a window either holds the whole context of a sample or lies in a run. Equal windows hold
// their first sample at the same offset. So:
//
//     sample the documents, and give each run a few samples of its own                 (`samples`)
//     divide the samples into buckets by the hashes of their contexts                  (`buckets`)
//     for each group of samples with one hash, in the order of the corpus:
//         compare the bytes around each with those around earlier ones                 (`groups`)
//         mark the first and the last window around it that is repeated                (`marks`)
//     join the marked windows to ranges

mod buckets;
mod copies;
mod corpus;
mod entry;
mod groups;
mod marks;
mod member;
mod options;
pub(crate) mod samples;
mod search;
pub(crate) mod shape;
#[cfg(all(feature = "cli", not(test)))]
pub(crate) mod shard;

use alloc::vec::Vec;
use core::ops::ControlFlow;

pub use corpus::Repeat;
pub use options::{Keep, Options};
use search::search;

use crate::base::bits::OrBug;
use crate::base::error::Error;
use crate::base::progress::{Crew, Halt};

/// The ranges of `documents` that repeated windows of `min_len` bytes cover, in order. A `min_len` of 0 acts as 1.
///
/// # Errors
///
/// [`Error::NoRoom`] if the heap is exhausted, and [`Error::TooLong`] for more than 2^44 bytes in all.
pub fn find(
    documents: &[&[u8]],
    min_len: usize,
    options: Options<'_>,
) -> Result<Vec<Repeat>, Error> {
    let found = find_with(documents, min_len, options, |_| ControlFlow::Continue(()));
    found.map(OrBug::or_bug)
}

/// [`find`], which tells `progress` of each further amount of work that is done, from any thread. All amounts add
/// up to twice the bytes of the documents, with those of [`Options::against`]. It gives `None` if `progress` breaks.
///
/// # Errors
///
/// As for [`find`].
pub fn find_with(
    documents: &[&[u8]],
    min_len: usize,
    options: Options<'_>,
    progress: impl Fn(usize) -> ControlFlow<()> + Sync,
) -> Result<Option<Vec<Repeat>>, Error> {
    match search(documents, min_len, options, Crew::watched(options.threads, &progress)) {
        Ok(repeats) => Ok(Some(repeats)),
        Err(Halt::Stopped(())) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}
