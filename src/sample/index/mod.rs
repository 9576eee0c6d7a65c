//! The index: one text's levels, from which a set for any tau is read.

pub mod encoded;
mod full;
#[cfg(feature = "alloc")]
mod kept;
mod lean;
mod method;
mod positions;
mod sampler;
mod set;
mod succinct;
mod thin;

pub use full::{Index, workspace_words};
#[cfg(feature = "alloc")]
pub use kept::{KeptSet, sync_sets};
pub use lean::{LeanIndex, lean_workspace_words};
pub use method::Method;
pub use positions::Positions;
pub use set::SyncSet;
