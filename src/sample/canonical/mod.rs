//! Sampling DNA or RNA so that both strands agree.
//!
//! The canonical rule gives an exact synchronizing set, in which `i` is sampled exactly when
//! `n - 2 tau - i` is sampled in the reverse complement. Real genomes get about `1.8 n / tau`
//! positions at a tau of 11, and `1.65 n / tau` from 31 on. As for the [scan rule](crate::scan),
//! whose calls these mirror, there is no bound for every text.
//!
//! A text is [`Dna`](crate::Dna), or bytes: letters, or the codes 0 to 3 for A, C, G and T. All of
//! these get the same positions, and U counts as T. The other IUPAC letters have their usual
//! [`complement`]s. Keep to one case, and to U or T, within a text: a run ends where its spelling
//! changes.
//!
//! ```
//! use tausync::{Bytes, canonical};
//!
//! let read = b"GATTACAGATTACCAGATTAGGACANCCGTAGGCTAGGCATTTAC";
//! let other: Vec<_> = read.iter().rev().map(|&letter| canonical::complement(letter)).collect();
//! let (read, other, tau) = (Bytes::new(read), Bytes::new(&other), 8);
//! let mirrored: Vec<_> = canonical::positions(other, tau)?.collect();
//! for (at, &twin) in canonical::positions(read, tau)?.zip(mirrored.iter().rev()) {
//!     assert_eq!(twin, read.len() - 2 * tau - at);
//!     let [key, twin] = [canonical::key(read, at, tau), canonical::key(other, twin, tau)];
//!     assert_eq!(key.map(|key| key.hash), twin.map(|key| key.hash));
//! }
//! # Ok::<(), tausync::Error>(())
//! ```

pub(crate) mod anchors;
mod key;
pub(crate) mod letters;
pub(crate) mod rank;
#[cfg(feature = "alloc")]
mod seeds;
#[cfg(vectors)]
mod vectors;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use anchors::Canonical;
pub use key::{Key, Strand, key};
pub use letters::complement;
#[cfg(feature = "alloc")]
pub use seeds::Seeds;

use crate::base::error::Error;
use crate::base::text::Text;
use crate::sample::window::collect;
use crate::sample::window::public::{positions_type, scanner_type};
use crate::sample::window::sampler::Sample;
pub use crate::sample::window::stream::buffer_len;

/// The canonical rule's `tau`-synchronizing set of `text`, in linear time and constant memory.
///
/// Here and in the other calls, `BITS` is 2 or 8. Anything else fails to compile:
///
/// ```compile_fail,E0080
/// let text = tausync::Text::<4>::from_packed(&[], 0).unwrap();
/// let _ = tausync::canonical::positions(text, 11);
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

/// Appends the [`positions`] of `text` to `list`. This is the fastest call.
///
/// ```
/// use tausync::{Bytes, canonical};
///
/// let (mut forward, mut reverse) = (Vec::new(), Vec::new());
/// canonical::append(Bytes::new(b"GATTACAGGTCA"), 3, &mut forward)?;
/// canonical::append(Bytes::new(b"TGACCTGTAATC"), 3, &mut reverse)?;
/// assert!(forward.iter().rev().map(|at| 12 - 2 * 3 - at).eq(reverse));
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// As for [`scan::append`](crate::scan::append).
#[cfg(feature = "alloc")]
pub fn append<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut Vec<u32>,
) -> Result<(), Error> {
    collect::append::<Canonical, _, _>(text, tau, list)
}

/// Appends the [`positions`] of `text` to `seeds`, each with its [`key`] and strand, in linear time.
///
/// ```
/// use tausync::Bytes;
/// use tausync::canonical::{Seeds, append_seeds};
///
/// let (mut forward, mut reverse) = (Seeds::default(), Seeds::default());
/// append_seeds(Bytes::new(b"GATTACAGGTCC"), 4, &mut forward)?;
/// append_seeds(Bytes::new(b"GGACCTGTAATC"), 4, &mut reverse)?;
/// assert!(forward.keys.iter().eq(reverse.keys.iter().rev()));
/// assert_ne!(forward.strands.first(), reverse.strands.last());
/// # Ok::<(), tausync::Error>(())
/// ```
///
/// # Errors
///
/// As for [`append`]. `seeds` is then as it was.
#[cfg(feature = "alloc")]
pub fn append_seeds<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    seeds: &mut Seeds,
) -> Result<(), Error> {
    seeds.append(text, tau, |list| append(text, tau, list))
}

/// Writes the [`positions`] of `text` to the start of `list`, and counts them.
///
/// # Errors
///
/// As for [`scan::fill`](crate::scan::fill).
pub fn fill<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut [u32],
) -> Result<usize, Error> {
    collect::fill::<Canonical, _, _>(text, tau, list)
}

positions_type!(Canonical);

scanner_type! {
    /// Samples a stream by the [canonical rule](crate::canonical), with no allocator.
    ///
    /// Its buffer and its costs are those of [`scan::Scanner`](crate::scan::Scanner).
    ///
    /// ```
    /// use tausync::{Bytes, canonical};
    ///
    /// let mut scanner = canonical::Scanner::new(4, [0; canonical::buffer_len(4, 8)])?;
    /// let mut count = 0;
    /// for line in [b"GATTACAGATTA", b"CCAGATTAGGAC"] {
    ///     scanner.push(Bytes::new(line), |_| count += 1);
    /// }
    /// scanner.finish(|_| count += 1);
    /// assert_eq!(count, canonical::positions(Bytes::new(b"GATTACAGATTACCAGATTAGGAC"), 4)?.count());
    /// # Ok::<(), tausync::Error>(())
    /// ```
    Canonical
}
