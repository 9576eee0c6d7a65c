//! Memory and words: what every other layer stands on.

mod workspace;

pub(crate) use workspace::Buffer;
pub use workspace::{NoRoom, Workspace};
