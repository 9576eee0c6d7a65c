//! Making and applying patches, in our format and in those of other tools.
//!
//! ```
//! use tausync::patch::{self, Format, Options};
//!
//! # let old = include_bytes!("../../../examples/data/logbook.txt");
//! let new = [b"A new first line.\n", &old[..]].concat();
//! let (mut update, mut rebuilt) = (Vec::new(), Vec::new());
//! patch::diff(old, &new, Options::new(Format::Bsdiff), &mut update)?;
//! assert!(update.starts_with(b"BSDIFF40") && update.len() < 200);
//! patch::apply(old, &update, &mut rebuilt)?;
//! assert_eq!(rebuilt, new);
//! # Ok::<(), patch::Error>(())
//! ```
//!
//! [`delta`](crate::delta) finds the blocks that a patch is made of. A device applies its patches with
//! [`tsp`](crate::tsp), which needs neither this module nor an allocator.

mod apply;
mod blocks;
mod diff;
mod encode;
mod error;
mod esp;
mod event;
mod format;
mod options;
mod slot_trial;
pub(crate) mod spool;

pub use apply::{apply, apply_with};
pub use diff::{diff, diff_with};
pub use error::Error;
pub use event::{Event, Stage};
pub use format::Format;
pub use options::Options;
