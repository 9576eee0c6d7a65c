//! What only the vector back ends can do. Plain integers take other algorithms, so they need no
//! stand-in for these operations. The terms of [`vector`](super::vector) hold here too.

use super::vector::{Isa, Vector};
use super::{Backend, Cpu, Kernel};

/// An instruction set with vectors.
pub(crate) trait Wide: Isa {
    type Shorts: Shorts<Isa = Self>;

    /// The back end, to run another kernel with.
    fn vectors(self) -> Vectors;

    /// The high halves of the lanes, taken from each of the four vectors in turn.
    fn interleave(self, lanes: [Self::Lanes; 4]) -> [Self::Shorts; 2];

    /// The high halves of the lanes, taken from each of the two vectors in turn.
    fn alternate(self, lanes: [Self::Lanes; 2]) -> Self::Shorts;

    /// Consecutive bytes, one for each 16-bit lane.
    fn widen(self, bytes: &[u8]) -> Self::Shorts;
}

/// Unsigned 16-bit integers side by side.
pub(crate) trait Shorts: Vector {
    const LANES: usize;

    fn splat(isa: Self::Isa, value: u16) -> Self;
    fn load(isa: Self::Isa, items: &[u16]) -> Self;
    fn store(self, items: &mut [u16]);
    fn minus(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    /// All ones in the lanes that are equal, else zero.
    fn equals(self, other: Self) -> Self;
    /// Which lanes of two vectors are all ones, as a bitmask. The others must be zero.
    fn ones(pair: [Self; 2]) -> u64;
    /// The least of all lanes.
    fn least(self) -> u16;
}

/// A [`Kernel`] that needs vectors.
pub(crate) trait WideKernel {
    type Output;

    fn run<I: Wide>(self, isa: I) -> Self::Output;
}

/// A kernel for any back end, as one for those with vectors.
pub(super) struct Any<K>(pub(super) K);

impl<K: Kernel> WideKernel for Any<K> {
    type Output = K::Output;

    #[inline(always)]
    fn run<I: Wide>(self, isa: I) -> K::Output {
        self.0.run(isa)
    }
}

/// A vector back end that is known to run here.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Vectors {
    #[cfg(target_arch = "x86_64")]
    Avx2(super::avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(super::neon::Neon),
}

impl Vectors {
    /// The fastest back end that runs here and that `allows` accepts.
    #[inline]
    pub(super) fn detect(allows: impl Fn(Backend) -> bool) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        return match super::avx512::Avx512::detect().filter(|_| allows(Backend::Avx512)) {
            Some(isa) => Some(Self::Avx512(isa)),
            None => super::avx2::Avx2::detect().filter(|_| allows(Backend::Avx2)).map(Self::Avx2),
        };
        #[cfg(target_arch = "aarch64")]
        allows(Backend::Neon).then_some(Self::Neon(super::neon::Neon))
    }

    #[inline]
    pub(crate) fn run<K: WideKernel>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(isa) => isa.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(isa) => isa.run(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(isa) => isa.run(kernel),
        }
    }
}

impl Cpu {
    /// The back end, if it has vectors.
    pub(crate) fn vectors(self) -> Option<Vectors> {
        match self {
            Self::Portable => None,
            Self::Wide(vectors) => Some(vectors),
        }
    }
}

/// Defines a function that runs its body with the instructions of a [`Vectors`], which its callers
/// pass first. The body sees the back end as a value and a type of the given names.
///
/// Unlike a generic kernel it is compiled once, and not for every kind of text.
macro_rules! wide_fn {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident<$lifetime:lifetime>(
            $isa:ident: $Isa:ident $(, $argument:ident: $type:ty)* $(,)?
        ) -> $output:ty $body:block
    ) => {
        $(#[$attribute])*
        #[inline(never)]
        #[allow(clippy::needless_lifetimes, reason = "the kernel needs it")]
        $visibility fn $name<$lifetime>(vectors: $crate::arch::wide::Vectors $(, $argument: $type)*) -> $output {
            struct Call<$lifetime> {
                $($argument: $type),*
            }

            impl<$lifetime> $crate::arch::wide::WideKernel for Call<$lifetime> {
                type Output = $output;

                #[inline(always)]
                fn run<$Isa: $crate::arch::wide::Wide>(self, $isa: $Isa) -> $output {
                    let Self { $($argument),* } = self;
                    $body
                }
            }

            vectors.run(Call { $($argument),* })
        }
    };
}
pub(crate) use wide_fn;
