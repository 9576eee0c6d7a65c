//! The choice among the vector back ends, and running a kernel on the one that was chosen.

use super::backend::Backend;
use super::vector::Kernel;
use super::wide::{Wide, WideKernel};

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
    #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
    Avx512(super::avx512::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(super::neon::Neon),
}

impl Vectors {
    /// The fastest back end that runs here and that `allows` accepts.
    #[inline]
    pub(super) fn detect(allows: impl Fn(Backend) -> bool) -> Option<Self> {
        #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
        if let Some(isa) = super::avx512::Avx512::detect().filter(|_| allows(Backend::Avx512)) {
            return Some(Self::Avx512(isa));
        }
        #[cfg(target_arch = "x86_64")]
        return super::avx2::Avx2::detect().filter(|_| allows(Backend::Avx2)).map(Self::Avx2);
        #[cfg(target_arch = "aarch64")]
        allows(Backend::Neon).then_some(Self::Neon(super::neon::Neon))
    }

    #[inline]
    pub(crate) fn run<K: WideKernel>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(isa) => isa.run(kernel),
            #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
            Self::Avx512(isa) => isa.run(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(isa) => isa.run(kernel),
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
        $visibility fn $name<$lifetime>(vectors: $crate::base::arch::Vectors $(, $argument: $type)*) -> $output {
            struct Call<$lifetime> {
                $($argument: $type),*
            }

            impl<$lifetime> $crate::base::arch::wide::WideKernel for Call<$lifetime> {
                type Output = $output;

                #[inline(always)]
                fn run<$Isa: $crate::base::arch::wide::Wide>(self, $isa: $Isa) -> $output {
                    let Self { $($argument),* } = self;
                    $body
                }
            }

            vectors.run(Call { $($argument),* })
        }
    };
}
pub(crate) use wide_fn;
