//! What every other folder stands on: memory, vectors, texts, errors, threads and progress.

pub(crate) mod arch;
pub(crate) mod bits;
pub(crate) mod digest;
pub(crate) mod error;
pub(crate) mod opaque;
pub(crate) mod position;
#[cfg(feature = "alloc")]
pub(crate) mod progress;
pub(crate) mod rule;
#[cfg(feature = "alloc")]
pub mod sequence;
pub(crate) mod text;
pub(crate) mod violation;
