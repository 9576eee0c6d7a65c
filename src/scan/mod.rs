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
mod blocks;
#[cfg(vectors)]
mod keys;
mod list;
#[cfg(not(small))]
mod listed;
mod plain;
mod residue;
mod roller;
mod scanner;
mod walk;

use core::fmt;
use core::iter::FusedIterator;

#[cfg(feature = "alloc")]
pub use list::append;
pub use list::fill;
use roller::Memory;
pub use scanner::{Scanner, buffer_len};
use walk::Walk;

use crate::arch::Cpu;
use crate::error::Error;
use crate::pipeline::sampler;
use crate::text::Text;

/// How far an anchor's context reaches to each side; at most `tau / 3`. At 0 all priorities tie.
fn radius(tau: usize) -> usize {
    if tau < 3 { 0 } else { (tau / 16).max((tau / 8).clamp(1, 4)) }
}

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
    if tau == 0 {
        return Err(Error::ZeroTau);
    }
    let cpu = Cpu::new(None)?;
    let all = sampler::all_positions(text.len(), tau);
    Ok(Positions(all.map(|all| Walk::new(text, tau, cpu, all, Memory::default()))))
}

/// The positions that [`positions`] finds, in increasing order.
#[derive(Clone)]
pub struct Positions<'a, const BITS: u32, const WORD: u32 = { usize::BITS }>(
    Option<Walk<'a, BITS, WORD>>,
);

impl<const BITS: u32, const WORD: u32> Iterator for Positions<'_, BITS, WORD> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.as_mut()?.next()
    }
}

impl<const BITS: u32, const WORD: u32> FusedIterator for Positions<'_, BITS, WORD> {}

impl<const BITS: u32, const WORD: u32> fmt::Debug for Positions<'_, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Positions").finish_non_exhaustive()
    }
}

#[cfg(feature = "defmt")]
impl<const BITS: u32, const WORD: u32> defmt::Format for Positions<'_, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Positions {{ .. }}");
    }
}
