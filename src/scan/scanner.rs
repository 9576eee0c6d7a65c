//! The scan rule on a stream that arrives in chunks.

use core::fmt;

use super::anchors::Scan;
use super::stream::Stream;
use crate::arch::Backend;
use crate::error::Error;
use crate::text::Text;

/// The least bytes that a [`Scanner`] needs for `tau` and symbols of `bits` bits: room for
/// `3 * tau + 8` symbols.
pub const fn buffer_len(tau: usize, bits: u32) -> usize {
    tau.saturating_mul(3).saturating_add(8).div_ceil(8).saturating_mul(bits as usize)
}

/// Samples a stream by the [scan rule](crate::scan), in linear time and `O(tau)` memory.
///
/// `S` holds the stream's last symbols: an array for a scanner that is all inline, a lent
/// `&mut [u8]`, or a `Vec`. The positions do not depend on its size, or on the chunks'.
#[derive(Clone)]
pub struct Scanner<S, const BITS: u32 = 8, const WORD: u32 = { usize::BITS }>(
    Stream<Scan, S, BITS, WORD>,
);

impl<S: AsMut<[u8]>, const BITS: u32, const WORD: u32> Scanner<S, BITS, WORD> {
    /// A scanner at the start of a stream, with the fastest back end.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; [`Error::NoRoom`] if `buffer` is shorter than [`buffer_len`].
    pub fn new(tau: usize, buffer: S) -> Result<Self, Error> {
        Stream::new(tau, buffer).map(Self)
    }

    /// Chooses the back end.
    ///
    /// # Errors
    ///
    /// [`Error::NoBackend`] if it cannot run here.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        self.0.with_backend(backend).map(Self)
    }

    /// Takes the stream's next symbols, and calls `found` with new positions, in order.
    ///
    /// A position is certain once the `2 * tau` symbols from it have come. It is reported before
    /// `tau` more have, since waiting for a batch is what keeps small chunks cheap. Chunks of
    /// `8 * tau` symbols or more are read in place, and leave nothing waiting.
    pub fn push(&mut self, chunk: Text<'_, BITS, WORD>, found: impl FnMut(u64)) {
        self.0.push(chunk, found);
    }

    /// Reports every position that is certain by now, at a cost of `O(tau)`.
    pub fn flush(&mut self, mut found: impl FnMut(u64)) {
        self.0.decide(&mut found);
    }

    /// Ends the stream: reports the last positions, and gives the stream's length.
    pub fn finish(mut self, found: impl FnMut(u64)) -> u64 {
        self.flush(found);
        self.0.len()
    }
}

impl<S, const BITS: u32, const WORD: u32> fmt::Debug for Scanner<S, BITS, WORD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("tau", &self.0.tau).field("len", &self.0.len()).finish()
    }
}

#[cfg(feature = "defmt")]
impl<S, const BITS: u32, const WORD: u32> defmt::Format for Scanner<S, BITS, WORD> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Scanner {{ tau: {}, len: {} }}", self.0.tau, self.0.len());
    }
}
