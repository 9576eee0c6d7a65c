//! Rank and select over a sparse encoding, and its stored form.
//!
//! A [`Set`] is the sparse encoding of a bitmask and a *support* that is never larger than the
//! encoding. The support cuts the encoding into pieces with equally many members and keeps their
//! starts in a van Emde Boas tree, so `select` takes constant time and `rank` one predecessor search
//! (after Ellert and Kociumaka). [`FileWriter`] stores sets
//! as a `.tsy` file, and [`File`] answers queries from its bytes in place. For many queries, make a
//! [`Compact`] set of it, which is smaller and quicker.
//!
//! ```
//! use tausync::{Workspace, set::Set};
//!
//! let mut words = [0; Set::workspace_words(1000, 4)];
//! let set = Set::from_positions([7, 20, 21, 900], 1000, &mut Workspace::lend(&mut words))?;
//! assert_eq!(set.rank(21), 2);
//! assert_eq!(set.select(2), Some(21));
//! assert_eq!(set.pred(899), Some(21));
//! assert!(set.iter_from(21).eq([21, 900]));
//! # Ok::<(), tausync::sparse::Error>(())
//! ```

mod build;
mod compact;
mod members;
mod query;
mod row;
mod stored;
mod support;
mod view;

pub use compact::{Compact, CompactMembers};
pub use members::Members;
pub use query::Set;
pub use stored::{File, FileError, FileWriter, Input, Record, Records};
pub use view::View;

pub use crate::base::digest::Digest;
