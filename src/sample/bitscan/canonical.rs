//! The [bitscan rule](super) for DNA or RNA, so that both strands agree.
//!
//! It takes the same texts as the [canonical rule](crate::canonical), and gives the same guarantees:
//! `i` is sampled exactly when `n - 2 tau - i` is sampled in the reverse complement.
//! [`canonical::key`](crate::canonical::key) serves its samples too.
//!
//! ```
//! use tausync::{Bytes, bitscan, canonical::complement};
//!
//! let read: Vec<_> = (0..500usize).map(|at| b"ACGT"[at.pow(3) % 1009 % 4]).collect();
//! let other: Vec<_> = read.iter().rev().map(|&letter| complement(letter)).collect();
//! let mirrored: Vec<_> = bitscan::canonical::positions(Bytes::new(&other), 32)?.collect();
//! let twins = bitscan::canonical::positions(Bytes::new(&read), 32)?.map(|at| 500 - 2 * 32 - at);
//! assert!(twins.eq(mirrored.into_iter().rev()));
//! # Ok::<(), tausync::Error>(())
//! ```

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::Bitscan;
use super::limits::LEAST_TAU;
use super::strands::Both;
use crate::base::error::Error;
use crate::base::rule::Rule;
use crate::base::text::Text;
#[cfg(feature = "alloc")]
use crate::sample::canonical::Seeds;
use crate::sample::window::collect;
use crate::sample::window::public::{positions_type, scanner_type};
use crate::sample::window::sampler::Sample;
pub use crate::sample::window::stream::buffer_len;

/// The rule whose positions this module gives for `tau`: below 32 it is [`Rule::Canonical`].
pub const fn rule(tau: usize) -> Rule {
    if tau < LEAST_TAU { Rule::Canonical } else { Rule::BitscanCanonical }
}

/// The canonical bitscan rule's `tau`-synchronizing set of `text`.
///
/// Here and in the other calls, `BITS` is 2 or 8. Anything else fails to compile:
///
/// ```compile_fail,E0080
/// let text = tausync::Text::<4>::from_packed(&[], 0).unwrap();
/// let _ = tausync::bitscan::canonical::positions(text, 64).map(Iterator::count);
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
/// # Errors
///
/// As for [`scan::append`](crate::scan::append).
#[cfg(feature = "alloc")]
pub fn append<const BITS: u32, const WORD: u32>(
    text: Text<'_, BITS, WORD>,
    tau: usize,
    list: &mut Vec<u32>,
) -> Result<(), Error> {
    collect::append::<Bitscan<Both>, _, _>(text, tau, list)
}

/// [`canonical::append_seeds`](crate::canonical::append_seeds), for the [`positions`] of this rule.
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
    collect::fill::<Bitscan<Both>, _, _>(text, tau, list)
}

positions_type!(Bitscan<Both>);

scanner_type! {
    /// Samples a stream by the [canonical bitscan rule](self), with no allocator.
    ///
    /// Its buffer is that of [`scan::Scanner`](crate::scan::Scanner).
    Bitscan<Both>
}
