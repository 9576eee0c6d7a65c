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

pub(crate) mod anchors;
mod residue;
#[cfg(vectors)]
mod vectors;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use anchors::Scan;

use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::window::collect;
use crate::sample::window::public::{positions_type, scanner_type};
use crate::sample::window::sampler::Sample;
pub use crate::sample::window::stream::buffer_len;

/// The scan rule's `tau`-synchronizing set of `text`, in linear time and constant memory.
///
/// A position depends only on the `2 * tau` symbols from it, so a text can be sampled in pieces
/// that overlap by `2 * tau - 1`.
///
/// ```
/// use tausync::{Bytes, scan};
///
/// let found: Vec<_> = scan::positions(Bytes::new(b"a rose is a rose is a rose"), 4)?.collect();
/// // The text repeats after 10 symbols, and so does the sample.
/// assert!(found.iter().filter(|&&at| at >= 10).all(|at| found.contains(&(at - 10))));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::ZeroTau`].
pub fn positions<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
) -> Result<Positions<'_, BITS, WORD>, Error> {
    Sample::whole(text, tau).map(Positions)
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
    collect::append::<Scan, _, _>(text, tau, list)
}

/// Writes the [`positions`] of `text` to the start of `list`, and counts them.
///
/// A slot for each symbol always suffices. Real texts need about `1.6 * text.len() / tau`, and up
/// to a third more if tau is under 16.
///
/// ```
/// use tausync::{Bytes, scan};
///
/// let (text, mut list) = (Bytes::new(b"a rose is a rose is a rose"), [0; 26]);
/// let count = scan::fill(text, 4, &mut list)?;
/// assert!(list[..count].array_windows().all(|[at, next]| next - at <= 4));
/// # Ok::<(), tausync::Error>(())
/// ```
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
    collect::fill::<Scan, _, _>(text, tau, list)
}

positions_type!(Scan);

scanner_type! {
    /// Samples a stream by the [scan rule](crate::scan), in linear time and `O(tau)` memory.
    ///
    /// `S` holds the stream's last symbols: an array for a scanner that is all inline, a lent
    /// `&mut [u8]`, or a `Vec`. The positions do not depend on its size, or on the chunks'.
    ///
    /// ```
    /// use tausync::Bytes;
    /// use tausync::scan::{Scanner, buffer_len};
    ///
    /// let (mut scanner, mut found) = (Scanner::new(4, [0; buffer_len(4, 8)])?, Vec::new());
    /// scanner.push(Bytes::new(b"a stream that "), |position| found.push(position));
    /// // The stream pauses, so take what is certain by now.
    /// scanner.flush(|position| found.push(position));
    /// assert!(found.last().is_some_and(|last| last + 8 <= 14));
    /// scanner.push(Bytes::new(b"comes in parts"), |position| found.push(position));
    /// assert_eq!(scanner.finish(|position| found.push(position)), 28);
    /// # Ok::<(), tausync::Error>(())
    /// ```
    Scan
}
