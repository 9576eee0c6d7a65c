//! The choice of a back end, with vectors or without, and running a kernel on it.

use super::backend::Backend;
use super::portable::Portable;
use super::vector::Kernel;
#[cfg(vectors)]
use super::wide_cpu::{Any, Vectors};
use crate::base::error::Error;

/// A back end that is known to run here.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cpu {
    Portable,
    #[cfg(vectors)]
    Wide(Vectors),
}

impl Cpu {
    /// The back end `wanted`, or else the fastest.
    #[inline]
    pub(crate) fn new(wanted: Option<Backend>) -> Result<Self, Error> {
        let allows = |backend| wanted.is_none_or(|wanted| wanted == backend);
        #[cfg(vectors)]
        if let Some(vectors) = Vectors::detect(allows) {
            return Ok(Self::Wide(vectors));
        }
        allows(Backend::Portable).then_some(Self::Portable).ok_or(Error::NoBackend)
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => Portable::run(kernel),
            #[cfg(vectors)]
            Self::Wide(vectors) => vectors.run(Any(kernel)),
        }
    }

    /// The back end, if it has vectors.
    #[cfg(vectors)]
    pub(crate) fn vectors(self) -> Option<Vectors> {
        match self {
            Self::Portable => None,
            Self::Wide(vectors) => Some(vectors),
        }
    }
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
