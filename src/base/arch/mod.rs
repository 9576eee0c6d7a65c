//! Vector back ends and their selection.
//!
//! A [`Kernel`] is written once against the traits of [`vector`]; a back end only supplies the
//! operations. This folder holds all of the library's `unsafe` code.

#![allow(unsafe_code)]

mod backend;
mod cpu;
mod portable;
pub(crate) mod vector;
mod word_ops;

// Targets for kernels and firmware turn SSE and NEON off, and so get none of these.
#[cfg(all(vectors, target_arch = "x86_64"))]
mod avx2;
#[cfg(all(vectors, target_arch = "x86_64"))]
#[cfg_attr(no_avx512, allow(dead_code, reason = "it is still checked, though never chosen"))]
mod avx512;
#[cfg(all(vectors, target_arch = "aarch64"))]
mod neon;
#[cfg(vectors)]
mod register;
#[cfg(vectors)]
pub(crate) mod wide;
#[cfg(vectors)]
mod wide_cpu;

pub use backend::Backend;
pub(crate) use cpu::Cpu;
pub(crate) use portable::{Item, Portable};
pub(crate) use vector::Kernel;
#[cfg(vectors)]
pub(crate) use wide_cpu::{Vectors, wide_fn};
pub(crate) use word_ops::{WordOps, prefetch};

/// Whether a few kilobytes of stack are no concern. Kernels and firmware, whose targets have no
/// vectors, work in smaller batches.
pub(crate) const ROOMY_STACK: bool = cfg!(roomy_stack);
