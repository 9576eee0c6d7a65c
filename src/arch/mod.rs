//! Vector back ends and their selection.
//!
//! A [`Kernel`] is written once against the traits of [`vector`]; a back end only supplies the
//! operations. This folder holds all of the library's `unsafe` code.

#![allow(unsafe_code)]

mod portable;
pub(crate) mod vector;

// Targets for kernels and firmware turn SSE and NEON off, and so get none of these.
#[cfg(all(vectors, target_arch = "x86_64"))]
mod avx2;
#[cfg(all(vectors, target_arch = "x86_64"))]
mod avx512;
#[cfg(all(vectors, target_arch = "aarch64"))]
mod neon;
#[cfg(vectors)]
mod register;
#[cfg(vectors)]
pub(crate) mod wide;

pub(crate) use portable::Portable;
use vector::Isa;

use crate::error::Error;

/// An instruction set for the inner loops. All of them give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Backend {
    /// Plain integer code, available everywhere.
    Portable,
    /// AVX2, with BMI 1 and 2.
    Avx2,
    /// AVX-512 F, BW and DQ.
    Avx512,
    /// NEON on little-endian AArch64.
    Neon,
}

impl Backend {
    /// The back ends that can run here, fastest first.
    ///
    /// With the `std` feature the processor is asked; without it, the compiler's target features
    /// decide.
    pub fn available() -> impl Iterator<Item = Self> {
        let all = [Self::Avx512, Self::Avx2, Self::Neon, Self::Portable];
        all.into_iter().filter(|&backend| Cpu::new(Some(backend)).is_ok())
    }
}

/// Whether a few kilobytes of stack are no concern. Kernels and firmware, whose targets have no
/// vectors, work in smaller batches.
pub(crate) const ROOMY_STACK: bool = cfg!(any(target_feature = "sse2", target_feature = "neon"));

/// An inner loop. `run` and what it calls must be `#[inline(always)]`, so that they are compiled
/// with the back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<I: Isa>(self, isa: I) -> Self::Output;
}

/// A back end that is known to run here.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Portable,
    #[cfg(vectors)]
    Wide(wide::Vectors),
}

impl Cpu {
    /// The back end `wanted`, or else the fastest.
    #[inline]
    pub(crate) fn new(wanted: Option<Backend>) -> Result<Self, Error> {
        let allows = |backend| wanted.is_none_or(|wanted| wanted == backend);
        #[cfg(vectors)]
        if let Some(vectors) = wide::Vectors::detect(allows) {
            return Ok(Self::Wide(vectors));
        }
        allows(Backend::Portable).then_some(Self::Portable).ok_or(Error::NoBackend)
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => Portable::run(kernel),
            #[cfg(vectors)]
            Self::Wide(vectors) => vectors.run(wide::Any(kernel)),
        }
    }
}

/// Whether the processor has all the named x86 features.
#[cfg(all(vectors, target_arch = "x86_64"))]
macro_rules! x86_has {
    ($($feature:tt),+) => {{
        #[cfg(feature = "std")]
        let has = $(std::arch::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(feature = "std"))]
        let has = cfg!(all($(target_feature = $feature),+));
        has
    }};
}
#[cfg(all(vectors, target_arch = "x86_64"))]
use x86_has;
