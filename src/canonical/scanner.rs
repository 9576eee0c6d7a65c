//! The canonical rule on a stream that arrives in chunks.

use core::fmt;

use super::anchors::Canonical;
use crate::arch::Backend;
use crate::error::Error;
use crate::scan::stream::Stream;
use crate::text::Text;

/// Samples a stream by the [canonical rule](crate::canonical), with no allocator.
///
/// Its buffer, its calls and their costs are those of [`scan::Scanner`](crate::scan::Scanner).
#[derive(Clone)]
pub struct Scanner<S, const BITS: u32 = 8, const WORD: u32 = { usize::BITS }>(
    Stream<Canonical, S, BITS, WORD>,
);

impl<S: AsMut<[u8]>, const BITS: u32, const WORD: u32> Scanner<S, BITS, WORD> {
    /// A scanner at the start of a stream.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroTau`]; [`Error::NoRoom`] under [`buffer_len`](super::buffer_len) bytes.
    pub fn new(tau: usize, buffer: S) -> Result<Self, Error> {
        Stream::new(tau, buffer).map(Self)
    }

    /// Takes another back end than the fastest.
    ///
    /// # Errors
    ///
    /// [`Error::NoBackend`] if it cannot run here.
    pub fn with_backend(self, backend: Backend) -> Result<Self, Error> {
        self.0.with_backend(backend).map(Self)
    }

    /// Takes the stream's next symbols, and calls `found` with new positions, in order.
    pub fn push(&mut self, chunk: Text<'_, BITS, WORD>, found: impl FnMut(u64)) {
        self.0.push(chunk, found);
    }

    /// Reports every position that is certain by now.
    pub fn flush(&mut self, mut found: impl FnMut(u64)) {
        self.0.decide(&mut found);
    }

    /// Reports the last positions, and gives the stream's length.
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
