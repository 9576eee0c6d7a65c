//! Sampling for one tau in one pass, with no index.
//!
//! The scan rule is the thin rule with other anchors: every position whose surroundings are not
//! periodic. It reads nothing but a position's context, so any two texts agree on the passages
//! that they share. It gives an exact synchronizing set, of about `1.6 n / tau` positions on real
//! text; unlike the index's rules it has no bound on the size for every text.
//!
//! [`positions`] samples a text in memory, and a [`Scanner`] a stream. For a list, `append` and
//! [`fill`] are faster.
//!
//! ```
//! use tausync::{Bytes, scan};
//!
//! let text = b"It was the best of times, it was the worst of times, it was the age of wisdom";
//! let mut found = Vec::new();
//! let mut scanner = scan::Scanner::new(6, [0; scan::buffer_len(6, 8)])?;
//! for chunk in text.chunks(10) {
//!     scanner.push(Bytes::new(chunk), |position| found.push(position as usize));
//! }
//! scanner.finish(|position| found.push(position as usize));
//! assert!(scan::positions(Bytes::new(text), 6)?.eq(found));
//! # Ok::<(), tausync::Error>(())
//! ```

mod anchors;
#[cfg(vectors)]
pub(crate) mod blocks;
#[cfg(vectors)]
mod keys;
pub(crate) mod list;
#[cfg(not(small))]
mod listed;
mod plain;
pub(crate) mod priority;
mod residue;
mod roller;
mod scanner;
pub(crate) mod stream;
pub(crate) mod valleys;
pub(crate) mod walk;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::iter::FusedIterator;

use anchors::Scan;
pub use scanner::{Scanner, buffer_len};
use walk::Walk;

use crate::error::Error;
use crate::opaque::opaque;
use crate::text::Text;

/// The scan rule's `tau`-synchronizing set of `text`, in linear time and constant memory.
///
/// A position depends only on the `2 * tau` symbols from it, so a text can be sampled in pieces
/// that overlap by `2 * tau - 1`.
///
/// # Errors
///
/// [`Error::ZeroTau`].
pub fn positions<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
) -> Result<Positions<'_, BITS, WORD>, Error> {
    Walk::whole(text, tau).map(Positions)
}

/// Appends the [`positions`] of `text` to `list`.
///
/// This is the fastest call, also for many short texts: it allocates only when the list must grow.
///
/// ```
/// use tausync::{Bytes, scan};
///
/// let mut list = Vec::new();
/// for read in ["GATTACAGATTACCAGATTAGGACA", "CCGATTACAGATTACCAGATTAGGACA"] {
///     list.clear();
///     scan::append(Bytes::new(read.as_bytes()), 4, &mut list)?;
///     assert!(list.len() >= 4);
/// }
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::ZeroTau`]; [`Error::TooLong`] past `u32::MAX` symbols; [`Error::NoRoom`] if the heap is
/// exhausted. The list is then as it was.
#[cfg(feature = "alloc")]
pub fn append<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut Vec<u32>,
) -> Result<(), Error> {
    list::append::<Scan, _, _>(text, tau, list)
}

/// Writes the [`positions`] of `text` to the start of `list`, and counts them.
///
/// A slot for each symbol always suffices. Real texts need about `1.6 * text.len() / tau`, and up
/// to a third more if tau is under 16.
///
/// # Errors
///
/// [`Error::ZeroTau`]; [`Error::TooLong`] past `u32::MAX` symbols; [`Error::NoRoom`] if `list` is
/// too short. It then holds the first positions, and the error gives the bytes that all need.
pub fn fill<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut [u32],
) -> Result<usize, Error> {
    list::fill::<Scan, _, _>(text, tau, list)
}

/// The positions that [`positions`] finds, in increasing order.
#[derive(Clone)]
pub struct Positions<'a, const BITS: u32, const WORD: u32 = { usize::BITS }>(
    Option<Walk<'a, Scan, BITS, WORD>>,
);

impl<const BITS: u32, const WORD: u32> Iterator for Positions<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.as_mut()?.next()
    }
}

impl<const BITS: u32, const WORD: u32> FusedIterator for Positions<'_, BITS, WORD> {}

opaque!(Positions);
