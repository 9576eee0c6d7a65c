//! The `.tsy` file: the sets of one input's records for one tau. `docs/format.md` has its bytes.

mod error;
mod read;
mod record;
mod wire;
mod write;

pub use error::FileError;
pub use read::{File, Records};
pub use record::{Input, Record};
pub use write::FileWriter;
