//! Sampling a word at a time: the fastest rule for one tau, from a tau of 64 on.
//!
//! The bitscan rule is the [scan rule](crate::scan) with one more key in front of its hash. One bit
//! of each symbol is matched against a pattern, for a word of positions at once, and only the few
//! positions that fit well are hashed. So a text costs a step for each word and a step for each
//! sample. `WORD` is the width of those steps.
//!
//! Its guarantees and its calls are those of `scan`: an exact synchronizing set on every text, of
//! about `1.6 n / tau` positions on real text, in linear time and constant memory. Its positions
//! differ from those of `scan`, except below a tau of 32: see [`rule`]. [`canonical`] samples both
//! strands of DNA alike.
//!
//! ```
//! use tausync::{Bytes, bitscan};
//!
//! # let data = include_bytes!("../../../examples/data/logbook.txt");
//! let (whole, part, tau) = (Bytes::new(data), Bytes::new(&data[1000..]), 64);
//! let later = bitscan::positions(whole, tau)?.filter_map(|at| at.checked_sub(1000));
//! assert!(bitscan::positions(part, tau)?.eq(later));
//! # Ok::<(), tausync::Error>(())
//! ```

mod anchors;
pub mod canonical;
#[cfg(not(small))]
mod crowd;
mod cursor;
#[cfg(not(small))]
mod fill;
#[cfg(not(small))]
mod found;
mod limits;
#[cfg(not(small))]
mod listing;
#[cfg(not(small))]
mod marks;
mod pattern;
mod plane;
#[cfg(not(small))]
mod sampler;
#[cfg(small)]
mod skimmer;
mod strands;
#[cfg(all(test, not(small)))]
mod tests;
#[cfg(not(small))]
mod threshold;
#[cfg(not(small))]
mod ties;
#[cfg(not(small))]
mod walker;
#[cfg(not(small))]
mod words;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use limits::LEAST_TAU;
use strands::{Forward, Strands};

use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::base::text::Text;
use crate::sample::window::collect;
use crate::sample::window::public::{positions_type, scanner_type};
use crate::sample::window::sampler::{Sample, Sampling};
pub use crate::sample::window::stream::buffer_len;

/// From this tau on, the rule is faster than the scan rule on real text, with vectors too.
#[cfg(feature = "alloc")]
pub(crate) const FASTER_TAU: usize = 64;

/// A marker type for one of the two bitscan rules.
#[derive(Clone)]
pub(crate) struct Bitscan<S = Forward>(PhantomData<S>);

impl<S: Strands> Sampling for Bitscan<S> {
    #[cfg(not(small))]
    type Sampler<'a, const BITS: u32, const WORD: u32> = sampler::Sampler<'a, S, BITS, WORD>;
    #[cfg(small)]
    type Sampler<'a, const BITS: u32, const WORD: u32> = skimmer::Skimmer<'a, S, BITS, WORD>;
}

/// The rule whose positions this module gives for `tau`, to store with a set.
///
/// ```
/// use tausync::{Rule, bitscan};
///
/// assert_eq!([bitscan::rule(31), bitscan::rule(32)], [Rule::Scan, Rule::Bitscan]);
/// ```
pub const fn rule(tau: usize) -> Rule {
    if tau < LEAST_TAU { Rule::Scan } else { Rule::Bitscan }
}

/// The bitscan rule's `tau`-synchronizing set of `text`.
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
    Sample::whole(text, tau).map(Positions)
}

/// Appends the [`positions`] of `text` to `list`. This is the fastest call.
///
/// ```
/// use tausync::{Bytes, bitscan};
///
/// # let data = include_bytes!("../../../examples/data/logbook.txt");
/// let mut list = Vec::new();
/// bitscan::append(Bytes::new(data), 64, &mut list)?;
/// assert!(list.len() < 2 * data.len() / 64);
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
    collect::append::<Bitscan, _, _>(text, tau, list)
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
    collect::fill::<Bitscan, _, _>(text, tau, list)
}

positions_type!(Bitscan);

scanner_type! {
    /// Samples a stream by the [bitscan rule](crate::bitscan), with no allocator.
    ///
    /// Its buffer is that of [`scan::Scanner`](crate::scan::Scanner).
    ///
    /// ```
    /// use tausync::Bytes;
    /// use tausync::bitscan::{Scanner, buffer_len, positions};
    ///
    /// # let data = include_bytes!("../../../examples/data/logbook.txt");
    /// let (mut scanner, mut count) = (Scanner::new(64, [0; buffer_len(64, 8)])?, 0);
    /// for sector in data.chunks(512) {
    ///     scanner.push(Bytes::new(sector), |_| count += 1);
    /// }
    /// scanner.finish(|_| count += 1);
    /// assert_eq!(count, positions(Bytes::new(data), 64)?.count());
    /// # Ok::<(), tausync::Error>(())
    /// ```
    Bitscan
}
