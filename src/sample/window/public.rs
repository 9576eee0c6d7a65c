//! The public types that every rule has. They differ only in the rule that they name, and Rust has no
//! other way to give each rule a type of its own with the same methods.

/// Defines `Positions`, the iterator over a text's samples, for a [`Sampling`].
///
/// [`Sampling`]: super::sampler::Sampling
macro_rules! positions_type {
    ($rule:ty) => {
        /// The positions that [`positions`] finds, in increasing order.
        #[derive(Clone)]
        pub struct Positions<'a, const BITS: u32, const WORD: u32 = { usize::BITS }>(
            Option<<$rule as $crate::sample::window::sampler::Sampling>::Sampler<'a, BITS, WORD>>,
        );

        impl<const BITS: u32, const WORD: u32> Iterator for Positions<'_, BITS, WORD> {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.0.as_mut()?.next()
            }
        }

        impl<const BITS: u32, const WORD: u32> core::iter::FusedIterator
            for Positions<'_, BITS, WORD>
        {
        }

        $crate::base::opaque::opaque!(Positions);
    };
}
pub(crate) use positions_type;

/// Defines `Scanner` for a rule, with the given documentation. The module must have `buffer_len`.
macro_rules! scanner_type {
    ($(#[$documentation:meta])* $rule:ty) => {
        $(#[$documentation])*
        #[derive(Clone)]
        pub struct Scanner<S, const BITS: u32 = 8, const WORD: u32 = { usize::BITS }>(
            $crate::sample::window::stream::Stream<$rule, S, BITS, WORD>,
        );

        impl<S: AsMut<[u8]>, const BITS: u32, const WORD: u32> Scanner<S, BITS, WORD> {
            /// A scanner at the start of a stream, with the fastest back end.
            ///
            /// # Errors
            ///
            /// [`Error::ZeroTau`]; [`Error::NoRoom`] if `buffer` is shorter than [`buffer_len`].
            pub fn new(tau: usize, buffer: S) -> Result<Self, $crate::base::error::Error> {
                $crate::sample::window::stream::Stream::new(tau, buffer).map(Self)
            }

            /// Chooses the back end.
            ///
            /// # Errors
            ///
            /// [`Error::NoBackend`] if it cannot run here.
            pub fn with_backend(
                self,
                backend: $crate::base::arch::Backend,
            ) -> Result<Self, $crate::base::error::Error> {
                self.0.with_backend(backend).map(Self)
            }

            /// Takes the stream's next symbols, and calls `found` with new positions, in order.
            ///
            /// A position is certain once the `2 * tau` symbols from it have come. It is reported
            /// before `tau` more have, since waiting for a batch is what keeps small chunks cheap.
            /// Chunks of `8 * tau` symbols or more are read in place, and leave nothing waiting.
            pub fn push(&mut self, chunk: $crate::base::text::Text<'_, BITS, WORD>, found: impl FnMut(u64)) {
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

        impl<S, const BITS: u32, const WORD: u32> core::fmt::Debug for Scanner<S, BITS, WORD> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let (tau, len) = (self.0.tau, self.0.len());
                f.debug_struct("Scanner").field("tau", &tau).field("len", &len).finish()
            }
        }

        #[cfg(feature = "defmt")]
        impl<S, const BITS: u32, const WORD: u32> defmt::Format for Scanner<S, BITS, WORD> {
            fn format(&self, f: defmt::Formatter<'_>) {
                defmt::write!(f, "Scanner {{ tau: {}, len: {} }}", self.0.tau, self.0.len());
            }
        }
    };
}
pub(crate) use scanner_type;
