//! Synchronizing sets: from an index, from a scan, and checked against the definition.

pub mod encoded;
mod index;
mod minima;
mod positions;
mod sampler;
pub mod scan;
mod search;
mod set;
mod sieve;
mod succinct;
mod thin;
mod verify;

pub use index::{Index, workspace_words};
pub use positions::Positions;
pub use set::{Method, SyncSet};
pub use verify::{verify, verify_workspace_words};
